"""Stages the rows of an upload's files."""

from dataclasses import replace

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.support import bulk
from importers.batches.staging.carried_corrections import CarriedCorrections
from importers.batches.staging.context import Staging
from importers.batches.staging.deletions import Deletions
from importers.batches.staging.delivery import Delivery, note_unused
from importers.batches.staging.field_checks import FieldChecks
from importers.batches.staging.incoming_rows import IncomingRow, map_incoming, write_incoming
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.merged_rows import Merging
from importers.checks import checked
from importers.checks.rows import MAX_KEY_LENGTH
from importers.models import SourceFile
from importers.problems import Problem
from importers.projects.state import usual_records
from importers.readers import Row, Source, open_source, other_files
from importers.readers.fields.discovery import InnerFields
from importers.readers.fields.nesting import NestedCells
from importers.readers.limits import MAX_VALUE_CHARACTERS

_CHUNK_CHARACTERS = 8_000_000
_KEYLESS = ("malformed-row", "missing-key", "long-key", "spoilt-identifier", "not-a-record")


class UploadStaging:
    def __init__(self, staging: Staging, *, is_fetched: bool, merges: bool = False) -> None:
        self._staging, self._batch = staging, staging.batch
        self._writer, self._mapper = staging.writer, staging.mapper
        self._progress, self._is_fetched = staging.progress, is_fetched
        self._options = replace(
            self._mapper.mapping.read_options,
            cuts_long_values=is_fetched,
            usual_records=usual_records(self._batch.project),
        )
        self._field_checks = FieldChecks(staging.writer, expects_all=not merges)
        self._corrections, self._deletions = CarriedCorrections(staging), Deletions(staging)
        self._merging = Merging(staging, self._corrections) if merges else None
        self._files: list[SourceFile] = []
        self._rows: list[IncomingRow] = []
        self._characters = 0
        self._done = 0

    def run(self) -> None:
        assert self._batch.upload
        delivery = Delivery.of(self._batch.upload)
        passed_over = list(map(delivery.name_of, delivery.others))
        if not delivery.records:
            unread = list(map(delivery.name_of, other_files(delivery.folder)))
            message = _("There is no file of records among: %(files)s")
            raise Refused(message % {"files": ", ".join(unread[:10]) or "—"})
        for name in passed_over:
            self._writer.note_file(name, [Problem("file-passed-over", detail=name)])
        for path in delivery.records:
            name = delivery.name_of(path)
            with open_source(path, name, self._options) as source:
                self._read(source, name)
        self._flush()
        if self._batch.complete and not self._done and not self._deletions.keys:
            raise Refused(_("The files hold no records."))
        self._deletions.stage()
        if self._field_checks.first_pooled:
            self._field_checks.check.require_key(
                self._field_checks.first_pooled, self._field_checks.pooled_fields
            )
        self._field_checks.close_pool()
        if self._merging:
            self._merging.close()
        note_unused(self._staging, delivery)

    def _read(self, source: Source, name: str) -> None:
        check = self._field_checks.check
        check.require_format(name, source.format)
        if source.tabular:
            check.require_key(name, source.fields)
        if self._merging:
            self._merging.open(name, source)
        file = SourceFile(batch=self._batch, name=name, format=source.format)
        self._files.append(file)
        filled: dict[str, str] = {}
        rows = deletions = 0
        within_cells = InnerFields()
        for row in source.rows:
            if row.deleted:
                deletions += 1
                self._deletions.take(row)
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
        layers = self._corrections.mended(row.cells, file, row.number)
        if layers:
            row = Row(row.number, layers.cells)
        mapped = map_incoming(self._staging, row.cells, file)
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
        if self._deletions.keys:
            self._deletions.keys.pop(key, None)
        # Thousands of rows wait together, and the collector would go through all their values.
        mapped.values = None
        cells = bulk.as_json(row.cells)
        places = bulk.as_json(nesting) if nesting else None
        self._rows.append(
            IncomingRow(file, row.number, cells, places, key, mapped, problems, layers)
        )
        self._characters += len(cells)
        if len(self._rows) >= CHUNK or self._characters >= _CHUNK_CHARACTERS:
            self._flush()

    def _flush(self) -> None:
        rows = self._rows
        if self._merging:
            self._merging.merge(rows)
        else:
            self._corrections.carry(rows)
        write_incoming(self._staging, self._files, rows)
        self._done += len(rows)
        self._files, self._rows, self._characters = [], [], 0
        self._progress(_("Reading rows"), self._done, None)


def _cannot_tell_what_is_gone(name: str, number: int, problem: Problem) -> str:
    message = _(
        "%(file)s, row %(row)d: %(cause)s A complete import is refused while a row cannot be "
        "identified, since its record would be withdrawn by mistake."
    )
    return message % {"file": name, "row": number, "cause": problem.message}
