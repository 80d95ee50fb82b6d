"""Stages the rows of an upload's files."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.support import bulk
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import (
    Layers,
    corrected_among,
    live_corrections,
    note_layers,
    stored,
)
from importers.batches.staging.field_checks import FieldChecks
from importers.batches.staging.key_states import CHUNK, key_states_of, numbered_key_states
from importers.batches.staging.outcomes import KeyState, PendingEntry
from importers.checks import checked
from importers.checks.rows import MAX_KEY_LENGTH
from importers.corrections.overlay import Cells
from importers.mapping import Mapped
from importers.models import Absence, Holding, SourceFile, SourceRow, decode_cells
from importers.problems import Problem
from importers.projects.state import usual_records
from importers.readers import Row, Source, field_key, open_source, other_files, record_files
from importers.readers.dialects.base import XmlDialect, declared
from importers.readers.dialects.oai_dc import OaiDc
from importers.readers.fields.discovery import InnerFields
from importers.readers.fields.nesting import NestedCells
from importers.readers.limits import MAX_VALUE_CHARACTERS
from importers.readers.nested.envelopes import OAI_IDENTIFIER

_CHUNK_CHARACTERS = 8_000_000
_KEYLESS = ("malformed-row", "missing-key", "long-key", "spoilt-identifier", "not-a-record")


@dataclass(slots=True)
class _PendingRow:
    file: SourceFile
    number: int
    stored_cells: str
    stored_nesting: str | None
    # Empty if the row cannot be tied to a record.
    key: str
    mapped: Mapped
    problems: list[Problem]
    # Set if corrections lie over it. The stored cells are then the corrected ones.
    layers: Layers | None = None


class UploadStaging:
    def __init__(self, staging: Staging, *, is_fetched: bool) -> None:
        assert staging.batch.upload
        self._writer, self._batch, self._upload = (
            staging.writer,
            staging.batch,
            staging.batch.upload,
        )
        self._mapper, self._image_finder = staging.mapper, staging.delivered_images
        self._progress, self._is_fetched = staging.progress, is_fetched
        self._options = replace(
            self._mapper.mapping.read_options,
            cuts_long_values=is_fetched,
            usual_records=usual_records(self._batch.project),
        )
        self._field_checks = FieldChecks(staging.writer)
        self._has_corrections = live_corrections(self._batch.project).exists()
        # What a librarian has mended in this batch's own preview, by file and row.
        self._mends = {
            (each["file"], each["row"]): each for each in self._batch.request.get("mends", ())
        }
        self._files: list[SourceFile] = []
        self._rows: list[_PendingRow] = []
        self._deleted_keys: dict[str, None] = {}
        self._characters = 0
        self._done = 0

    def run(self) -> None:
        paths = record_files(self._upload.path)
        passed_over = [self._name_of(path) for path in other_files(self._upload.path)]
        if not paths:
            message = _("There is no file of records among: %(files)s")
            raise Refused(message % {"files": ", ".join(passed_over[:10]) or "—"})
        for name in passed_over:
            self._writer.note_file(name, [Problem("file-passed-over", detail=name)])
        for path in paths:
            name = self._name_of(path)
            with open_source(path, name, self._options) as source:
                self._read(source, name)
        self._flush()
        if self._batch.complete and not self._done and not self._deleted_keys:
            raise Refused(_("The files hold no records."))
        self._stage_deletions()
        if self._field_checks.first_pooled:
            self._field_checks.check.require_key(
                self._field_checks.first_pooled, self._field_checks.pooled_fields
            )
        self._field_checks.close_pool()

    def _name_of(self, path: Path) -> str:
        return path.relative_to(self._upload.path).as_posix()

    def _read(self, source: Source, name: str) -> None:
        check = self._field_checks.check
        check.require_format(name, source.format)
        if source.tabular:
            check.require_key(name, source.fields)
        file = SourceFile(batch=self._batch, name=name, format=source.format)
        self._files.append(file)
        filled: dict[str, str] = {}
        rows = deletions = 0
        within_cells = InnerFields()
        for row in source.rows:
            if row.deleted:
                deletions += 1
                self._take_deletion(row)
            else:
                rows += 1
                filled.update(row.cells)
                within_cells.look_at(row.cells)
                self._take(row, file)
        if not rows and not deletions and not self._is_fetched:
            raise Refused(_("%(file)s: the file holds no records.") % {"file": name})

        file.choices, file.fields, file.filled_fields = (
            source.choices,
            [*source.fields, *within_cells.names],
            list(filled),
        )
        file.inner_fields = list(source.inner_fields)
        if file.pk:
            file.save()
        notes = [] if self._is_fetched else source.notes
        self._writer.note_file(name, [Problem("file-note", detail=note) for note in notes])
        if source.tabular:
            self._field_checks.add_table(file)
        elif rows:
            self._field_checks.pool(file)
            if rows > 1:
                check.require_key(name, source.fields)

    def _take(self, row: Row, file: SourceFile) -> None:
        layers = self._mended(row, file) if self._mends else None
        if layers:
            row = Row(row.number, layers.cells)
        mapped = self._map(row.cells, file)
        if row.problem:
            problems = [Problem("malformed-row", detail=row.problem)]
            # Its cells may have shifted, or swallowed other rows, so no condition can judge it.
            mapped.excluded_by = ""
        else:
            problems = checked(mapped, self._mapper)
        nesting = row.cells.nesting if isinstance(row.cells, NestedCells) else None
        if nesting and nesting.cut_field:
            problems.append(Problem("long-value", nesting.cut_field, f"{MAX_VALUE_CHARACTERS:,}"))
        key = mapped.key
        if mapped.excluded_by:
            # Even a doubtful key may have a public record, which must go.
            key = key if len(key) <= MAX_KEY_LENGTH else ""
        elif problems and problems[0].code in _KEYLESS and problems[0].is_error:
            key = ""
            if self._batch.complete and problems[0].code != "not-a-record":
                raise Refused(_cannot_tell_what_is_gone(file.name, row.number, problems[0]))
        if self._deleted_keys:
            self._deleted_keys.pop(key, None)
        # Thousands of rows wait together, and the collector would go through all their values.
        mapped.values = None
        cells = bulk.as_json(row.cells)
        places = bulk.as_json(nesting) if nesting else None
        self._rows.append(
            _PendingRow(file, row.number, cells, places, key, mapped, problems, layers)
        )
        self._characters += len(cells)
        if len(self._rows) >= CHUNK or self._characters >= _CHUNK_CHARACTERS:
            self._flush()

    def _map(self, cells: Cells, file: SourceFile) -> Mapped:
        return self._image_finder.map(self._mapper, cells, file.format, self._upload, file.name)

    def _mended(self, row: Row, file: SourceFile) -> Layers | None:
        if not (mend := self._mends.get((file.name, row.number))):
            return None
        layers = Layers(row.cells).changed(mend["changes"], mend["author"])
        keys = {self._mapper.key_of(each, file.format) for each in (row.cells, layers.cells)}
        return layers._replace(is_added=len(keys) > 1)

    def _carry_corrections(self, rows: list[_PendingRow]) -> None:
        """Lays over each row the corrections of the row that its key stands on."""
        states = key_states_of(self._batch.project, [row.key for row in rows if row.key])
        earlier = corrected_among([each.row for each in states.values() if each.row])
        for row in rows:
            state = states.get(row.key)
            if not (state and state.row in earlier) or outcomes.is_cut_short(row.problems):
                continue
            own = row.layers or Layers(decode_cells(row.stored_cells, row.stored_nesting))
            mended = {field_key(each.field) for each in own.corrections}
            carried = earlier[state.row].over(own.source).corrections
            if carried := [each for each in carried if field_key(each.field) not in mended]:
                row.layers = own._replace(corrections=[*carried, *own.corrections])
                row.stored_cells, row.stored_nesting = stored(cells := row.layers.cells)
                row.mapped = self._map(cells, row.file)
                row.problems = [*checked(row.mapped, self._mapper), *row.layers.problems]

    def _flush(self) -> None:
        rows = self._rows
        if self._has_corrections:
            self._carry_corrections(rows)
        for row in rows:
            if not (row.problems and row.problems[0].code == "malformed-row"):
                self._writer.tally(row.mapped)
        with transaction.atomic():
            SourceFile.objects.bulk_create(self._files)
            numbered = list(zip(bulk.reserve_ids(SourceRow, len(rows)), rows, strict=True))
            bulk.insert(
                SourceRow,
                ("id", "file_id", "number", "stored_cells", "stored_nesting"),
                [
                    (row_id, row.file.pk, row.number, row.stored_cells, row.stored_nesting)
                    for row_id, row in numbered
                ],
            )
            states = numbered_key_states(self._batch.project, [row.key for row in rows if row.key])
            states[""] = KeyState()
            note_layers(
                self._batch,
                [(at, states[row.key].record, row.layers) for at, row in numbered if row.layers],
            )
            self._writer.write(
                [
                    outcomes.for_row(states[row.key], row_id, row.mapped, row.problems)
                    for row_id, row in numbered
                ]
            )
        self._done += len(rows)
        self._files, self._rows, self._characters = [], [], 0
        self._progress(_("Reading rows"), self._done, None)

    def _take_deletion(self, row: Row) -> None:
        # Only its header is left, which reads alike in every dialect.
        if key := self._mapper.map(row.cells, OaiDc.name).key:
            self._deleted_keys[key] = None
        else:
            identifier = dict(row.cells).get(OAI_IDENTIFIER, "")
            self._deleted_keys |= dict.fromkeys(self._keys_by_oai_identifier.get(identifier, ()))

    @cached_property
    def _keys_by_oai_identifier(self) -> dict[str, list[str]]:
        """For keys made of fields that a deleted item lacks. One item may give several records."""
        formats = [dialect.name for dialect in declared(XmlDialect) if dialect.fits_envelopes]
        holdings = Holding.objects.filter(
            record__project=self._batch.project_id, entry__row__file__format__in=formats
        )
        keys: dict[str, list[str]] = {}
        for key, cells in holdings.values_list(
            "record__key", "entry__row__stored_cells"
        ).iterator():
            for field, value in decode_cells(cells):
                if field == OAI_IDENTIFIER:
                    keys.setdefault(value, []).append(key)
        return keys

    def _stage_deletions(self) -> None:
        for keys in bulk.chunks(self._deleted_keys, CHUNK):
            pending: list[PendingEntry] = [
                outcomes.for_absence(before, Absence(before.absence or Absence.SOURCE))
                for before in key_states_of(self._batch.project, keys).values()
            ]
            self._writer.write(pending)


def _cannot_tell_what_is_gone(name: str, number: int, problem: Problem) -> str:
    message = _(
        "%(file)s, row %(row)d: %(cause)s A complete import is refused while a row cannot be "
        "identified, since its record would be withdrawn by mistake."
    )
    return message % {"file": name, "row": number, "cause": problem.message}
