"""Reads kept rows again from their uploads, where an earlier release kept too little of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support import bulk
from catalog.support.progress import Progress
from importers.batches.staging.corrected_rows import Layers
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapper
from importers.models import CorrectedRow, SourceFile, SourceRow
from importers.readers.dialect import Dialect, declared
from importers.readers.opening import open_source, path_in
from importers.readers.source import FieldsWithinCells, Row, Source
from importers.readers.xml_records import PlainXml
from importers.rows.nodes import Node, encode
from importers.rows.running_text import inner_fields_of
from importers.rows.structures import UNREADABLE


def read_files_again(project: Project, progress: Progress) -> None:
    """Reads each file that a migration has marked. One whose upload is lost keeps its rows."""
    marked = SourceFile.objects.filter(batch__project=project, inner_fields__isnull=True)
    ids, mappers = sorted(marked.values_list("id", flat=True)), dict[int, Mapper]()
    done = 0
    for some in bulk.chunks(ids, CHUNK):
        files = SourceFile.objects.filter(id__in=some)
        for file in files.prefetch_related("batch__revision", "batch__upload"):
            if (revision := file.batch.revision).pk not in mappers:
                mappers[revision.pk] = Mapper(revision.mapping)
            try:
                for count in _read_again(file, mappers[revision.pk]):
                    progress(_("Reading the kept files again"), done := done + count, None)
            except Refused:
                file.inner_fields = _inner_fields_as_kept(file)
            file.save()


def standard_formats() -> list[str]:
    return [each.name for each in declared(Dialect) if each.name != PlainXml.name]


@contextmanager
def open_again(file: SourceFile) -> Iterator[Source]:
    """Opens a file as its batch did, with the same sheet and record. Refused if it is lost."""
    assert file.batch.upload
    chosen = {key: file.choices[key] for key in ("sheet", "record") if key in file.choices}
    options = replace(file.batch.revision.mapping.read_options, **chosen)
    path = file.batch.upload.path / path_in(file.name, file.choices)
    with open_source(path, file.name, options) as source:
        if source.format != file.format:
            raise Refused(file.name)
        yield source


def _read_again(file: SourceFile, mapper: Mapper) -> Iterator[int]:
    """Replaces the file's rows chunk by chunk, and gives the size of each chunk."""
    within_cells, filled = FieldsWithinCells(), dict.fromkeys(file.filled_fields, "")
    with open_again(file) as source:
        for pairs in bulk.chunks(_with_kept(file, source.rows), CHUNK):
            same = {kept: row.tree for kept, row in pairs if _is_same(mapper, file, kept, row)}
            with transaction.atomic():
                for kept, tree in same.items():
                    _store(kept, tree)
                    filled.update(cells := tree.cells)
                    within_cells.look_at(cells)
                _lay_corrections(file, {kept.number: tree for kept, tree in same.items()})
            yield len(pairs)
    file.fields = list(dict.fromkeys([*file.fields, *source.fields, *within_cells.names]))
    file.filled_fields, file.inner_fields = list(filled), list(source.inner_fields)


def _inner_fields_as_kept(file: SourceFile) -> list[tuple[str, str]]:
    pairs = (pair for row in file.rows.iterator(CHUNK) for pair in inner_fields_of(row.tree))
    return [pair for pair in dict.fromkeys(pairs) if not pair[1].endswith(UNREADABLE)]


def _lay_corrections(file: SourceFile, fresh: dict[int, Node]) -> None:
    """Lays the corrections of the rows with these numbers over the trees that were just read."""
    copies = CorrectedRow.objects.filter(row__file=file, row__number__in=fresh, is_added=False)
    for copy in copies.select_related("row"):
        layers = Layers(copy.source, copy.corrections).over(fresh[copy.row.number])
        copy.stored_cells = encode(layers.source)
        copy.stored_corrections = bulk.as_json(layers.corrections)
        copy.save()
        _store(copy.row, layers.tree)


def _with_kept(file: SourceFile, rows: Iterator[Row]) -> Iterator[tuple[SourceRow, Row]]:
    """Pairs each of the file's kept rows with the newly read row of the same number."""
    row, last = next(rows, None), 0
    while some := list(file.rows.filter(id__gt=last, layers=None).order_by("id")[:CHUNK]):
        last = some[-1].pk
        for kept in some:
            while row and row.number < kept.number:
                row = next(rows, None)
            if row and row.number == kept.number:
                yield kept, row


def _is_same(mapper: Mapper, file: SourceFile, kept: SourceRow, row: Row) -> bool:
    """Whether the newly read row is the same record as the kept one, and may replace it."""
    before = kept.tree
    # What was made of a malformed row stays as evidence, until a repair withdraws the record.
    if (is_equal := before.cells == row.cells) or row.problem:
        return is_equal
    return mapper.key_of(before, file.format) == mapper.key_of(row.tree, file.format)


def _store(row: SourceRow, tree: Node) -> None:
    if (stored := encode(tree)) != row.stored_cells:
        row.stored_cells = stored
        row.save(update_fields=["stored_cells"])
