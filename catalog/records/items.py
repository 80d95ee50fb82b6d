"""Reads records out of the database, whole, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import msgspec
from django.db.models import QuerySet

from catalog.content import Content, Line, as_line
from catalog.models import Project, Record
from catalog.support import bulk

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
        return f"/item/{self.number}/"


_LINES = """
    SELECT version_id, element, label, value FROM catalog_valueline
    WHERE version_id {among} ORDER BY version_id, position
"""
_VERSIONS = """
    SELECT id, link, CAST(images AS text), CAST(themes AS text), year_from, year_to
    FROM catalog_version WHERE id {among}
"""
_RECORDS = """
    SELECT id, project_id, key, datestamp, version_id FROM catalog_record
    WHERE id {among} AND version_id IS NOT NULL
"""
_PROJECTS = """
    SELECT id, slug, name, institution, describes, CAST(element_order AS text)
    FROM catalog_project WHERE id {among}
"""
_texts = msgspec.json.Decoder(tuple[str, ...]).decode


def contents_of(version_ids: Collection[int]) -> dict[int, Content]:
    lines: dict[int, list[Line]] = defaultdict(list)
    for row in bulk.select_among(_LINES, version_ids):
        lines[row[0]].append(as_line(row[1:]))
    return {
        version: Content(
            tuple(lines[version]),
            link,
            _texts(images),
            _texts(themes),
            None if first is None or last is None else (first, last),
        )
        for version, link, images, themes, first, last in bulk.select_among(_VERSIONS, version_ids)
    }


def items_numbered(numbers: Sequence[int]) -> list[Item]:
    """The public ones among at most a few thousand records, in the order given."""
    if not (rows := bulk.select_among(_RECORDS, numbers)):
        return []
    contents = contents_of([row[-1] for row in rows])
    projects = _projects({row[1] for row in rows})
    # SQLite gives UTC with no zone.
    found = {
        number: Item(number, projects[project], key, stamp.replace(tzinfo=UTC), contents[version])
        for number, project, key, stamp, version in rows
    }
    return [found[number] for number in numbers if number in found]


def _projects(ids: Collection[int]) -> dict[int, Project]:
    rows = bulk.select_among(_PROJECTS, ids)
    return {
        row[0]: Project.from_db("default", (), (*row[:-1], list(_texts(row[-1])))) for row in rows
    }


def stream_items(records: QuerySet[Record]) -> Iterator[Item]:
    """The public ones among any number of records, by number, in constant memory."""
    numbers = records.filter(version__isnull=False).order_by("id").values_list("id", flat=True)
    for some in bulk.chunks(numbers.iterator(CHUNK), CHUNK):
        yield from items_numbered(some)
