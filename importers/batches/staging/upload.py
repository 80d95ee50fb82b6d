"""Stages an upload's rows: reads each file, maps and checks the rows, and writes them in chunks."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from typing import NoReturn

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.support import bulk
from catalog.support.workers import CHUNK_ROWS, shared_out
from importers.batches.attachments.listings import Delivery
from importers.batches.staging.entries import Verdict, for_row, verdict_on
from importers.batches.staging.file_checks import FieldChecks, SheetChecks, note_unused
from importers.batches.staging.harvested import Deletions, without_echoes
from importers.batches.staging.key_states import KeyState, numbered_key_states
from importers.batches.staging.merging import CarriedCorrections, Merging
from importers.batches.staging.rows import PendingRow, Staging, write_rows
from importers.checks import checked
from importers.checks.rows import MAX_KEY_LENGTH
from importers.corrections.overlay import PICTURES
from importers.mapping import Mapped, Mapper, parse_mapping
from importers.mapping.property_row import Finder
from importers.models import Batch, SourceFile
from importers.problems import Problem
from importers.projects.state import read_options_for
from importers.readers import Source, chosen_sheets, open_source
from importers.readers.named_fields import PLAIN_TREES, NamedFields, naming_in
from importers.readers.source import FieldsWithinCells
from importers.rows.nodes import decode, encode

# Each commit rewrites pages all over the index of keys, so few large ones are quicker.
_WRITTEN_ROWS, _WRITTEN_CHARACTERS = 6000, 8_000_000
_JOB_ROWS, _JOB_CHARACTERS = 1000, 500_000
# The errors that leave a row without a key.
KEY_ERRORS = ("malformed-row", "missing-key", "long-key", "spoilt-identifier", "not-a-record")
# A worker's job: the mapping's text, and each row's format, stored tree and `malformed`.
_Job = tuple[str, list[tuple[str, str, str]]]


class UploadStaging:
    def __init__(self, staging: Staging) -> None:
        self._staging, self._batch = staging, staging.batch
        # A machine sent the files, so nobody can mend them or needs notes about them.
        self._is_fetched = self._batch.kind == Batch.Kind.HARVEST
        self._corrections, self._deletions = CarriedCorrections(staging), Deletions(staging)
        merges = self._batch.kind == Batch.Kind.MERGE
        self._merging = Merging(staging, self._corrections) if merges else None
        self._fields, self._sheets = FieldChecks(staging), SheetChecks(staging)
        self._naming = naming_in(staging.mapper.mapping.mapped_fields)
        self._unsaved_files: list[SourceFile] = []
        self._done = 0

    def run(self) -> None:
        assert self._batch.upload
        delivery = Delivery.of(self._batch.upload, self._staging.mapper.mapping)
        if not delivery.records:
            unread = list(map(delivery.name_of, sorted([*delivery.media, *delivery.others])))
            message = _("There is no file of records among: %(files)s")
            raise Refused(message % {"files": ", ".join(unread[:10]) or "—"})
        self._stage_rows(delivery)
        if self._batch.complete and not self._done and not self._deletions.keys:
            raise Refused(_("The files hold no records."))
        self._deletions.stage()
        self._fields.require_pooled_key()
        self._fields.close_pool()
        self._sheets.finish()
        if self._merging:
            self._merging.close()
        note_unused(self._staging, delivery)

    def _stage_rows(self, delivery: Delivery) -> None:
        """Workers map and check rows while this process reads ahead and writes."""
        chunk: list[PendingRow] = []
        characters = 0
        with (
            closing(self._read_files(delivery)) as rows,
            shared_out(judge_rows, self._jobs(rows)) as judged,
        ):
            for row, verdict in (pair for job in judged for pair in zip(*job, strict=True)):
                if row.is_deleted:
                    self._deletions.take(decode(row.stored))
                    continue
                row.verdict = verdict or self._judge_with_files(row)
                row.key = self._key_of(row)
                self._deletions.see(row)
                chunk.append(row)
                characters += len(row.stored)
                if len(chunk) >= _WRITTEN_ROWS or characters >= _WRITTEN_CHARACTERS:
                    self._write(chunk)
                    chunk, characters = [], 0
        self._write(chunk)

    def _read_files(self, delivery: Delivery) -> Generator[PendingRow, None, None]:
        project, mapping = self._batch.project, self._staging.mapper.mapping
        options = read_options_for(project, mapping, cuts_long_values=self._is_fetched)
        for path in delivery.records:
            with open_source(path, name := delivery.name_of(path), options) as source:
                for sheet_name, sheet in chosen_sheets(name, source):
                    yield from self._read(sheet, sheet_name)
                if "sheet" in source.choices:
                    self._sheets.look_at(name, source)

    def _read(self, source: Source, name: str) -> Iterator[PendingRow]:
        """Reads one file or sheet, and notes what it says of itself and its fields."""
        self._fields.before_reading(name, source)
        self._sheets.look_at_columns(name, source)
        if self._merging:
            self._merging.open(name, source)
        file = SourceFile(batch=self._batch, name=name, format=source.format)
        self._unsaved_files.append(file)
        filled: dict[str, str] = {}
        rows, has_deletions, within_cells = 0, False, FieldsWithinCells()
        is_plain = source.format in PLAIN_TREES
        named = NamedFields(self._naming if is_plain else {})
        for row in source.rows:
            if row.deleted:
                has_deletions = True
                yield PendingRow(file, row.number, encode(row.tree), is_deleted=True)
                continue
            rows += 1
            filled.update(cells := row.tree.cells)
            filled.update(named.cells_of(row.tree))
            within_cells.look_at(cells)
            layers = self._corrections.mended(row.tree, file, row.number)
            tree, malformed = (layers.tree, "") if layers else (row.tree, row.problem)
            yield PendingRow(file, row.number, encode(tree), layers, malformed)
        if not (rows or has_deletions or self._is_fetched):
            raise Refused(_("%(file)s: the file holds no records.") % {"file": name})
        file.fields, file.filled_fields = [*source.fields, *within_cells.names], list(filled)
        file.fields += [whole for _plain, whole in named.found]
        file.choices, file.inner_fields = source.choices, list(source.inner_fields)
        if file.pk:
            file.save()
        if source.notes and not self._is_fetched:
            notes = [Problem("file-note", detail=note) for note in source.notes]
            self._staging.writer.note_file(name, notes)
        self._fields.after_reading(file, source, rows)

    def _jobs(self, rows: Iterable[PendingRow]) -> Iterator[tuple[list[PendingRow], _Job]]:
        jobs = bulk.chunks_by_weight(rows, _JOB_ROWS, _JOB_CHARACTERS, lambda row: len(row.stored))
        for some in jobs:
            sent = [(row.file.format, row.stored, row.malformed) for row in some]
            yield some, (self._batch.revision.text, sent)

    def _judge_with_files(self, row: PendingRow) -> Verdict:
        mapper = self._staging.mapper
        mapped = self._staging.delivered_images.map_from(mapper, decode(row.stored), row.file)
        return _verdict(mapped, mapper, row.malformed)

    def _key_of(self, row: PendingRow) -> str:
        """The key that a mapped row is stored under, or "" if it has no usable one."""
        key, problems = row.verdict.key, row.verdict.problems
        if row.verdict.excluded_by:
            # Even a faulty key may have a public record, which must go.
            return key if len(key) <= MAX_KEY_LENGTH else ""
        if problems and problems[0].code in KEY_ERRORS and problems[0].is_error:
            if self._batch.complete and problems[0].code != "not-a-record":
                message = _(
                    "%(file)s, row %(row)d: %(cause)s A complete import is refused while a row "
                    "cannot be identified, since its record would be withdrawn by mistake."
                )
                facts = {"file": row.file.name, "row": row.number, "cause": problems[0].message}
                raise Refused(message % facts)
            return ""
        # A hidden row's values would otherwise go public with the next merge.
        return "" if self._merging and Problem("hidden-row") in problems else key

    def _write(self, rows: list[PendingRow]) -> None:
        """Applies corrections or the merge to a chunk of rows, then writes rows and entries."""
        rows, writer = without_echoes(self._staging, rows), self._staging.writer
        if self._merging:
            self._merging.merge(rows)
        else:
            self._corrections.carry(rows)
        writer.tally(row.verdict for row in rows if not row.malformed)
        with transaction.atomic():
            self._save_files()
            states = numbered_key_states(self._batch.project, [row.key for row in rows if row.key])
            states[""] = KeyState()
            stored = [(states[r.key].record, r.file.pk, r.number, r.stored, r.layers) for r in rows]
            numbered = zip(write_rows(self._batch, stored), rows, strict=True)
            writer.write([for_row(states[row.key], at, row.verdict) for at, row in numbered])
        self._done += len(rows)
        self._staging.progress(_("Reading rows"), self._done, None)

    def _save_files(self) -> None:
        """Inserts the files read so far without the ORM, since there may be one for every row."""
        files, self._unsaved_files, rows = self._unsaved_files, [], []
        lists = ("choices", "fields", "filled_fields", "inner_fields")
        for file, pk in zip(files, bulk.reserve_ids(SourceFile, len(files)), strict=True):
            file.pk = pk
            values = [getattr(file, name) for name in lists]
            encoded = [None if each is None else bulk.as_json(each) for each in values]
            rows.append((pk, self._batch.pk, file.name, file.format, *encoded))
        bulk.insert(SourceFile, ("id", "batch_id", "name", "format", *lists), rows)


def judge_rows(job: _Job) -> list[Verdict | None]:
    """Maps and checks rows without the database, as a worker must.

    Gives None for a row that names a delivered file, which only the staging process can look for.
    """
    mapper, verdicts = _mapper_for(job[0]), list[Verdict | None]()
    for chunk in bulk.chunks(job[1], CHUNK_ROWS):
        mapped = [(_map_alone(mapper, kind, stored), fault) for kind, stored, fault in chunk]
        verdicts += [_verdict(each, mapper, fault) if each else None for each, fault in mapped]
    return verdicts


def _map_alone(mapper: Mapper, file_format: str, stored: str) -> Mapped | None:
    row = decode(stored)
    if PICTURES in stored and any(each.name == PICTURES for each in row.children):
        return None
    try:
        return mapper.map(row, file_format, _NO_FILES, _NO_FILES)
    except _NamesAFile:
        return None


def _verdict(mapped: Mapped, mapper: Mapper, malformed: str) -> Verdict:
    if malformed:
        # Its cells may have shifted, or swallowed other rows, so no condition can judge it.
        mapped.excluded_by = ""
        return verdict_on(mapped, [Problem("malformed-row", detail=malformed)])
    return verdict_on(mapped, checked(mapped, mapper))


@lru_cache(maxsize=1)
def _mapper_for(text: str) -> Mapper:
    return Mapper(parse_mapping(text))


class _NamesAFile(Exception):
    pass


def _give_up(reference: str) -> NoReturn:
    raise _NamesAFile


_NO_FILES = Finder(_give_up, _give_up)
