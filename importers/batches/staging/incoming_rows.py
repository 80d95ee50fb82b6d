"""An upload's rows, between being read and being written."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

from catalog.support import bulk
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import Layers, note_layers
from importers.batches.staging.key_states import numbered_key_states
from importers.batches.staging.outcomes import KeyState
from importers.batches.staging.verdicts import Verdict, verdict_on
from importers.checks import checked
from importers.mapping import Mapped
from importers.models import Batch, SourceFile, SourceRow
from importers.problems import Problem
from importers.rows.nodes import Node, decode, encode


@dataclass(slots=True)
class IncomingRow:
    file: SourceFile
    number: int
    # The tree in its stored form.
    stored: str
    # Empty if the row cannot be tied to a record.
    key: str
    verdict: Verdict
    # Set if corrections lie over it. The stored tree is then the corrected one.
    layers: Layers | None = None

    @property
    def problems(self) -> list[Problem]:
        return self.verdict.problems

    @property
    def own_layers(self) -> Layers:
        return self.layers or Layers(decode(self.stored))

    def become(self, layers: Layers, staging: Staging) -> None:
        """Takes another tree, and is mapped and checked again."""
        self.layers = layers if layers.corrections or layers.is_added else None
        self.stored = encode(tree := layers.tree)
        mapped = map_incoming(staging, tree, self.file)
        self.verdict = verdict_on(mapped, [*checked(mapped, staging.mapper), *layers.problems])


def map_incoming(staging: Staging, row: Node, file: SourceFile) -> Mapped:
    upload = staging.batch.upload
    assert upload
    return staging.delivered_images.map(staging.mapper, row, file.format, upload, file.name)


def write_incoming(staging: Staging, files: list[SourceFile], rows: Sequence[IncomingRow]) -> None:
    """A source row and an entry for each, after the files that are not saved yet."""
    batch, writer = staging.batch, staging.writer
    verdicts = [row.verdict for row in rows]
    writer.tally(
        each
        for each in verdicts
        if not (each.problems and each.problems[0].code == "malformed-row")
    )
    with transaction.atomic():
        _write_files(batch, files)
        numbered = list(zip(bulk.reserve_ids(SourceRow, len(rows)), rows, strict=True))
        bulk.insert(
            SourceRow,
            ("id", "file_id", "number", "stored_cells"),
            [(row_id, row.file.pk, row.number, row.stored) for row_id, row in numbered],
        )
        states = numbered_key_states(batch.project, [row.key for row in rows if row.key])
        states[""] = KeyState()
        note_layers(
            batch, [(at, states[row.key].record, row.layers) for at, row in numbered if row.layers]
        )
        writer.write(
            [outcomes.for_row(states[row.key], row_id, row.verdict) for row_id, row in numbered]
        )


def _write_files(batch: Batch, files: list[SourceFile]) -> None:
    """Without the ORM, since there may be a file for every row."""
    lists = ("choices", "fields", "filled_fields", "inner_fields")
    rows = []
    for file, pk in zip(files, bulk.reserve_ids(SourceFile, len(files)), strict=True):
        file.pk = pk
        values = [getattr(file, name) for name in lists]
        encoded = [None if each is None else bulk.as_json(each) for each in values]
        rows.append((pk, batch.pk, file.name, file.format, *encoded))
    bulk.insert(SourceFile, ("id", "batch_id", "name", "format", *lists), rows)
