"""The only way in which public records change: under one lock, with their links and the index."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from catalog.links.updating import LINKS_FORMAT, Linker, reindex
from catalog.models import Change, Record
from catalog.search.index.sync import catch_up_or_leave_for_later, following
from catalog.support.locks import PUBLISHER, Busy, lock
from catalog.support.progress import Progress, silent


@contextmanager
def changing(progress: Progress = silent) -> Iterator[Change]:
    """Runs the body as the only publisher, in one transaction.

    The body points records at versions, and gives each of them the change's id and datestamp. Or
    it edits what lies beside the records, and names those affected to `catalog.links.updating`.
    """
    with lock(PUBLISHER), following(progress) as prepare_index, _new_change() as change:
        yield change
        linker = Linker(change, Record.objects.filter(change=change))
        prepare_index(linker)
        # The index shares its reading of the records with the linker, unless it has failed.
        linker.finish(progress)


def link_all(progress: Progress = silent) -> None:
    """Links every record afresh. The index follows afterwards, since it may need rebuilding."""
    with lock(PUBLISHER):
        with _new_change() as change:
            records = Record.objects.ever_published()
            Linker(change, records).finish(progress)
            reindex(change, records.values_list("id", flat=True).iterator())
            change.links_format = LINKS_FORMAT
            change.save()
        catch_up_or_leave_for_later(progress)


def links_format() -> int:
    """The format by which the records stand linked."""
    latest = Change.objects.filter(datestamp__isnull=False).order_by("id").last()
    return latest.links_format if latest else LINKS_FORMAT


@contextmanager
def _new_change() -> Iterator[Change]:
    Change.objects.filter(datestamp=None).delete()
    # Committed before the datestamp is taken, so that a harvester who cannot see this change yet
    # is told a time no later than its datestamp.
    change = Change.objects.create(started=timezone.now(), links_format=links_format())
    with transaction.atomic():
        change.datestamp = _next_datestamp()
        change.save()
        yield change


def seen_until() -> datetime:
    """A time such that any change which readers cannot see yet will be stamped no earlier."""
    now = timezone.now()
    if running := Change.objects.filter(datestamp=None).order_by("id").first():
        # If the lock is free, the change has just ended, or was killed.
        with suppress(Busy), lock(PUBLISHER, wait=False):
            return now
        return min(now, running.started)
    return now


def _next_datestamp() -> datetime:
    now = timezone.now().replace(microsecond=0)
    latest: datetime | None = Change.objects.aggregate(latest=Max("datestamp"))["latest"]
    return max(now, latest or now)
