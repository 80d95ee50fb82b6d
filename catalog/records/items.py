"""Reads records out of the database, whole, in a fixed number of queries."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import msgspec
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest

from catalog.content import Content, Line
from catalog.models import Project, Record
from catalog.records.borrowed_titles import with_borrowed_titles
from catalog.records.properties import EXTRAS, PropertyValues
from catalog.support import bulk
from catalog.themes.site import site_tree
from catalog.themes.tree import Tree

CHUNK = 2000


@dataclass(frozen=True, slots=True)
class Item:
    """A record as pages and exports show it: a published one, or a staged one in a preview."""

    number: int
    project: Project
    key: str
    updated: datetime
    content: Content

    @property
    def path(self) -> str:
        """The record's page, written out since Django's `reverse` would slow exports."""
        return f"/item/{self.number}/"

    def image_path(self, name: str) -> str:
        return f"{self.path}images/{name}"

    def media_path(self, name: str) -> str:
        return f"{self.path}media/{name}"

    @property
    def properties(self) -> PropertyValues:
        return PropertyValues(self.content)


_VERSION_COLUMNS = """
    v.id, COALESCE(p.lines, '[]'), v.link, CAST(v.images AS text), CAST(v.themes AS text),
    v.year_from, v.year_to, CAST(v.extras AS text)
"""
_VERSIONS = f"""
    SELECT {_VERSION_COLUMNS}
    FROM catalog_version v LEFT JOIN catalog_packedlines p ON p.id = v.id WHERE v.id {{among}}
"""
_RECORDS = f"""
    SELECT r.id, r.project_id, r.key, r.datestamp, {_VERSION_COLUMNS}
    FROM catalog_record r JOIN catalog_version v ON v.id = r.version_id
    LEFT JOIN catalog_packedlines p ON p.id = v.id WHERE r.id {{among}}
"""
_texts = msgspec.json.Decoder(tuple[str, ...]).decode
_lines = msgspec.json.Decoder(tuple[Line | None, ...]).decode

# A version as the database gives it.
VersionRow = tuple[int, str, str, str, str, int | None, int | None, str | None]


def contents_of(version_ids: Collection[int]) -> dict[int, Content]:
    return contents_in(version_rows(version_ids))


def version_rows(ids: Collection[int]) -> list[VersionRow]:
    return bulk.select_among(_VERSIONS, ids)


def contents_in(rows: Iterable[VersionRow]) -> dict[int, Content]:
    return {
        version: Content(
            tuple(filter(None, _lines(lines))),
            link,
            _texts(images),
            _texts(themes),
            None if first is None or last is None else (first, last),
            _extras(extras) if extras else (),
        )
        for version, lines, link, images, themes, first, last, extras in rows
    }


def as_filed(contents: dict[int, Content]) -> dict[int, Content]:
    """The contents, with their themes where the site's moves have filed them."""
    if not any(each.themes for each in contents.values()):
        return contents
    tree = site_tree()
    return {version: tree.filed(each) for version, each in contents.items()}


def filed_rows(rows: Iterable[VersionRow], tree: Tree) -> Iterator[VersionRow]:
    """The same for versions that a worker, which has no database, is to read."""
    for row in rows:
        stored = _texts(row[4]) if tree.has_moves else ()
        filed = tree.filed_paths(stored)
        yield row if filed == stored else (*row[:4], bulk.as_json(filed), *row[5:])


def _extras(text: str) -> tuple[tuple[str, Any], ...]:
    stored = msgspec.json.decode(text)
    return tuple(
        (name, msgspec.convert(stored[name], value_type))
        for name, value_type in EXTRAS.items()
        if name in stored
    )


def items_numbered(numbers: Sequence[int]) -> list[Item]:
    """The public records with these numbers, in the same order. Give a few thousand at most."""
    if not (rows := bulk.select_among(_RECORDS, numbers)):
        return []
    by_version = as_filed(contents_in(row[4:] for row in rows))
    contents = with_borrowed_titles({row[0]: by_version[row[4]] for row in rows})
    # Raw, since the ORM takes longer to write this query than to run it.
    ids = ", ".join({str(row[1]) for row in rows})
    wanted = Project.objects.raw(f"SELECT * FROM catalog_project WHERE id IN ({ids})")
    projects = {project.pk: project for project in wanted}
    # SQLite gives UTC with no zone.
    found = {
        number: Item(number, projects[project], key, stamp.replace(tzinfo=UTC), contents[number])
        for number, project, key, stamp, *_version in rows
    }
    return [found[number] for number in numbers if number in found]


def public_item(number: int) -> Item | None:
    return next(iter(items_numbered([number])), None)


def was_withdrawn(number: int) -> bool:
    return Record.objects.ever_published().filter(pk=number).exists()


def stream_items(records: QuerySet[Record]) -> Iterator[Item]:
    """The public records of a query, in order of number and in constant memory."""
    numbers = records.filter(version__isnull=False).order_by("id").values_list("id", flat=True)
    for some in bulk.chunks(numbers.iterator(CHUNK), CHUNK):
        yield from items_numbered(some)


def base_url(request: HttpRequest | None = None) -> str:
    """The site's public address, with no trailing slash."""
    if settings.BASE_URL:
        return str(settings.BASE_URL)
    return f"{request.scheme}://{request.get_host()}" if request else "http://127.0.0.1:8000"
