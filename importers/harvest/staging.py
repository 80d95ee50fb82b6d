"""Downloads a repository's list from where the last harvest left off, and stages it."""

from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import datetime, timedelta
from itertools import dropwhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import httpx2
from django.conf import settings
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.formats.json_record import utc_stamp
from catalog.models import Project
from catalog.support.progress import Progress, silent
from importers import batches
from importers.harvest.errors import HarvestFailed, IncompleteList
from importers.harvest.listing import fetch_list
from importers.harvest.repository import Repository
from importers.models import PUBLIC_CHANGES, Absence, Batch, Outcome, Upload
from importers.models.harvests import DEFAULT_PREFIX, Selection
from importers.projects import uploads
from importers.projects.state import live_revision, state_of
from importers.readers import ReadOptions

# Each harvest asks from this long before the last one ended. A repository may show a change only
# after its nightly indexing, under the earlier datestamp, and may mistake its time zone for UTC.
_OVERLAP = timedelta(days=3)
_EARLIEST_YEAR = 1970


class Download(NamedTuple):
    upload: Upload
    # Stored as `Batch.request`: the list, and the period that was asked for.
    request: dict[str, Any]
    # How many records came, deleted ones included.
    size: int


def stage_harvest(
    project: Project,
    url: str,
    set_spec: str = "",
    *,
    prefix: str = DEFAULT_PREFIX,
    complete: bool = False,
    progress: Progress = silent,
) -> Batch:
    """Stages what has changed since the last published harvest of the same list.

    With `complete` it asks for everything, and withdraws the project's records that are not there.
    """
    wanted = Selection(url, set_spec, prefix.strip() or DEFAULT_PREFIX)
    live_revision(project)
    try:
        with TemporaryDirectory(dir=settings.DATA_DIR) as folder:
            upload, request, _size = download(
                project, wanted, Path(folder), complete=complete, progress=progress
            )
    except IncompleteList as cause:
        message = _(
            "%(url)s: %(cause)s A complete harvest is refused, since records could be withdrawn "
            "by mistake. Without --complete, what came is staged."
        )
        raise Refused(message % {"url": url, "cause": cause}) from None
    except HarvestFailed as cause:
        message = _("The harvest of %(url)s broke off, and nothing was staged. %(cause)s")
        raise Refused(message % {"url": url, "cause": cause}) from None
    try:
        return batches.stage_upload(
            upload, kind=Batch.Kind.HARVEST, complete=complete, request=request, progress=progress
        )
    except Refused:
        uploads.remove(upload)
        raise


def download(
    project: Project,
    wanted: Selection,
    scratch: Path,
    *,
    complete: bool,
    author: str = "",
    transport: httpx2.BaseTransport | None = None,
    progress: Progress = silent,
) -> Download:
    """Fetches the list's pages, and keeps them as an upload. Raises HarvestFailed."""
    revision = state_of(project).revision
    options = revision.mapping.read_options if revision else ReadOptions()
    if not is_web_url(wanted.url):
        raise Refused(_("“%(url)s” is not an http(s) address.") % {"url": wanted.url})
    start = "" if complete else _start_for(project, wanted)
    with closing(Repository(wanted.url, options, transport)) as repository:
        identity = repository.ask("Identify", {}, scratch / "identify.xml")
        # Datestamps are by the repository's clock, so that is used unless it is ahead of ours.
        their_time = _moment(identity.response_date)
        next_start = utc_stamp(min(their_time, timezone.now())) if their_time else ""
        since = utc_stamp(moment - _OVERLAP) if (moment := _moment(start)) else ""
        since = since if "T" in identity.granularity else since.partition("T")[0]
        listing = fetch_list(repository, wanted, since, scratch, progress)
    warnings, pages = listing.warnings(), listing.pages
    if complete and (warnings or not listing.size):
        raise IncompleteList(" ".join(warnings) or _("The list is empty."))
    if not revision and listing.size:
        # With no mapping yet, the pages become an ordinary upload, which refuses an empty file.
        pages = listing.filled_pages
    request = {
        **wanted.as_request(),
        "from": start,
        # If records may be missing, the next harvest asks for the same period again.
        "seen_until": start if warnings else next_start,
        "doubts": warnings,
        "overlaps": _overlapped(project, wanted, since),
    }
    return Download(uploads.receive(project, pages, author), request, listing.size)


def _start_for(project: Project, wanted: Selection) -> str:
    """The datestamp where this list's published harvests left off, or "" to ask for everything."""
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


def _overlapped(project: Project, wanted: Selection, since: str) -> list[int]:
    """The numbers of the earlier harvests whose records will come again because of the overlap.

    The latest ones are left out if they were undone, since their records are wanted again.
    """
    earlier = dropwhile(lambda each: each.state == Batch.State.UNDONE, _history(project, wanted))
    return [
        each.pk for each in earlier if since and each.request.get("seen_until", "") >= since[:10]
    ]


def latest_if_undone(project: Project, wanted: Selection) -> Batch | None:
    """The list's most recently published harvest, if it has been undone since."""
    latest = next(_history(project, wanted), None)
    return latest if latest and latest.state == Batch.State.UNDONE else None


def _history(project: Project, wanted: Selection) -> Iterator[Batch]:
    """The list's harvests that were ever published, newest first."""
    harvests = Batch.objects.filter(
        project=project, kind=Batch.Kind.HARVEST, published_move__isnull=False
    ).order_by("-published_move")
    return (each for each in harvests if Selection.of_request(each.request) == wanted)


def _moment(text: str) -> datetime | None:
    with suppress(ValueError):
        moment = datetime.fromisoformat(text)
        return moment if moment.tzinfo and moment.year >= _EARLIEST_YEAR else None
    return None


def has_news(batch: Batch) -> bool:
    """Whether a staged harvest brings anything that a librarian has not seen already."""
    if any(batch.counts.get(outcome) for outcome in PUBLIC_CHANGES):
        return True
    entries = batch.entries
    # A list that overlaps the last one brings the same faulty rows and deletions again.
    kept_out = entries.filter(outcome__in=(Outcome.HELD, Outcome.EXCLUDED))
    as_before = kept_out.filter(row__stored_cells=F("previous__row__stored_cells"))
    repaired = entries.filter(outcome=Outcome.UNCHANGED, previous__outcome=Outcome.HELD)
    gone = entries.filter(outcome=Outcome.DROPPED, previous__absence=Absence.NONE)
    conflicts = entries.filter(row__layers__has_conflict=True)
    known_conflicts = conflicts.filter(previous__row__layers__has_conflict=True)
    return (
        kept_out.count() > as_before.count()
        or repaired.exists()
        or gone.exists()
        or conflicts.count() > known_conflicts.count()
    )
