"""The moment from which a harvest asks for changes. An empty one asks for everything."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import dropwhile

from django.utils import timezone

from catalog.formats.json_record import utc_stamp
from catalog.models import Project
from importers.harvest.selection import Selection
from importers.models import Batch

# A repository may show a change only after its nightly indexing, under the earlier datestamp, and
# may have mistaken its own time zone for UTC.
_OVERLAP = timedelta(days=3)
_EARLIEST_YEAR = 1970


def next_start(response_date: str) -> str:
    """Where the following harvest starts, given a reply from just before the list is asked for.

    Datestamps are by the repository's clock, so that is used unless it is ahead of ours.
    """
    theirs, ours = _moment(response_date), timezone.now()
    if not theirs:
        return ""
    return utc_stamp(min(theirs, ours))


def with_overlap(start: str) -> str:
    """What to ask from, so as to get all that has changed since `start`."""
    return utc_stamp(moment - _OVERLAP) if (moment := _moment(start)) else ""


def start_for(project: Project, wanted: Selection) -> str:
    """Where the published harvests of this list have left off."""
    start = None
    for batch in _history(project, wanted):
        if batch.state != Batch.State.PUBLISHED:
            continue
        seen_until = batch.request.get("seen_until", "")
        if (moment := _moment(seen_until)) and moment > batch.created:
            return ""
        start = seen_until if start is None else start
        # A batch that does not say where it started may have started in the future, and have
        # missed everything. Only the batch before it can tell.
        if batch.complete or "from" in batch.request:
            break
    return start or ""


def overlapped(project: Project, wanted: Selection, since: str) -> list[int]:
    """The harvests whose records come again, but for undone ones that are being fetched anew."""
    earlier = dropwhile(lambda each: each.state == Batch.State.UNDONE, _history(project, wanted))
    return [
        each.pk for each in earlier if since and each.request.get("seen_until", "") >= since[:10]
    ]


def latest_if_undone(project: Project, wanted: Selection) -> Batch | None:
    latest = next(_history(project, wanted), None)
    return latest if latest and latest.state == Batch.State.UNDONE else None


def _history(project: Project, wanted: Selection) -> Iterator[Batch]:
    """The list's harvests that were ever published, newest first."""
    harvests = Batch.objects.filter(
        project=project, kind=Batch.Kind.HARVEST, published_move__isnull=False
    ).order_by("-published_move")
    return (each for each in harvests if Selection.of_request(each.request) == wanted)


def _moment(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return moment if moment.tzinfo and moment.year >= _EARLIEST_YEAR else None
