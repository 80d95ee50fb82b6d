"""The only way in which public records change: under one lock, together with the index."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from catalog.models import Change
from catalog.search.index.sync import following
from catalog.support.locks import PUBLISHER, Busy, lock
from catalog.support.progress import Progress, silent


@contextmanager
def changing(progress: Progress = silent) -> Iterator[Change]:
    """Runs the body as the only publisher, in one transaction.

    The body points records at versions, and gives each of them the change's id and datestamp.
    """
    with lock(PUBLISHER), following(progress) as prepare_index:
        Change.objects.filter(datestamp=None).delete()
        # Committed before the datestamp is taken, so that a harvester who cannot see this change
        # yet is told a time no later than its datestamp.
        change = Change.objects.create(started=timezone.now())
        with transaction.atomic():
            change.datestamp = _next_datestamp()
            change.save()
            yield change
            prepare_index(change)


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
