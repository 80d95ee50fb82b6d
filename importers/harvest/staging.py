"""Turns a repository's list into a batch."""

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.models import Project
from catalog.support.progress import Progress, silent
from importers import batches
from importers.harvest import window
from importers.harvest.errors import HarvestFailed
from importers.harvest.listing import Listing, fetch_list
from importers.harvest.repository import Repository
from importers.harvest.selection import DEFAULT_PREFIX, Selection
from importers.models import Batch, Upload
from importers.projects import uploads
from importers.projects.state import live_revision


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
    try:
        upload, request = _download(project, wanted, complete, progress)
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


def _download(
    project: Project, wanted: Selection, complete: bool, progress: Progress
) -> tuple[Upload, dict[str, Any]]:
    """The pages, and what their batch remembers of the request."""
    url, options = wanted.url, live_revision(project).mapping.read_options
    if not is_web_url(url):
        raise Refused(_("“%(url)s” is not an http(s) address.") % {"url": url})
    start = "" if complete else window.start_for(project, wanted)
    with (
        TemporaryDirectory(dir=settings.DATA_DIR) as folder,
        closing(Repository(url, options)) as repository,
    ):
        identity = repository.ask("Identify", {}, Path(folder, "identify.xml"))
        next_start = window.next_start(identity.response_date)
        since = start if "T" in identity.granularity else start.partition("T")[0]
        listing = fetch_list(repository, wanted, since, Path(folder), progress)
        if complete:
            _require_whole(listing, url)
        upload = uploads.receive(project, listing.pages)
    doubts = listing.doubts()
    # What a doubtful list left out is asked for again next time.
    seen_until = start if doubts else next_start
    request = {**wanted.as_request(), "from": start, "seen_until": seen_until}
    return upload, {**request, "doubts": doubts}


def _require_whole(listing: Listing, url: str) -> None:
    doubts = listing.doubts() or ([] if listing.size else [_("The list is empty.")])
    if doubts:
        message = _(
            "%(url)s: %(cause)s A complete harvest is refused, since records could be withdrawn "
            "by mistake. Without --complete, what came is staged."
        )
        raise Refused(message % {"url": url, "cause": " ".join(doubts)})
