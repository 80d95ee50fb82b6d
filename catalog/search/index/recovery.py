"""Gives readers an index that agrees with the database, and repairs one that does not."""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from django.conf import settings
from django.db import connection
from django.db.models import Max, Min

from catalog.search.clauses import Between, Clause, Combined, Terms
from catalog.search.engines.base import Hits, IndexPosition, Request, Snapshot
from catalog.search.engines.configured import engine
from catalog.search.errors import Damaged, NoIndex, TooComplex, Unavailable
from catalog.search.facets.base import JOINT, SPELLING, spelling_term
from catalog.search.index import sync
from catalog.support.locks import PUBLISHER, Busy, lock

_SPELLINGS_TRIED = 5
_MOST_REMEMBERED = 4096

T = TypeVar("T")

logger = logging.getLogger(__name__)

# More records than this are indexed in the background, not while a reader waits.
REPAIRED_AT_ONCE = 50_000
# How long readers wait for a publisher's index commit, counted from when this process saw the lag.
TIMEOUT_SECONDS = 3.0
_TIMEOUTS_FOR_A_REBUILD = 6
# Solr commits twice and opens new searchers each time, which a crowd slows.
_TIMEOUTS_FOR_SOLR = 5
_SECONDS_BETWEEN_FAILED_REPAIRS = 30.0
_OUTDATED_LISTED = 50_000

_remembered: dict[Hashable, Any] = {}
_lag_seen: dict[IndexPosition, float] = {}
_repair_failed: dict[IndexPosition, float] = {}


@dataclass(frozen=True, slots=True)
class Reader:
    """Reads an index, leaving out the `outdated` records, which changed after it was written."""

    snapshot: Snapshot
    outdated: Clause | None = None

    def search(self, request: Request) -> Hits:
        if self.outdated:
            request = replace(request, clause=Combined((request.clause,), (), (self.outdated,)))
        return self.snapshot.search(request)

    def remembered(self, question: Hashable, ask: Callable[[], T]) -> T:
        """Calls `ask`, and keeps its answer to this question until the catalogue changes."""
        key = self.snapshot.position, self.outdated, question
        answer: T | None = _remembered.get(key)
        if answer is None:
            if len(_remembered) >= _MOST_REMEMBERED:
                _remembered.clear()
            answer = _remembered[key] = ask()
        return answer

    def similar(self, traits: Sequence[tuple[str, str]], but: Clause, limit: int) -> list[int]:
        among = Combined(must_not=(but, self.outdated) if self.outdated else (but,))
        return self.snapshot.similar(traits, among, limit) if traits else []

    def commonest_spellings(self, wanted: Sequence[tuple[str, str]]) -> dict[tuple[str, str], str]:
        """The commonest spelling of each (facet, key) that some public record has."""
        prefixes = [spelling_term(key, facet) for facet, key in wanted]
        commonest = {}
        found = self.snapshot.spellings(prefixes, _SPELLINGS_TRIED)
        for (facet, key), terms in zip(wanted, found, strict=True):
            # A lone spelling must be that of the records which were counted.
            term = terms[0] if len(terms) == 1 else next(iter(self.public(terms)), key)
            commonest[facet, key] = term.rpartition(JOINT)[2]
        return commonest

    def public(self, terms: Iterable[str]) -> Iterable[str]:
        """The terms that a public record has. An index keeps removed terms until it merges."""
        return (term for term in terms if self.search(Request(Terms(SPELLING, (term,)))).total)


def read(ask: Callable[[Reader], T]) -> T:
    """Calls `ask` with an index that agrees with the database. Raises Unavailable."""
    latest = sync.latest_position()
    for _attempt in range(3):
        answer = _answer(ask, latest)
        # Otherwise a publish came between the index's answer and the records read for it.
        if latest == (latest := sync.latest_position()):
            break
    return answer


def read_if_available(ask: Callable[[Reader], T]) -> T | None:
    """Like `read`, for extras that a page can do without: it neither waits, repairs nor fails."""
    latest = sync.latest_position()
    with suppress(Unavailable, TooComplex):
        return ask(_reader(latest, expected=latest))
    return None


def _repair_in_background(damaged: bool) -> None:
    def work() -> None:
        try:
            with suppress(Busy), lock(PUBLISHER, wait=False):
                _repair_now(sync.latest_position(), damaged)
        finally:
            connection.close()

    threading.Thread(target=work, name="index-repair", daemon=True).start()


def _answer(ask: Callable[[Reader], T], latest: IndexPosition) -> T:
    # Usually nothing has changed since the last search, which spares Solr a request.
    with suppress(NoIndex):
        if (snapshot := engine().snapshot(expected=latest)).position == latest:
            _lag_seen.pop(latest, None)
            return ask(Reader(snapshot))
    try:
        return ask(_reader_after_waiting(latest))
    except Damaged:
        _repair(latest, damaged=True)
        return ask(_reader(latest))


def _reader_after_waiting(latest: IndexPosition) -> Reader:
    """Waits for the index to be repaired or committed, and after the timeout reads it as it is."""
    while True:
        timeout = TIMEOUT_SECONDS
        try:
            if (snapshot := engine().snapshot()).position == latest:
                _lag_seen.pop(latest, None)
                return Reader(snapshot)
            timeout *= _TIMEOUTS_FOR_SOLR if settings.SOLR_URL else 1
        except NoIndex:
            # There is nothing else to answer from, and a small index is soon built.
            timeout *= 1 if _is_long_work(damaged=True) else _TIMEOUTS_FOR_A_REBUILD
        if _repair(latest) or sync.latest_position() != latest or _seconds_behind(latest) > timeout:
            return _reader(sync.latest_position())
        # A crowd that kept asking would slow the commit that it waits for.
        time.sleep(0.05 + min(_seconds_behind(latest) / 4, 0.5))


def _seconds_behind(latest: IndexPosition) -> float:
    return time.monotonic() - _lag_seen.setdefault(latest, time.monotonic())


def _reader(latest: IndexPosition, expected: IndexPosition | None = None) -> Reader:
    snapshot = engine().snapshot(expected)
    if snapshot.position == latest:
        return Reader(snapshot)
    if not sync.is_in_history(snapshot.position):
        raise NoIndex
    return Reader(snapshot, _outdated(snapshot.position))


def _outdated(position: IndexPosition) -> Clause | None:
    """A clause for the records that changed after this position."""
    changed = sync.changed_since(position)
    numbers = tuple(changed.values_list("id", flat=True)[: _OUTDATED_LISTED + 1])
    if len(numbers) <= _OUTDATED_LISTED:
        return Terms("number", numbers) if numbers else None
    # Leaves out a few more than need be, for a moment.
    return Between("number", **changed.aggregate(least=Min("id"), most=Max("id")))


def _repair(latest: IndexPosition, *, damaged: bool = False) -> bool:
    """Repairs the index, or starts to. Returns False if someone else is writing it."""
    failed = _repair_failed.get(latest)
    if failed and time.monotonic() - failed < _SECONDS_BETWEEN_FAILED_REPAIRS:
        return True
    try:
        with lock(PUBLISHER, wait=False):
            if not _is_long_work(damaged):
                _repair_now(latest, damaged)
                return True
    except Busy:
        return False
    _repair_in_background(damaged)
    return True


def _is_long_work(damaged: bool) -> bool:
    since = IndexPosition()
    with suppress(NoIndex):
        if not damaged and sync.is_in_history(position := engine().snapshot().position):
            since = position
    return sync.changed_since(since)[REPAIRED_AT_ONCE:].exists()


def _repair_now(latest: IndexPosition, damaged: bool) -> None:
    try:
        if damaged and not engine().is_intact():
            sync.rebuild()
        sync.catch_up()
    except (Unavailable, OSError):
        _repair_failed[latest] = time.monotonic()
        logger.exception("The search index could not be repaired")
