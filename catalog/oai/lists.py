"""Pages of records, in the order in which they last changed.

A record that changes during a harvest moves to the end of the list, so none is missed.
"""

import re
import zlib
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple, Self

from django.db.models import Max, Min

from catalog.models import Change, Project, Record, RecordQuerySet
from catalog.oai.arguments import ProtocolError, time_span
from catalog.support import bulk

PAGE_SIZE = 500
# A page ends early, at the record that takes it past this many characters.
PAGE_CHARACTERS = 5_000_000
_CHUNK = 100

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


# A function that returns the XML of each row.
Write = Callable[[list[Row]], list[str]]


class Page(NamedTuple):
    entries: list[str]
    size: int
    following: Position | None


def rows_of(records: RecordQuerySet, limit: int) -> list[Row]:
    columns = ("id", "project", "key", "change", "datestamp", "version")
    return list(map(Row._make, records.order_by("change", "id").values_list(*columns)[:limit]))


def page_at(position: Position, write: Write) -> Page:
    records, first, last = _selected(position)
    change, number = max((position.change, position.number), (first, 0))
    # Two queries, each of which starts right at its place in an index.
    rows = rows_of(records.filter(change=change, id__gt=number), PAGE_SIZE + 1)
    if len(rows) <= PAGE_SIZE:
        later = records.filter(change__gt=change, change__lte=last)
        rows += rows_of(later, PAGE_SIZE + 1 - len(rows))
    if not rows:
        raise ProtocolError("noRecordsMatch", "No record matches.")
    entries = _as_many_as_fit(rows[:PAGE_SIZE], write)
    sent = position.cursor + len(entries)
    if len(entries) == len(rows):
        return Page(entries, sent, None)
    listed = records.filter(change__gte=first, change__lte=last)
    size = max(sent + 1, position.size or listed.count())
    end = rows[len(entries) - 1]
    following = position._replace(change=end.change, number=end.number, cursor=sent, size=size)
    return Page(entries, size, following)


def _as_many_as_fit(rows: list[Row], write: Write) -> list[str]:
    entries, characters = [], 0
    for chunk in bulk.chunks(rows, _CHUNK):
        for entry in write(chunk):
            entries.append(entry)
            if (characters := characters + len(entry)) > PAGE_CHARACTERS:
                return entries
    return entries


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
