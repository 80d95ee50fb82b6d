"""Keeps the index in step with the database, which is the truth."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from heapq import merge
from itertools import groupby
from typing import NamedTuple
from uuid import UUID

from django.db import connection
from django.db.models import QuerySet

from catalog.links.updating import Linker
from catalog.models import Change, Record, Relinked
from catalog.records.items import CHUNK
from catalog.search.engines.base import IndexPosition, Writer
from catalog.search.engines.configured import engine
from catalog.search.errors import NoIndex, Unavailable
from catalog.search.index.feeding import feed, feed_and_link
from catalog.support.locks import PUBLISHER, lock
from catalog.support.progress import Progress, silent

logger = logging.getLogger(__name__)


class Difference(NamedTuple):
    """A record's version in the database and in the index. None where it is absent."""

    number: int
    stored: int | None
    indexed: int | None


def latest_position() -> IndexPosition:
    """The database's last published change. It is plain SQL, since every search asks twice."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT id, token FROM catalog_change WHERE datestamp IS NOT NULL "
            "ORDER BY id DESC LIMIT 1"
        )
        found = cursor.fetchone()
    return IndexPosition(found[0], UUID(str(found[1])).hex) if found else IndexPosition()


def is_in_history(position: IndexPosition) -> bool:
    """False for an index of another database, or of this one before it was restored."""
    return (
        position == IndexPosition()
        or Change.objects.filter(pk=position.change, token=position.token).exists()
    )


def changed_since(position: IndexPosition) -> QuerySet[Record]:
    """The records that have changed, or whose links have, after this position."""
    changed = Record.objects.filter(change__gt=position.change)
    relinked = Relinked.objects.filter(change__gt=position.change).values("record")
    if not relinked.exists():
        return changed
    return Record.objects.filter(pk__in=changed.values("pk").union(relinked))


def rebuild(progress: Progress = silent) -> None:
    """Builds a new index beside the live one, then swaps them."""
    with lock(PUBLISHER), engine().writer(afresh=True) as writer:
        feed(writer, Record.objects.public(), progress, replacing=False)
        writer.commit(latest_position())


def rebuild_or_leave_for_later(progress: Progress) -> None:
    with _logging_failure():
        rebuild(progress)


def catch_up(progress: Progress = silent) -> None:
    """Repairs an index that is missing, damaged or behind. Does nothing to a current one."""
    with lock(PUBLISHER):
        try:
            position, latest = engine().snapshot().position, latest_position()
            if not is_in_history(position):
                raise NoIndex
            if position != latest:
                with engine().writer() as writer:
                    feed(writer, changed_since(position), progress)
                    writer.commit(latest)
        except NoIndex:
            rebuild(progress)


def catch_up_or_leave_for_later(progress: Progress) -> None:
    with _logging_failure():
        catch_up(progress)


def repair(progress: Progress = silent) -> None:
    """Like `catch_up`, but also reads the whole index for damage that no search has met yet."""
    catch_up(progress)
    if not engine().is_intact():
        rebuild(progress)


@contextmanager
def following(progress: Progress) -> Iterator[Callable[[Linker], None]]:
    """Indexes a publisher's change. It gives a function to call at the end of the transaction.

    The engine is fed before the database commits, so that it lags only for the moment of its own
    commit. No failure of the index fails the publish: the index catches up later.
    """
    with ExitStack() as stack:
        prepared: list[tuple[Writer, IndexPosition]] = []

        def prepare(linker: Linker) -> None:
            change = linker.change
            if is_current:
                with _logging_failure():
                    writer = stack.enter_context(engine().writer())
                    feed_and_link(writer, linker, progress)
                    prepared.append((writer, IndexPosition(change.pk, change.token.hex)))

        is_current = False
        with _logging_failure():
            catch_up(progress)
            is_current = True
        yield prepare
        with _logging_failure():
            for writer, position in prepared:
                writer.commit(position)
            stack.close()
    catch_up_or_leave_for_later(progress)


def differences() -> Iterator[Difference]:
    """The records whose version differs between database and index. Hold the publisher's lock."""
    public = Record.objects.public().order_by("id").values_list("id", "version")
    stored = ((number, "stored", version) for number, version in public.iterator(CHUNK))
    indexed = ((number, "indexed", version) for number, version in engine().snapshot().versions())
    for number, group in groupby(merge(stored, indexed), key=lambda each: each[0]):
        found = [each[1:] for each in group]
        versions = dict(found)
        if len(found) != 2 or versions.get("stored") != versions.get("indexed"):
            yield Difference(number, versions.get("stored"), versions.get("indexed"))


@contextmanager
def _logging_failure() -> Iterator[None]:
    try:
        yield
    except (Unavailable, OSError) as error:
        logger.warning(
            "The search index is behind, and will catch up: %r", error.__cause__ or error
        )
