"""Pages of records, in the order in which they last changed.

A record that changes during a harvest moves to the end of the list, so none is missed.
"""

import re
import zlib
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import NamedTuple, Self

from django.db.models import Max, Min

from catalog.formats.xml_text import tag
from catalog.models import Change, Project, Record, RecordQuerySet
from catalog.oai.arguments import ProtocolError, time_span

PAGE_SIZE = 500
# A page ends early, at the record that takes it past this many characters.
PAGE_CHARACTERS = 5_000_000

_TOKEN = re.compile(
    r"([\w-]*),([0-9TZ:-]*),([0-9TZ:-]*)((?:,[0-9]{1,15}){4}),([0-9a-f]{8})", re.ASCII
)


class Position(NamedTuple):
    """The filters of a list and the place reached in it. The resumption token holds all of it, so
    the server keeps no state."""

    set: str = ""
    start: str = ""
    end: str = ""
    change: int = 0
    number: int = 0
    cursor: int = 0
    size: int = 0

    @property
    def token(self) -> str:
        text = ",".join(map(str, self))
        return f"{text},{zlib.crc32(text.encode()):08x}"

    @classmethod
    def of_token(cls, token: str) -> Self:
        if found := _TOKEN.fullmatch(token):
            position = cls(found[1], found[2], found[3], *map(int, found[4].split(",")[1:]))
            if position.token == token:
                return position
        raise ProtocolError("badResumptionToken", "This is no token that the repository gave.")


class Row(NamedTuple):
    number: int
    project: int
    key: str
    change: int
    updated: datetime
    # None if the record is withdrawn.
    version: int | None


def rows_of(records: RecordQuerySet, limit: int) -> list[Row]:
    columns = ("id", "project", "key", "change", "datestamp", "version")
    return list(map(Row._make, records.order_by("change", "id").values_list(*columns)[:limit]))


def page_at(position: Position, write: Callable[[list[Row]], Iterator[str]]) -> str:
    """The XML of one page, with its resumption token. `write` yields the XML of each row."""
    records, first, last = _selected(position)
    change, number = max((position.change, position.number), (first, 0))
    # Two queries, each of which starts right at its place in an index.
    rows = rows_of(records.filter(change=change, id__gt=number), PAGE_SIZE + 1)
    if len(rows) <= PAGE_SIZE:
        later = records.filter(change__gt=change, change__lte=last)
        rows += rows_of(later, PAGE_SIZE + 1 - len(rows))
    if not rows:
        raise ProtocolError("noRecordsMatch", "No record matches.")
    page, length = [], 0
    for entry in write(rows[:PAGE_SIZE]):
        page.append(entry)
        if (length := length + len(entry)) > PAGE_CHARACTERS:
            break
    size = cursor = position.cursor + len(page)
    token = ""
    if len(page) < len(rows):
        listed = records.filter(change__gte=first, change__lte=last)
        size, end = max(cursor + 1, position.size or listed.count()), rows[len(page) - 1]
        token = Position(*position[:3], end.change, end.number, cursor, size).token
    if token or position.cursor or len(page) == PAGE_SIZE:
        place = {"completeListSize": str(size), "cursor": str(position.cursor)}
        page.append(tag("resumptionToken", token, **place))
    return "".join(page)


def _selected(position: Position) -> tuple[RecordQuerySet, int, int]:
    """The records of the requested set, and the first and last change within the dates."""
    start, end = time_span(position.start, position.end)
    changes = Change.objects.filter(datestamp__isnull=False)
    changes = changes.filter(datestamp__gte=start) if start else changes
    changes = changes.filter(datestamp__lte=end) if end else changes
    span = changes.aggregate(first=Min("id"), last=Max("id"))
    project = Project.objects.filter(slug=position.set).first() if position.set else None
    if span["first"] is None or (position.set and not project):
        raise ProtocolError("noRecordsMatch", "No record matches.")
    records = Record.objects.filter(project=project) if project else Record.objects.all()
    return records, span["first"], span["last"]
