"""Finds the public records that today's readers and a mended mapping would not make as they are."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from catalog.content import Content
from catalog.errors import Refused
from catalog.models import Project
from catalog.records.items import contents_of
from catalog.support import bulk
from importers.batches.attachments.finder import ImageFinder, map_row
from importers.batches.staging.corrected_rows import layers_of
from importers.batches.staging.key_states import CHUNK
from importers.checks import checked
from importers.mapping import Mapper, Mapping
from importers.models import Entry, Holding, SourceFile, SourceRow
from importers.problems import Problem
from importers.readers import Row
from importers.repairs.rereading import open_again, standard_formats

CAUSES = {
    "swallowed": _("A stray quote made other rows part of it."),
    "hidden": _("Its row is hidden in the workbook."),
    "excluded": _("Its source marks it as deleted or withdrawn."),
    "picture": _("It shows a picture that its source restricts."),
    "private": _("It shows an unrecognised or hidden field, or a sensitive place."),
    "rights": _("Its rights are not as its source states them."),
    "years": _("Its years are not those of its source's coded dates."),
    "lines": _("It has a line that its source keeps back, or that was misread."),
}


class Fault(NamedTuple):
    entry: Entry
    # A key of CAUSES.
    cause: str
    # Why its row would be held back today.
    problems: Sequence[Problem] = ()
    # The rows of its file that were swallowed. Only a file's first fault has them.
    swallowed: Sequence[Row] = ()


def misread_rows(project: Project, last_batch: int, mapping: Mapping) -> Iterator[Fault]:
    """The records of earlier files whose rows would be held back today."""
    mapper = Mapper(mapping)
    earlier = _public(project).filter(published_row__file__batch__lte=last_batch)
    hidden = earlier.filter(published_row__stored_cells__contains='"@hidden"')
    for entry, row, _content in _each(hidden):
        problems = checked(mapper.map(row.tree, row.file.format), mapper)
        if held := [each for each in problems if each.code == "hidden-row" and each.is_error]:
            yield Fault(entry, "hidden", held)
    broken = earlier.filter(
        published_row__file__format="csv", published_row__stored_cells__contains=r"\n"
    )
    files = broken.values("published_row__file")
    for file in SourceFile.objects.filter(id__in=files).select_related("batch__upload"):
        # Without its upload, a true cell of several lines cannot be told from swallowed rows.
        with suppress(Refused):
            yield from _swallowing(file, broken.filter(published_row__file=file), mapper)


def mismapped_rows(project: Project, live: Mapping, mended: Mapping) -> Iterator[Fault]:
    """The records that mapping their kept rows again, with `mended`, would put right."""
    old, new, images = Mapper(live), Mapper(mended), ImageFinder(project)
    is_changed, formats = live != mended, standard_formats()
    of_dspace = Q(published_row__stored_cells__contains='["dc.')
    of_standards = Q(published_row__file__format__in=formats) | of_dspace
    suspects = _public(project).filter(Q() if is_changed else of_standards)
    for entry, row, public in _each(suspects):
        mapped = new.map(row.tree, row.file.format)
        is_withheld = any(each.code == "withheld-picture" for each in mapped.problems)
        is_standard = row.file.format in formats or '["dc.' in row.stored_cells
        if mapped.excluded_by:
            yield Fault(entry, "excluded")
        elif is_withheld and _files(public) > _files(map_row(new, row, images).content):
            yield Fault(entry, "picture")
        elif not is_standard:
            before = old.map(row.tree, row.file.format)
            if (before.content, before.problems) != (mapped.content, mapped.problems):
                yield Fault(entry, "private")
        elif set(public.values_of("rights")) != set(mapped.content.values_of("rights")):
            yield Fault(entry, "rights")
        elif public.years != mapped.content.years:
            yield Fault(entry, "years")
        elif not set(public.lines) <= set(mapped.content.lines):
            yield Fault(entry, "lines")


def _files(content: Content) -> int:
    return len(content.images) + len(dict(content.extras).get("media", ()))


def _public(project: Project) -> QuerySet[Entry]:
    holdings = Holding.objects.filter(record__project=project)
    return Entry.objects.filter(id__in=holdings.values("entry"), version__isnull=False)


def _each(entries: QuerySet[Entry]) -> Iterator[tuple[Entry, SourceRow, Content]]:
    """Each public entry, with the row that it was made from and what it shows."""
    for ids in bulk.chunks(sorted(entries.values_list("id", flat=True)), CHUNK):
        some = Entry.objects.filter(id__in=ids).select_related("record", "published_row")
        some = some.prefetch_related("published_row__file__batch__upload").order_by("id")
        contents = contents_of([entry.version_id or 0 for entry in some])
        for entry in some:
            assert entry.published_row
            yield entry, entry.published_row, contents[entry.version_id or 0]


def _swallowing(file: SourceFile, entries: QuerySet[Entry], mapper: Mapper) -> Iterator[Fault]:
    """The entries whose cell of several lines is really rows that a stray quote swallowed."""
    keys = Entry.objects.filter(batch=file.batch_id, row__file=file).values_list("record__key")
    known = {key for (key,) in keys}
    suspects = set(entries.values_list("record__key", flat=True))
    problems, rows = [], []
    with open_again(file) as source:
        for row in source.rows:
            key = mapper.key_of(row.tree, file.format)
            if row.problem:
                problems.append(Problem("malformed-row", detail=row.problem))
            elif key in suspects and any("\n" in value for _field, value in row.cells):
                suspects.remove(key)
            elif key and (key in suspects or key not in known):
                rows.append(row)
    for entry, kept, _content in _each(entries) if problems else ():
        is_broken = entry.record and entry.record.key in suspects
        cells = layers_of(kept).source.cells if is_broken else []
        if any("\n" in value and field in file.fields for field, value in cells):
            yield Fault(entry, "swallowed", problems[:1], rows)
            rows = []
