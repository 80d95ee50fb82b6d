"""Maps, checks and stores rows, whether they come from a file, a correction or an earlier batch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from django.db import transaction

from catalog.support import bulk
from catalog.support.progress import Progress
from importers.batches.attachments.finder import ImageFinder
from importers.batches.staging.corrected_rows import Layers, conflicts_among, note_layers
from importers.batches.staging.entries import (
    EntryWriter,
    PendingEntry,
    Verdict,
    for_absence,
    for_row,
    has_error,
    verdict_on,
)
from importers.batches.staging.key_states import (
    KeyState,
    numbered_key_states,
    untouched_key_states,
)
from importers.batches.staging.mapping_checks import key_change_refusal
from importers.checks import checked
from importers.mapping import Mapper
from importers.mapping.privacy import closed_by_conditions
from importers.models import Absence, Batch, Holding, SourceFile, SourceRow
from importers.problems import Problem
from importers.rows.nodes import Node, decode, encode


class Staging:
    """What every step of staging one batch needs."""

    def __init__(self, batch: Batch, progress: Progress, source_folders: Sequence[Path]) -> None:
        self.batch, self.progress = batch, progress
        self.mapper, self.writer = Mapper(batch.revision.mapping), EntryWriter(batch)
        # Only the rows that come now may take a picture from beside their file.
        self.delivered_images = ImageFinder(batch.project, source_folders, staged=batch)
        is_unseen = batch.kind == Batch.Kind.REVERT
        self.kept_images = ImageFinder(batch.project, staged=batch, is_unseen=is_unseen)

    def judge(self, row: Node, file: SourceFile, conflicts: Sequence[Problem]) -> Verdict:
        """Maps and checks a row. `conflicts` are the warnings about its corrections."""
        is_new = file.batch_id == self.batch.pk
        finder = self.delivered_images if is_new else self.kept_images
        mapped = finder.map_from(self.mapper, row, file)
        return verdict_on(mapped, [*checked(mapped, self.mapper), *conflicts])

    def other_keys(self, step: str, *, withdrawn_too: bool = False) -> Iterator[list[KeyState]]:
        """Chunks of the project's keys that have no entry yet, with progress shown as `step`."""
        holdings = Holding.objects.filter(record__project=self.batch.project_id)
        total, done = (holdings if withdrawn_too else holdings.filter(entry__absence="")).count(), 0
        for states in untouched_key_states(self.batch, withdrawn_too=withdrawn_too):
            yield states
            self.progress(step, done := done + len(states), total)


@dataclass(slots=True)
class PendingRow:
    """A source row from the time that it is read or edited until it is written."""

    file: SourceFile
    number: int
    # The tree in its stored form, with any corrections applied.
    stored: str
    # Set if it has corrections, or a key that was given by hand.
    layers: Layers | None = None
    # Why its reader found it malformed, and whether it only says that a record is deleted.
    malformed: str = ""
    is_deleted: bool = False
    # Both are set once it is mapped. The key stays empty if the row cannot be tied to a record.
    key: str = ""
    verdict: Verdict = field(init=False)

    @property
    def own_layers(self) -> Layers:
        return self.layers or Layers(decode(self.stored))

    def become(self, layers: Layers, staging: Staging) -> None:
        """Replaces the row's corrections, and maps and checks it again."""
        self.layers = layers if layers.corrections or layers.is_added else None
        self.stored = encode(tree := layers.tree)
        self.verdict = staging.judge(tree, self.file, layers.problems)


def write_rows(
    batch: Batch, rows: Sequence[tuple[int | None, int, int, str, Layers | None]]
) -> Sequence[int]:
    """Writes each (record, file, number, stored tree, layers). Call it inside a transaction."""
    ids = bulk.reserve_ids(SourceRow, len(rows))
    numbered = list(zip(ids, rows, strict=True))
    columns = ("id", "file_id", "number", "stored_cells")
    bulk.insert(SourceRow, columns, [(at, *row[1:4]) for at, row in numbered])
    note_layers(batch, [(at, row[0], row[4]) for at, row in numbered if row[4]])
    return ids


# A key's state, the file and number that its corrected row still names, and that row.
Edited = tuple[KeyState, SourceFile, int, Layers]


def stage_edited(staging: Staging, edited: Sequence[Edited]) -> None:
    """Writes a new source row and an entry for each edit. Takes at most a chunk of them."""
    verdicts, rows = [], []
    for before, file, number, layers in edited:
        verdicts.append(staging.judge(tree := layers.tree, file, layers.problems))
        rows.append((before.record, file.pk, number, encode(tree), layers))
    staging.writer.tally(verdicts)
    with transaction.atomic():
        ids = write_rows(staging.batch, rows)
        staging.writer.write(list(map(_edited_entry, (each[0] for each in edited), ids, verdicts)))


def _edited_entry(before: KeyState, row: int, verdict: Verdict) -> PendingEntry:
    if before.absence == Absence.SOURCE and before.published_row:
        # It has left its file, and an edit does not bring it back.
        return for_absence(before._replace(row=row), Absence.SOURCE)
    return for_row(before, row, verdict)


class KeptRows:
    """The source rows that earlier batches brought for one chunk of keys, to be mapped again."""

    def __init__(self, staging: Staging, states: Sequence[KeyState]) -> None:
        self._staging, self._states = staging, states
        ids = {row for each in states for row in (each.row, each.published_row) if row}
        self._rows, self._conflicts = SourceRow.objects.in_bulk(ids), conflicts_among(ids)
        files = SourceFile.objects.select_related("batch__upload")
        self.files = files.in_bulk({row.file_id for row in self._rows.values()})

    def stage(self) -> None:
        """Writes each key's entry from its latest row, or else from its published one."""
        self._staging.writer.write([each for key in self._states for each in self._entries(key)])

    def from_published(self, before: KeyState) -> PendingEntry | None:
        """An entry that remaps the key's last published row. None if it cannot be public now."""
        if not before.published_row or self.closed_fields(before):
            return None
        verdict = self._judge(before.published_row)
        if verdict.excluded_by or has_error(verdict.problems):
            return None
        verdict.problems.append(Problem("correction-held"))
        entry = for_row(before, before.published_row, verdict)
        entry.row = before.row
        return entry

    def closed_fields(self, before: KeyState) -> list[str]:
        """The fields that the published row shows, and that a condition hides in the latest."""
        if not (before.row and before.published_row) or before.row == before.published_row:
            return []
        was, now = (self._rows[row].tree for row in (before.published_row, before.row))
        mapping = self._staging.mapper.mapping
        return list(dict.fromkeys(closed_by_conditions(mapping, was, mapping, now)))

    def _judge(self, row_id: int) -> Verdict:
        row, conflicts = self._rows[row_id], self._conflicts.get(row_id, ())
        return self._staging.judge(row.tree, self.files[row.file_id], conflicts)

    def _entries(self, before: KeyState) -> Iterator[PendingEntry]:
        assert before.row
        verdict = self._judge(before.row)
        self._staging.writer.tally([verdict])
        if verdict.key != before.key:
            yield from self._rekeyed(before, before.row, verdict)
            return
        falls_back = before.published_row != before.row and has_error(verdict.problems)
        entry = self.from_published(before) if falls_back and not verdict.excluded_by else None
        yield entry or for_row(before, before.row, verdict)

    def _rekeyed(self, before: KeyState, row: int, verdict: Verdict) -> Iterator[PendingEntry]:
        """The entries of a row whose key the mapping changes. Refuses if it was ever published."""
        if before.published_row:
            raise key_change_refusal()
        yield for_absence(before, Absence.SOURCE)
        if verdict.problems and verdict.problems[0].code in ("missing-key", "long-key"):
            yield for_row(KeyState(), row, verdict)
        elif (batch := self._staging.batch).upload is None:
            renamed = numbered_key_states(batch.project, [verdict.key])[verdict.key]
            yield for_row(renamed, row, verdict)
