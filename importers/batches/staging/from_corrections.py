"""Stages rows that a librarian has changed or typed in."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction

from catalog.support import bulk
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import Layers, note_layers, stored
from importers.batches.staging.outcomes import KeyState
from importers.batches.staging.verdicts import verdict_on
from importers.checks import checked
from importers.models import SourceFile, SourceRow


class Edited(NamedTuple):
    before: KeyState
    # Where the row came from, which its corrected copy still names.
    file: SourceFile
    number: int
    layers: Layers


def stage_edited(staging: Staging, edited: Sequence[Edited]) -> None:
    """Writes a new source row and an entry for each. At most a chunk of them."""
    mapper, results = staging.mapper, []
    for _before, file, _number, layers in edited:
        assert file.batch.upload
        cells = layers.cells
        mapped = staging.kept_images.map(mapper, cells, file.format, file.batch.upload, file.name)
        problems = [*checked(mapped, mapper), *layers.problems]
        results.append((stored(cells), verdict_on(mapped, problems)))
    staging.writer.tally(verdict for _cells, verdict in results)
    with transaction.atomic():
        rows = list(zip(bulk.reserve_ids(SourceRow, len(edited)), edited, results, strict=True))
        bulk.insert(
            SourceRow,
            ("id", "file_id", "number", "stored_cells", "stored_nesting"),
            [(row, each.file.pk, each.number, *cells) for row, each, (cells, _) in rows],
        )
        note_layers(
            staging.batch, ((row, each.before.record, each.layers) for row, each, _ in rows)
        )
        staging.writer.write(
            [outcomes.for_row(each.before, row, verdict) for row, each, (_, verdict) in rows]
        )
