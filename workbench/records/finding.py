"""Finds a tab's records in order of number, in short steps, until it has enough or times out.

A page starts after a record number, so a late page costs no more than the first.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from django.db import connection
from django.db.models import Q
from django.db.models.expressions import RawSQL

from catalog.models import Project, Record
from catalog.search.errors import TooComplex, Unavailable
from catalog.support import bulk
from catalog.text import fold, tokens_of
from importers.models import Holding, Outcome
from workbench.records import candidates
from workbench.records.candidates import Candidates, Numbers, unindexed
from workbench.records.tabs import Tab

PAGE_TIMEOUT_SECONDS = 0.8
COUNT_TIMEOUT_SECONDS = 0.25
NUMBERS_PER_STEP = 2_500
RANGE_PER_STEP = 20_000
_NOT_PUBLIC = (Outcome.HELD, Outcome.WITHDRAWN, Outcome.EXCLUDED, Outcome.DROPPED)

# Each step is a condition that picks holdings to check, and the last record number that it covers.
_Steps = Iterator[tuple[Q, int]]


class Found(NamedTuple):
    numbers: list[int]
    # The last record number that was checked, or None if the search came to the end.
    reached: int | None


def matches(folded: str, title: str, key: str | None) -> bool:
    """Whether a record's title or key contains the text, which must be folded already."""
    return folded in fold(title) or folded in fold(key or "")


def find(project: Project, tab: Tab, text: str, after: int, needed: int, wanted: int) -> Found:
    """Finds up to `wanted` records. Those past `needed` only serve the count, and get less time."""
    start, folded = time.monotonic(), fold(text)
    own = Holding.objects.alias(owner=unindexed("record__project")).filter(owner=project.pk)
    rows = own.filter(tab.condition).order_by("record_id")
    numbers: list[int] = []
    reached = None
    for scope, end in _steps(Candidates(project), tab, text, after):
        allowed = PAGE_TIMEOUT_SECONDS if len(numbers) < needed else COUNT_TIMEOUT_SECONDS
        if reached and time.monotonic() - start > allowed:
            return Found(numbers, reached)
        if folded:
            named = rows.filter(scope).values_list("record", "entry__title", "record__key")
            numbers += [number for number, title, key in named if matches(folded, title, key)]
        else:
            numbers += rows.filter(scope).values_list("record", flat=True)[: wanted - len(numbers)]
        if len(numbers) >= wanted:
            return Found(numbers[:wanted], numbers[wanted - 1])
        reached = end
    return Found(numbers, None)


def _steps(among: Candidates, tab: Tab, text: str, after: int) -> _Steps:
    """Takes the cheapest way: a few candidates, else the search index, else a scan by number."""
    if (few := tab.candidates(among)) is not None or (few := among.all()) is not None:
        yield from _by_numbers(few, after)
        return
    if tokens_of(text) or (tab.lacks_picture and not text):
        others: Numbers = set() if tab.is_public else among.with_outcome(*_NOT_PUBLIC)
        if others is not None:
            # If the index fails, the scan below goes on from where it stopped.
            with suppress(Unavailable, TooComplex):
                for scope, end in _by_index(among, tab, text, after, others):
                    yield scope, end
                    after = end
                return
    first = Record.objects.values_list("id", flat=True).first() or 1
    for start in range(max(after, first - 1), _last_number(), RANGE_PER_STEP):
        end = start + RANGE_PER_STEP
        yield Q(record__gt=start, record__lte=end), end


def _by_index(among: Candidates, tab: Tab, text: str, after: int, others: set[int]) -> _Steps:
    end, last = after, _last_number()
    while end < last:
        titled = among.indexed(text, tab.lacks_picture, after)
        # A full window says nothing of the numbers beyond its own last.
        end = titled[-1] if len(titled) == candidates.WINDOW else last
        keyed = among.keyed(text, after, end) if text else []
        end = keyed[-1] if len(keyed) == candidates.WINDOW else end
        yield from _by_numbers({each for each in (*titled, *keyed, *others) if each <= end}, after)
        after = end


def _last_number() -> int:
    return Record.objects.values_list("id", flat=True).last() or 0


def _by_numbers(numbers: set[int], after: int) -> _Steps:
    for chunk in bulk.chunks(sorted(each for each in numbers if each > after), NUMBERS_PER_STEP):
        yield Q(record__in=_as_subquery(chunk)), chunk[-1]


def _as_subquery(numbers: list[int]) -> RawSQL:
    """The numbers as one parameter. The ORM spends longer on a list than the database does."""
    if connection.vendor == "postgresql":
        return RawSQL("SELECT unnest(%s::bigint[])", [numbers])
    return RawSQL("SELECT value FROM json_each(%s)", [bulk.as_json(numbers)])
