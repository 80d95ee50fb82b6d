"""Reads records out of the database, whole, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet

from catalog.content import Content, Line
from catalog.models import Project, Record, ValueLine, Version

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


def contents_of(version_ids: Collection[int]) -> dict[int, Content]:
    lines: dict[int, list[Line]] = defaultdict(list)
    stored = ValueLine.objects.filter(version_id__in=version_ids).order_by("version", "position")
    for version, element, label, value in stored.values_list(
        "version", "element", "label", "value"
    ):
        lines[version].append(Line(element, label, value))
    versions = Version.objects.filter(id__in=version_ids).values_list(
        "id", "link", "images", "themes", "year_from", "year_to"
    )
    return {
        version: Content(
            tuple(lines[version]),
            link,
            tuple(images),
            tuple(themes),
            None if first is None or last is None else (first, last),
        )
        for version, link, images, themes, first, last in versions
    }


def items_of(records: QuerySet[Record]) -> list[Item]:
    """The public ones among at most a few thousand records, in the order given."""
    rows = list(records.values_list("id", "project", "key", "datestamp", "version"))
    contents = contents_of([row[-1] for row in rows if row[-1] is not None])
    projects = Project.objects.in_bulk({row[1] for row in rows})
    return [
        Item(number, projects[project], key, updated, contents[version])
        for number, project, key, updated, version in rows
        if version is not None and updated is not None
    ]


def items_numbered(numbers: Sequence[int]) -> list[Item]:
    found = {item.number: item for item in items_of(Record.objects.filter(id__in=numbers))}
    return [found[number] for number in numbers if number in found]


def stream_items(records: QuerySet[Record]) -> Iterator[Item]:
    """The public ones among any number of records, by number, in constant memory."""
    chunk: list[int] = []
    numbers = records.filter(version__isnull=False).order_by("id").values_list("id", flat=True)
    for number in numbers.iterator(CHUNK):
        chunk.append(number)
        if len(chunk) == CHUNK:
            yield from items_numbered(chunk)
            chunk = []
    yield from items_numbered(chunk)
