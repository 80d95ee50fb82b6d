"""Gives readers an index that agrees with the database, and mends one that does not."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from django.conf import settings
from django.db import connection
from django.db.models import Max, Min

from catalog.search.engines.base import IndexPosition
from catalog.search.engines.configured import engine
from catalog.search.errors import Damaged, NoIndex, Unavailable
from catalog.search.index import sync
from catalog.search.index.reader import Reader
from catalog.search.query.clauses import Between, Clause, Terms
from catalog.support.locks import PUBLISHER, Busy, lock

T = TypeVar("T")

logger = logging.getLogger(__name__)

# More records than this are indexed in the background, not while a reader waits.
_MENDED_AT_ONCE = 50_000
# How long readers wait for a publisher's index commit, counted from when this process saw the lag.
_PATIENCE_SECONDS = 3.0
_PATIENCE_FOR_A_REBUILD = 6
# Solr commits twice and opens new searchers each time, which a crowd slows.
_PATIENCE_FOR_SOLR = 5
_SECONDS_BETWEEN_FAILED_MENDS = 30.0
_OUTDATED_LISTED = 50_000

_lag_seen: dict[IndexPosition, float] = {}
_mend_failed: dict[IndexPosition, float] = {}


def read(ask: Callable[[Reader], T]) -> T:
    """Answers from one state of the catalogue. Raises Unavailable."""
    latest = sync.latest_position()
    for _attempt in range(3):
        answer = _answer(ask, latest)
        # Otherwise a publish came between the index's answer and the records read for it.
        if latest == (latest := sync.latest_position()):
            break
    return answer


def read_without_repair(ask: Callable[[Reader], T]) -> T:
    """For extras that a page can do without: neither waits nor mends. Raises Unavailable."""
    latest = sync.latest_position()
    return ask(_reader(latest, expected=latest))


def mend_in_background(*, damaged: bool = False) -> None:
    def work() -> None:
        try:
            with suppress(Busy), lock(PUBLISHER, wait=False):
                _mend_now(sync.latest_position(), damaged)
        finally:
            connection.close()

    threading.Thread(target=work, name="index-mender", daemon=True).start()


def _answer(ask: Callable[[Reader], T], latest: IndexPosition) -> T:
    # Usually nothing has changed since the last search, which spares Solr a request.
    with suppress(NoIndex):
        if (snapshot := engine().snapshot(expected=latest)).position == latest:
            _lag_seen.pop(latest, None)
            return ask(Reader(snapshot))
    try:
        return ask(_patient_reader(latest))
    except Damaged:
        _mend(latest, damaged=True)
        return ask(_reader(latest))


def _patient_reader(latest: IndexPosition) -> Reader:
    while True:
        patience = _PATIENCE_SECONDS
        try:
            if (snapshot := engine().snapshot()).position == latest:
                _lag_seen.pop(latest, None)
                return Reader(snapshot)
            patience *= _PATIENCE_FOR_SOLR if settings.SOLR_URL else 1
        except NoIndex:
            # There is nothing else to answer from, and a small index is soon built.
            patience *= 1 if _is_long_work(damaged=True) else _PATIENCE_FOR_A_REBUILD
        if _mend(latest) or sync.latest_position() != latest or _seconds_behind(latest) > patience:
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
    changed = sync.changed_since(position)
    numbers = tuple(changed.values_list("id", flat=True)[: _OUTDATED_LISTED + 1])
    if len(numbers) <= _OUTDATED_LISTED:
        return Terms("number", numbers) if numbers else None
    # Leaves out a few more than need be, for a moment.
    return Between("number", **changed.aggregate(least=Min("id"), most=Max("id")))


def _mend(latest: IndexPosition, *, damaged: bool = False) -> bool:
    """False if someone else is writing the index."""
    failed = _mend_failed.get(latest)
    if failed and time.monotonic() - failed < _SECONDS_BETWEEN_FAILED_MENDS:
        return True
    try:
        with lock(PUBLISHER, wait=False):
            if not _is_long_work(damaged):
                _mend_now(latest, damaged)
                return True
    except Busy:
        return False
    mend_in_background(damaged=damaged)
    return True


def _is_long_work(damaged: bool) -> bool:
    since = IndexPosition()
    with suppress(NoIndex):
        if not damaged and sync.is_in_history(position := engine().snapshot().position):
            since = position
    return sync.changed_since(since)[_MENDED_AT_ONCE:].exists()


def _mend_now(latest: IndexPosition, damaged: bool) -> None:
    try:
        if damaged and not engine().is_intact():
            sync.rebuild()
        sync.catch_up()
    except (Unavailable, OSError):
        _mend_failed[latest] = time.monotonic()
        logger.exception("The search index could not be mended")
