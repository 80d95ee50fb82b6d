"""Goes through a tab's records by number, in short steps, until it has enough or time is up.

A page starts after a number, so a late page costs no more than the first.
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
from workbench.listing import candidates
from workbench.listing.candidates import Candidates, Numbers, unindexed
from workbench.listing.tabs import Tab

PATIENCE_SECONDS = 0.8
_COUNTING_SECONDS = 0.25
_NUMBERS_IN_A_STEP = 2_500
_RANGE_IN_A_STEP = 20_000
_NOT_PUBLIC = (Outcome.HELD, Outcome.WITHDRAWN, Outcome.EXCLUDED, Outcome.DROPPED)

# Some holdings to look at, and the number up to which nothing else need be.
_Steps = Iterator[tuple[Q, int]]


class Found(NamedTuple):
    numbers: list[int]
    # Where to go on from, unless there is nothing more to look at.
    reached: int | None


def holds(text: str, title: str, key: str | None) -> bool:
    """`text` is folded."""
    return text in fold(title) or text in fold(key or "")


def find(project: Project, tab: Tab, text: str, after: int, needed: int, wanted: int) -> Found:
    """Those beyond the `needed` are only `wanted` for a count, and are given less time."""
    start, folded = time.monotonic(), fold(text)
    own = Holding.objects.alias(owner=unindexed("record__project")).filter(owner=project.pk)
    rows = own.filter(tab.condition).order_by("record_id")
    numbers: list[int] = []
    reached = None
    for scope, end in _steps(Candidates(project), tab, text, after):
        allowed = PATIENCE_SECONDS if len(numbers) < needed else _COUNTING_SECONDS
        if reached and time.monotonic() - start > allowed:
            return Found(numbers, reached)
        if folded:
            named = rows.filter(scope).values_list("record", "entry__title", "record__key")
            numbers += [number for number, title, key in named if holds(folded, title, key)]
        else:
            numbers += rows.filter(scope).values_list("record", flat=True)[: wanted - len(numbers)]
        if len(numbers) >= wanted:
            return Found(numbers[:wanted], numbers[wanted - 1])
        reached = end
    return Found(numbers, None)


def _steps(among: Candidates, tab: Tab, text: str, after: int) -> _Steps:
    if (few := tab.candidates(among)) is not None or (few := among.all()) is not None:
        yield from _through(few, after)
        return
    if tokens_of(text) or (tab.lacks_picture and not text):
        others: Numbers = set() if tab.is_public else among.with_outcome(*_NOT_PUBLIC)
        if others is not None:
            # Without the index, the rest is found the slow way.
            with suppress(Unavailable, TooComplex):
                for scope, end in _by_index(among, tab, text, after, others):
                    yield scope, end
                    after = end
                return
    first = Record.objects.values_list("id", flat=True).first() or 1
    for start in range(max(after, first - 1), _last_number(), _RANGE_IN_A_STEP):
        end = start + _RANGE_IN_A_STEP
        yield Q(record__gt=start, record__lte=end), end


def _by_index(among: Candidates, tab: Tab, text: str, after: int, others: set[int]) -> _Steps:
    end, last = after, _last_number()
    while end < last:
        titled = among.indexed(text, tab.lacks_picture, after)
        # A full window says nothing of the numbers beyond its own last.
        end = titled[-1] if len(titled) == candidates.WINDOW else last
        keyed = among.keyed(text, after, end) if text else []
        end = keyed[-1] if len(keyed) == candidates.WINDOW else end
        yield from _through({each for each in (*titled, *keyed, *others) if each <= end}, after)
        after = end


def _last_number() -> int:
    return Record.objects.values_list("id", flat=True).last() or 0


def _through(numbers: set[int], after: int) -> _Steps:
    for some in bulk.chunks(sorted(each for each in numbers if each > after), _NUMBERS_IN_A_STEP):
        yield Q(record__in=_as_subquery(some)), some[-1]


def _as_subquery(numbers: list[int]) -> RawSQL:
    """The ORM would spend longer on a list of them than the database does on their rows."""
    if connection.vendor == "postgresql":
        return RawSQL("SELECT unnest(%s::bigint[])", [numbers])
    return RawSQL("SELECT value FROM json_each(%s)", [bulk.as_json(numbers)])
