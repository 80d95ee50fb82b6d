"""Publishes a librarian's edit at once, leaves a contributor's waiting, and says how it went."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search import Unavailable
from catalog.support.locks import KeptWaiting
from importers import batches
from importers.batches.stops import cause_to_stop
from importers.models import Batch, Outcome
from importers.readers.files.gathering import shortened
from workbench import jobs
from workbench.access import ProjectRequest
from workbench.editing.asked import own_entry


@contextmanager
def chosen_pictures(staff: ProjectRequest) -> Iterator[list[Path]]:
    with TemporaryDirectory() as folder:
        paths = []
        for number, file in enumerate(staff.request.FILES.getlist("pictures")):
            # A folder each, since two may have one name.
            path = Path(folder, str(number), shortened(file.name or "picture"))
            path.parent.mkdir()
            with path.open("wb") as copy:
                copy.writelines(file.chunks())
            paths.append(path)
        yield paths


def conclude(staff: ProjectRequest, batch: Batch) -> HttpResponse:
    """For the batch of one record, which has just been staged."""
    request, entry = staff.request, own_entry(batch)
    assert entry
    preview, record = staff.url("batch", batch.pk), staff.url("record", entry.record_id)
    if not staff.is_librarian:
        message = _("Saved. It waits for a librarian, and nothing public changes until then.")
        messages.success(request, message)
        if entry.outcome == Outcome.HELD:
            messages.warning(request, _("Even with this change, the row will be held back."))
        return redirect(preview)
    if cause := cause_to_stop(batch):
        message = _("Saved, but not yet published. Publish it below if this may be public.")
        messages.warning(request, f"{message} {cause}")
        return redirect(preview)
    try:
        batches.publish(batch, author=staff.author)
    except (KeptWaiting, Refused, Unavailable):
        batch.refresh_from_db()
        if batch.state == Batch.State.STAGED:
            # A job can wait for another project's publish, or else says what is wrong.
            job = staff.job("publish", preview, batch=batch.pk, seen=batch.staging_stamp)
            job.destination = record
            jobs.start(job)
            return redirect(staff.url("job", job.id))
    if entry.outcome == Outcome.HELD:
        message = _("Saved, but the row is held back, so this change is not public.")
        messages.warning(request, message)
    elif entry.outcome == Outcome.EXCLUDED:
        message = _("Saved. The row does not meet the mapping's condition, so it is not public.")
        messages.warning(request, message)
    elif entry.outcome == Outcome.UNCHANGED:
        messages.success(request, _("Saved. The public page stays as it was."))
    else:
        messages.success(request, _("Saved and published."))
    return redirect(record)
