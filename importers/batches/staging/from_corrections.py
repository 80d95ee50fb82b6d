"""Stages rows that a librarian has changed or typed in."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction

from catalog.support import bulk
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import Layers, note_layers
from importers.batches.staging.outcomes import KeyState, PendingEntry
from importers.batches.staging.verdicts import Verdict, verdict_on
from importers.checks import checked
from importers.models import Absence, Batch, SourceFile, SourceRow
from importers.rows.nodes import encode


class Edited(NamedTuple):
    before: KeyState
    # Where the row came from, which its corrected copy still names.
    file: SourceFile
    number: int
    layers: Layers


def stage_edited(staging: Staging, edited: Sequence[Edited]) -> None:
    """Writes a new source row and an entry for each. At most a chunk of them."""
    mapper, verdicts = staging.mapper, []
    for _before, file, _number, layers in edited:
        assert file.batch.upload
        row = layers.tree
        mapped = staging.kept_images.map(mapper, row, file.format, file.batch.upload, file.name)
        verdicts.append(verdict_on(mapped, [*checked(mapped, mapper), *layers.problems]))
    staging.writer.tally(verdicts)
    with transaction.atomic():
        rows = [(each.before.record, each.file.pk, each.number, each.layers) for each in edited]
        ids = write_rows(staging.batch, rows)
        staging.writer.write(list(map(_entry, edited, ids, verdicts)))


def write_rows(batch: Batch, rows: Sequence[tuple[int | None, int, int, Layers]]) -> list[int]:
    """A source row for each (record, file, number, layers). Call it inside a transaction."""
    numbered = list(zip(bulk.reserve_ids(SourceRow, len(rows)), rows, strict=True))
    bulk.insert(
        SourceRow,
        ("id", "file_id", "number", "stored_cells"),
        [(at, file, number, encode(layers.tree)) for at, (_, file, number, layers) in numbered],
    )
    note_layers(batch, ((at, record, layers) for at, (record, _, _, layers) in numbered))
    return [at for at, _row in numbered]


def _entry(edited: Edited, row: int, verdict: Verdict) -> PendingEntry:
    if edited.before.absence == Absence.SOURCE and edited.before.published_row:
        # It has left its file, and an edit does not bring it back.
        return outcomes.for_absence(edited.before._replace(row=row), Absence.SOURCE)
    return outcomes.for_row(edited.before, row, verdict)
