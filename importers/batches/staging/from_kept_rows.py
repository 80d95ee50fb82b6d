"""Stages records again from the source rows that earlier batches brought."""

from collections.abc import Iterator, Sequence

from django.db import transaction

from importers.batches.permalinks import key_change_refusal
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import conflicts_among
from importers.batches.staging.key_states import numbered_key_states
from importers.batches.staging.outcomes import KeyState, PendingEntry
from importers.batches.staging.verdicts import Verdict, verdict_on
from importers.checks import checked
from importers.mapping.narrowing import closed_by_conditions
from importers.models import Absence, SourceFile, SourceRow
from importers.problems import Problem

KEY_ERRORS = ("missing-key", "long-key")


class KeptRowStaging:
    def __init__(self, staging: Staging) -> None:
        self._writer, self._batch = staging.writer, staging.batch
        self._mapper, self._image_finder = staging.mapper, staging.kept_images
        self._rows: dict[int, SourceRow] = {}
        self._files: dict[int, SourceFile] = {}
        self._conflicts: dict[int, list[Problem]] = {}

    def stage(self, states: Sequence[KeyState]) -> list[SourceFile]:
        """Stages one chunk of keys, and gives the files that their rows came from."""
        self._load(states)
        pending = [entry for before in states for entry in self._pending_entries(before)]
        self._writer.write(pending)
        return list(self._files.values())

    def published_again(self, states: Sequence[KeyState]) -> dict[str, PendingEntry]:
        """By key, those whose published row still makes a record. Nothing is written."""
        self._load(states)
        return {each.key: entry for each in states if (entry := self._from_published(each))}

    def closed_by_latest(self, states: Sequence[KeyState]) -> dict[str, list[str]]:
        """By key, the public fields that a condition keeps back in the latest row."""
        if not self._mapper.mapping.deciding_fields:
            return {}
        self._load(states)
        return {each.key: self._closed(each) for each in states}

    def _closed(self, before: KeyState) -> list[str]:
        if not (before.row and before.published_row) or before.row == before.published_row:
            return []
        was, now = (self._rows[row].tree for row in (before.published_row, before.row))
        mapping = self._mapper.mapping
        return list(dict.fromkeys(closed_by_conditions(mapping, was, mapping, now)))

    def _load(self, states: Sequence[KeyState]) -> None:
        row_ids = {row for each in states for row in (each.row, each.published_row) if row}
        self._rows = SourceRow.objects.in_bulk(row_ids)
        files = SourceFile.objects.select_related("batch__upload")
        self._conflicts = conflicts_among(row_ids)
        self._files = files.in_bulk({row.file_id for row in self._rows.values()})

    def _judge(self, row_id: int) -> Verdict:
        row = self._rows[row_id]
        file = self._files[row.file_id]
        assert file.batch.upload
        mapped = self._image_finder.map(
            self._mapper, row.tree, file.format, file.batch.upload, file.name
        )
        conflicts = self._conflicts.get(row_id, ())
        return verdict_on(mapped, [*checked(mapped, self._mapper), *conflicts])

    def _pending_entries(self, before: KeyState) -> Iterator[PendingEntry]:
        assert before.row
        verdict = self._judge(before.row)
        self._writer.tally([verdict])
        if verdict.key != before.key:
            yield from self._rekeyed(before, before.row, verdict)
            return
        falls_back = before.published_row != before.row and outcomes.has_error(verdict.problems)
        entry = self._from_published(before) if falls_back and not verdict.excluded_by else None
        yield entry or outcomes.for_row(before, before.row, verdict)

    def _from_published(self, before: KeyState) -> PendingEntry | None:
        if not before.published_row or self._closed(before):
            return None
        verdict = self._judge(before.published_row)
        if verdict.excluded_by or outcomes.has_error(verdict.problems):
            return None
        verdict.problems.append(Problem("correction-held"))
        entry = outcomes.for_row(before, before.published_row, verdict)
        entry.row = before.row
        return entry

    def _rekeyed(self, before: KeyState, row: int, verdict: Verdict) -> Iterator[PendingEntry]:
        """A row that has only ever been held back may still take another key."""
        if before.published_row:
            raise key_change_refusal()
        yield outcomes.for_absence(before, Absence.SOURCE)
        if verdict.problems and verdict.problems[0].code in KEY_ERRORS:
            yield outcomes.for_row(KeyState(), row, verdict)
        elif self._batch.upload is None:
            with transaction.atomic():
                renamed = numbered_key_states(self._batch.project, [verdict.key])[verdict.key]
            yield outcomes.for_row(renamed, row, verdict)
