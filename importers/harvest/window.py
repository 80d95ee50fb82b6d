"""The moment from which a harvest asks for changes. An empty one asks for everything."""

from datetime import datetime, timedelta

from django.utils import timezone

from catalog.formats.json_record import utc_stamp
from catalog.models import Project
from importers.harvest.selection import Selection
from importers.models import Batch

# Wider than any time zone that a repository may have mistaken for UTC.
_OVERLAP = timedelta(days=1)
_EARLIEST_YEAR = 1970


def next_start(response_date: str) -> str:
    """Where the following harvest starts, given a reply from just before the list is asked for.

    Datestamps are by the repository's clock, so that is used unless it is ahead of ours.
    """
    theirs, ours = _moment(response_date), timezone.now()
    if not theirs:
        return ""
    return utc_stamp(theirs if theirs <= ours else ours - _OVERLAP)


def start_for(project: Project, wanted: Selection) -> str:
    """Where the published harvests of this list have left off."""
    published = Batch.objects.filter(
        project=project, kind=Batch.Kind.HARVEST, state=Batch.State.PUBLISHED
    )
    earlier = published.order_by("-published_move").values_list("request", "complete", "created")
    start = None
    for request, complete, made_at in earlier:
        if Selection.of_request(request) != wanted:
            continue
        seen_until = request.get("seen_until", "")
        if (moment := _moment(seen_until)) and moment > made_at:
            return ""
        start = seen_until if start is None else start
        # A batch that does not say where it started may have started in the future, and have
        # missed everything. Only the batch before it can tell.
        if complete or "from" in request:
            break
    return start or ""


def _moment(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return moment if moment.tzinfo and moment.year >= _EARLIEST_YEAR else None
