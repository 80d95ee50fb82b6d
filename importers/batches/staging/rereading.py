"""Reads kept rows again from their upload, where an earlier release kept too little of them.

Nothing public changes until a batch maps them. Each file is read once, and reading it twice, or
beside a batch, does no harm.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from django.db import transaction
from django.db.models import Q, QuerySet

from catalog.errors import Refused
from catalog.models import Project
from catalog.support import bulk
from importers.batches.staging.corrected_rows import Layers, stored
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.picture_sources import MERGE_KIND
from importers.mapping import Mapper, Mapping, passthrough
from importers.mapping.privacy import Privacy
from importers.models import Batch, CorrectedRow, Holding, SourceFile, SourceRow
from importers.readers import Row, Source, field_key, open_source
from importers.readers.dialect import Dialect, declared
from importers.readers.fields.discovery import InnerFields
from importers.readers.fields.nesting import Nesting, nesting_of
from importers.readers.nested.plain_xml import PlainXml
from importers.readers.opening import path_in

Cells = list[tuple[str, str]]


def read_kept_rows_again(project: Project) -> None:
    """Before they are mapped again. A row whose upload is lost stays as it is."""
    read_files_again(_in_use(_earlier_files(project).filter(inner_fields__isnull=True), project))


def read_files_again(files: Iterable[SourceFile]) -> None:
    """Those of them that need it. Call it before their rows are copied, as a correction does."""
    _read_each_again(each for each in files if each.inner_fields is None)


def read_standards_again(project: Project, last_batch: int) -> None:
    """Gives the rows up to that batch the fields that a standard's reader now works out."""
    read_kept_rows_again(project)
    files = SourceFile.objects.filter(batch__project=project, batch__lte=last_batch)
    files = files.filter(format__in=standard_formats()).exclude(batch__kind=MERGE_KIND)
    _read_each_again(_in_use(files.exclude(name=""), project))
    waiting = files.filter(batch__state=Batch.State.STAGED).exclude(name="")
    _read_each_again(waiting.prefetch_related("batch__revision", "batch__upload"))


def standard_formats() -> list[str]:
    return [each.name for each in declared(Dialect) if each.name != PlainXml.name]


def _read_each_again(files: Iterable[SourceFile]) -> None:
    mappers: dict[int, Mapper] = {}
    for file in files:
        if (revision := file.batch.revision).pk not in mappers:
            mappers[revision.pk] = Mapper(revision.mapping)
        with suppress(Refused):
            _read_again(file, mappers[revision.pk])


def recover_running_text(project: Project, mapping: Mapping) -> list[int]:
    """Reads again, and gives, the files in whose running text the mapping may hide a part."""
    if not (listed := Privacy(mapping).listed):
        return []
    # These formats give no cell to an inner field, so only the mapping can hint at one.
    hinted = passthrough.FORMATS if any("/" in key for key in listed) else ()
    files = _earlier_files(project).filter(
        Q(inner_fields__isnull=True) | ~Q(inner_fields=[]), format__in=(PlainXml.name, *hinted)
    )
    hiding = []
    for file in _in_use(files, project):
        if hidden := _within_text(file, listed):
            hiding.append(file.pk)
            if file.inner_fields is None:
                _recover(file, hidden)
    return hiding


def _earlier_files(project: Project) -> QuerySet[SourceFile]:
    return SourceFile.objects.filter(batch__project=project, batch__privacy_checked=False)


def _in_use(files: QuerySet[SourceFile], project: Project) -> Iterator[SourceFile]:
    if not (ids := set(files.values_list("id", flat=True))):
        return
    holdings = Holding.objects.filter(record__project=project)
    pairs = holdings.values_list("entry__row__file", "entry__published_row__file").distinct()
    for some in bulk.chunks(sorted(ids & {file for pair in pairs for file in pair}), CHUNK):
        chosen = SourceFile.objects.filter(id__in=some)
        yield from chosen.prefetch_related("batch__revision", "batch__upload")


def _within_text(file: SourceFile, keys: frozenset[str]) -> dict[str, str]:
    """By each field that has text of its own, one of these fields that lies within it."""
    filled = set(map(field_key, file.filled_fields))
    own = field_key(file.choices.get("record", "")) if file.format == PlainXml.name else ""
    return {
        outer: key
        for key in sorted(keys)
        if "@" not in key and key != own
        for outer in (own, *(key[:at] for at, mark in enumerate(key) if mark == "/"))
        if outer in filled
    }


def _recover(file: SourceFile, hidden: dict[str, str]) -> None:
    try:
        _read_again(file, Mapper(file.batch.revision.mapping))
    except Refused:
        # The upload is lost. Until it is back, all of a text counts as its private part.
        for rows in bulk.chunks(file.rows.iterator(CHUNK), CHUNK):
            _store([(row, row.cells, _as_all_hidden(row.cells, hidden)) for row in rows])


def _as_all_hidden(cells: Cells, inner_of: dict[str, str]) -> Nesting:
    return Nesting(
        {
            at: [(inner_of[field_key(field)], value)]
            for at, (field, value) in enumerate(cells)
            if field_key(field) in inner_of
        }
    )


@contextmanager
def open_again(file: SourceFile) -> Iterator[Source]:
    """Opens it as it was opened then, with the same sheet and record. Refused if it is lost."""
    assert file.batch.upload
    chosen = {key: file.choices[key] for key in ("sheet", "record") if key in file.choices}
    options = replace(file.batch.revision.mapping.read_options, **chosen)
    path = file.batch.upload.path / path_in(file.name, file.choices)
    with open_source(path, file.name, options) as source:
        if source.format != file.format:
            raise Refused(file.name)
        yield source


def _read_again(file: SourceFile, mapper: Mapper) -> None:
    """`mapper` is that of its batch."""
    within_cells, filled = InnerFields(), dict.fromkeys(file.filled_fields, "")
    has_copies = file.format in standard_formats() and file.rows.exclude(layers=None).exists()
    with open_again(file) as source:
        for pairs in bulk.chunks(_with_kept(file, source.rows), CHUNK):
            same = [(kept, row.cells) for kept, row in pairs if _is_same(mapper, file, kept, row)]
            _store([(kept, cells, nesting_of(cells)) for kept, cells in same])
            if has_copies:
                _refresh_copies(file, same)
            for _kept, cells in same:
                filled.update(cells)
                within_cells.look_at(cells)
    file.fields = list(dict.fromkeys([*file.fields, *source.fields, *within_cells.names]))
    file.filled_fields, file.inner_fields = list(filled), list(source.inner_fields)
    file.save()


@transaction.atomic
def _refresh_copies(file: SourceFile, same: list[tuple[SourceRow, Cells]]) -> None:
    """Lays the corrections of these rows' copies over the cells as they are now read."""
    fresh = {kept.number: cells for kept, cells in same}
    copies = CorrectedRow.objects.filter(row__file=file, row__number__in=fresh, is_added=False)
    for copy in copies.select_related("row"):
        layers = Layers(copy.cells, copy.corrections).over(fresh[copy.row.number])
        copy.stored_cells, copy.stored_nesting = stored(layers.source)
        copy.stored_corrections = bulk.as_json(layers.corrections)
        copy.save()
        _store([(copy.row, layers.cells, nesting_of(layers.cells))])


def _with_kept(file: SourceFile, rows: Iterator[Row]) -> Iterator[tuple[SourceRow, Row]]:
    """Each kept row with the row of its number. Both come in order."""
    row, last = next(rows, None), 0
    while some := list(file.rows.filter(id__gt=last, layers=None).order_by("id")[:CHUNK]):
        last = some[-1].pk
        for kept in some:
            while row and row.number < kept.number:
                row = next(rows, None)
            if row and row.number == kept.number:
                yield kept, row


def _is_same(mapper: Mapper, file: SourceFile, kept: SourceRow, row: Row) -> bool:
    """A better reading of its key must not take a record's row from it."""
    before = kept.cells
    if row.problem:
        # What was made of it stays as evidence, until a repair withdraws the record.
        return before == row.cells
    return before == row.cells or mapper.key_of(before, file.format) == mapper.key_of(
        row.cells, file.format
    )


@transaction.atomic
def _store(rows: list[tuple[SourceRow, Cells, Nesting]]) -> None:
    for row, cells, nesting in rows:
        texts = bulk.as_json(cells), bulk.as_json(nesting) if nesting else None
        if texts != (row.stored_cells, row.stored_nesting):
            row.stored_cells, row.stored_nesting = texts
            row.save(update_fields=["stored_cells", "stored_nesting"])
