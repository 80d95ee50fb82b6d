"""Reads an upload's files in turn, and notes what each says of itself and its fields."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.carried_corrections import CarriedCorrections
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import Layers
from importers.batches.staging.delivery import Delivery
from importers.batches.staging.field_checks import FieldChecks
from importers.batches.staging.merged_rows import Merging
from importers.batches.staging.sheet_checks import SheetChecks
from importers.batches.staging.small_files import sources_in
from importers.models import SourceFile
from importers.problems import Problem
from importers.projects.state import usual_records
from importers.readers import Row, Source, chosen_sheets
from importers.readers.source import FieldsWithinCells
from importers.rows.nodes import encode


class ReadRow(NamedTuple):
    file: SourceFile
    number: int
    # The tree in its stored form.
    stored: str
    # What its reader found wrong with it.
    problem: str
    layers: Layers | None


class UploadReader:
    def __init__(
        self,
        staging: Staging,
        corrections: CarriedCorrections,
        merging: Merging | None,
        *,
        is_fetched: bool,
    ) -> None:
        self._batch, self._writer = staging.batch, staging.writer
        self._corrections, self._merging, self._is_fetched = corrections, merging, is_fetched
        self._options = replace(
            staging.mapper.mapping.read_options,
            cuts_long_values=is_fetched,
            usual_records=usual_records(self._batch.project),
        )
        self._field_checks = FieldChecks(staging.writer, expects_all=not merging)
        self._sheet_checks = SheetChecks(staging)
        self._files: list[SourceFile] = []

    def take_unsaved_files(self) -> list[SourceFile]:
        files, self._files = self._files, []
        return files

    def finish(self) -> None:
        """Judges the sheets, and the pooled files' fields. Call it once all entries are written."""
        checks = self._field_checks
        if checks.first_pooled:
            checks.check.require_key(checks.first_pooled, checks.pooled_fields)
        checks.close_pool()
        self._sheet_checks.finish()

    def rows(self, delivery: Delivery) -> Generator[ReadRow | Row, None, None]:
        """A deletion stays a Row."""
        with closing(sources_in(delivery, self._options)) as sources:
            for name, source in sources:
                for sheet_name, sheet in chosen_sheets(name, source):
                    yield from self._read(sheet, sheet_name)
                if "sheet" in source.choices:
                    self._sheet_checks.look_at(name, source)

    def _read(self, source: Source, name: str) -> Iterator[ReadRow | Row]:
        check = self._field_checks.check
        check.require_format(name, source.format)
        if source.tabular:
            check.require_key(name, source.fields)
            self._sheet_checks.look_at_columns(name, source)
        if self._merging:
            self._merging.open(name, source)
        file = SourceFile(batch_id=self._batch.pk, name=name, format=source.format)
        self._files.append(file)
        filled: dict[str, str] = {}
        rows = deletions = 0
        within_cells = FieldsWithinCells()
        for row in source.rows:
            if row.deleted:
                deletions += 1
                yield row
            else:
                rows += 1
                filled.update(cells := row.tree.cells)
                within_cells.look_at(cells)
                yield self._pending(row, file)
        if not rows and not deletions and not self._is_fetched:
            raise Refused(_("%(file)s: the file holds no records.") % {"file": name})
        file.fields, file.filled_fields = [*source.fields, *within_cells.names], list(filled)
        self._close(file, source, rows)

    def _close(self, file: SourceFile, source: Source, rows: int) -> None:
        file.choices, file.inner_fields = source.choices, list(source.inner_fields)
        if file.pk:
            file.save()
        if source.notes and not self._is_fetched:
            notes = [Problem("file-note", detail=note) for note in source.notes]
            self._writer.note_file(file.name, notes)
        if source.tabular:
            self._field_checks.add_table(file)
        elif rows:
            self._field_checks.pool(file)
            if rows > 1:
                self._field_checks.check.require_key(file.name, source.fields)

    def _pending(self, row: Row, file: SourceFile) -> ReadRow:
        layers = self._corrections.mended(row.tree, file, row.number)
        tree, problem = (layers.tree, "") if layers else (row.tree, row.problem)
        return ReadRow(file, row.number, encode(tree), problem, layers)
