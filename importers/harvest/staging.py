"""Turns a repository's list into a batch."""

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import httpx2
from django.conf import settings
from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.models import Project
from catalog.support.progress import Progress, silent
from importers import batches
from importers.harvest import window
from importers.harvest.errors import HarvestFailed, NotWhole
from importers.harvest.listing import fetch_list
from importers.harvest.repository import Repository
from importers.harvest.selection import DEFAULT_PREFIX, Selection
from importers.models import Batch, Upload
from importers.projects import uploads
from importers.projects.state import live_revision, state_of
from importers.readers import ReadOptions


class Download(NamedTuple):
    upload: Upload
    # What the batch remembers of it.
    request: dict[str, Any]
    # Records, deleted or not.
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
    """Asks for what changed since the last published harvest of the same list.

    With `complete` it asks for everything, and withdraws the project's records that are not there.
    """
    wanted = Selection(url, set_spec, prefix.strip() or DEFAULT_PREFIX)
    live_revision(project)
    try:
        with TemporaryDirectory(dir=settings.DATA_DIR) as folder:
            upload, request, _size = download(
                project, wanted, Path(folder), complete=complete, progress=progress
            )
    except NotWhole as cause:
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
    """Keeps the list's pages as an upload. Raises HarvestFailed."""
    revision = state_of(project).revision
    options = revision.mapping.read_options if revision else ReadOptions()
    if not is_web_url(wanted.url):
        raise Refused(_("“%(url)s” is not an http(s) address.") % {"url": wanted.url})
    start = "" if complete else window.start_for(project, wanted)
    with closing(Repository(wanted.url, options, transport)) as repository:
        identity = repository.ask("Identify", {}, scratch / "identify.xml")
        next_start = window.next_start(identity.response_date)
        since = window.with_overlap(start)
        since = since if "T" in identity.granularity else since.partition("T")[0]
        listing = fetch_list(repository, wanted, since, scratch, progress)
    doubts, pages = listing.doubts(), listing.pages
    if complete and (doubts or not listing.size):
        raise NotWhole(" ".join(doubts) or _("The list is empty."))
    if not revision and listing.size:
        # These go on as an ordinary upload, which takes no file without records.
        pages = [page for page in pages if page not in listing.empty_pages]
    # What a doubtful list left out is asked for again next time.
    seen_until = start if doubts else next_start
    request: dict[str, Any] = {
        **wanted.as_request(),
        "from": start,
        "seen_until": seen_until,
        "doubts": doubts,
    }
    request["overlaps"] = window.overlapped(project, wanted, since)
    return Download(uploads.receive(project, pages, author), request, listing.size)
