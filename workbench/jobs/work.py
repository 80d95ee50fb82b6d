"""The kinds of job. Each calls what the command of the same purpose calls."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from tempfile import TemporaryFile
from typing import Any

import msgspec
from django.urls import reverse
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.formats import sheets
from catalog.formats.exports import EXPORTS, Export
from catalog.support.atomic_files import whole_file
from importers import batches
from importers.batches import corrections
from importers.batches.lifecycle import erase
from importers.batches.requests import stage_request
from importers.exporting import export
from importers.harvest.runs import run_now
from importers.mapping.merging import merged
from importers.models import Batch, CorrectedRow, Entry, MappingRevision, Outcome, Upload
from importers.projects import uploads
from importers.projects.field_values import FieldValues
from importers.projects.profiles import profile_of_upload, starting_mapping
from importers.projects.state import state_of, working_on
from importers.repairs.examining import examine, stage_repair
from importers.source_sheets.formats import SOURCE_SHEETS
from importers.source_sheets.source import Remarks
from workbench.jobs.store import Job

# The folder of a job's uploaded files, within the job's own.
INCOMING = "incoming"
# In the query of the page that a bulk edit came from: there was nothing to change.
IN_VAIN = "unchanged"


def _receive(job: Job) -> None:
    project, incoming = job.project, job.folder / INCOMING
    job.report(_("Unpacking the files"), 0, None)
    try:
        upload = uploads.receive(project, sorted(incoming.iterdir()), job.author)
    except Refused as refusal:
        raise Refused(str(refusal).replace(f"{incoming}/", "")) from refusal
    finally:
        shutil.rmtree(incoming, ignore_errors=True)
    job.report(_("Looking at the fields"), 0, None)
    # The next page explains a refusal, beside the settings that can avoid it.
    with suppress(Refused):
        profile_of_upload(upload, starting_mapping(project))
    job.destination = reverse("staff:fields", args=[project.slug, upload.pk])


def _stage(
    job: Job,
    upload: int | None = None,
    batch: int | None = None,
    complete: bool = False,
    text: str | None = None,
    seen: int | None = None,
    may_publish: bool = False,
    merge: bool = False,
    began: int = 0,
) -> None:
    """Stages an upload, an open batch again, or a mapping alone.

    When the mapping `text` was opened, revision `seen` was live, and `began` was the open batch's.
    """
    project = job.project
    shared: dict[str, Any] = {"author": job.author, "progress": job.report}
    with working_on(project):
        if text is not None:
            text = _with_others_edits(job, text, seen or 0, batch, began)
        staged: Batch | None
        if batch:
            staged = batches.restage(Batch.objects.get(pk=batch), mapping_text=text, **shared)
        elif upload:
            kept = Upload.objects.get(pk=upload)
            staged = batches.stage_upload(
                kept, mapping_text=text, complete=complete, merge=bool(merge), **shared
            )
        else:
            staged = batches.change_mapping(text or "", may_publish=may_publish, **shared)
    job.destination = _page_of(staged) if staged else reverse("staff:project", args=[project.slug])
    if not staged:
        job.message = _("The mapping is saved. There are no records for it to change yet.")


def _with_others_edits(job: Job, text: str, seen: int, batch: int | None, began: int) -> str:
    """Adds what others have saved meanwhile, in the open batch or in the live mapping."""
    waiting = Batch.objects.filter(pk=batch or 0).first()
    live = state_of(job.project).revision_id or 0
    steps = [(seen, live)]
    if waiting and waiting.changes_mapping and began not in (0, waiting.revision_id):
        steps = [(began, waiting.revision_id), (waiting.base_revision_id or 0, live)]
        job.arguments["began"] = waiting.revision_id
    # Should the job be refused, the form is drawn again from its arguments.
    job.arguments["seen"] = live
    revisions = MappingRevision.objects.in_bulk([each for step in steps for each in step])
    for old, new in steps:
        if old == new:
            continue
        both = old and new and merged(revisions[old].text, text, revisions[new].text)
        if not both:
            raise Refused(
                _(
                    "Someone has changed the mapping since you opened it; its history shows how. "
                    "Your edits are kept. Saving them again will replace that change."
                )
            )
        text = job.arguments["text"] = both
    return text


def _stage_default(job: Job, rule: str, value: str, seen: str) -> None:
    batch = batches.change_default(
        job.project, rule, value, seen=seen, author=job.author, progress=job.report
    )
    if batch:
        job.destination = reverse("admin:importers_defaults_confirm", args=[batch.pk])
    else:
        job.message = _("The mapping is saved. There are no records for it to change yet.")


def stage_asked(job: Job, /, **request: Any) -> None:
    """Does any job that is not in KINDS. It is named after a kind of batch, and has its request."""
    batch = stage_request(job.project, job.kind, request, author=job.author, progress=job.report)
    job.destination = _page_of(batch)


def _repair(job: Job) -> None:
    if batch := stage_repair(job.project, author=job.author, progress=job.report):
        job.destination = _page_of(batch)
    else:
        job.message = _("No record is waiting for a repair.")


def _mend(job: Job, batch: int, file: str, row: int, changes: dict[str, list[str]]) -> None:
    """Corrects a row of a waiting upload, found by its place: an earlier job may renumber it."""
    with working_on(job.project):
        place = {"row__file__name": file, "row__number": row}
        if not (entry := Entry.objects.filter(batch=batch, **place).order_by("id").first()):
            raise Refused(_("This row is not part of a waiting upload."))
        staged = corrections.mend_row(entry, changes, author=job.author, progress=job.report)
        is_held = staged.entries.filter(outcome=Outcome.HELD, **place).exists()
    job.destination, job.is_warning = _page_of(staged), is_held
    job.message = (
        _("Saved, but the row is still held back. Its problem is listed below.")
        if is_held
        else _("The row is corrected in this preview. It goes public with the batch.")
    )


def _bulk_edit(stage: Callable[..., Batch], job: Job, **request: Any) -> None:
    """Stages find and replace, or a merge of values. A batch that changes nothing is erased."""
    with working_on(project := job.project):
        batch = stage(project, **request, author=job.author, progress=job.report)
        if CorrectedRow.objects.filter(batch=batch).exists():
            job.destination = _page_of(batch)
        else:
            erase(batch)
            job.destination = f"{job.origin}&{IN_VAIN}=1"


def _count_values(job: Job, field: str) -> None:
    if not (values := FieldValues(job.project, field)).are_counted:
        values.count(job.report)


def _harvest(job: Job, schedule: int) -> None:
    """Runs a harvest now. The list of harvests shows the result, a failure too."""
    if upload := run_now(schedule, job.author, job.report).upload:
        job.destination = reverse("staff:fields", args=[upload.project.slug, upload.pk])


def _publish(job: Job, batch: int, seen: str) -> None:
    with working_on(job.project):
        staged = Batch.objects.get(pk=batch)
        if staged.staging_stamp != seen:
            message = _("Batch %(batch)d was staged again after you saw it. Look at it once more.")
            raise Refused(message % {"batch": batch})
        if staged.state != Batch.State.PUBLISHED:
            batches.publish(staged, author=job.author, progress=job.report)
    job.message = _("Batch %(batch)d is published.") % {"batch": batch}


def _undo(job: Job, batch: int, show_private: bool = False) -> None:
    with working_on(job.project):
        published = Batch.objects.get(pk=batch)
        if published.state != Batch.State.UNDONE:
            batches.undo(
                published, author=job.author, show_private=show_private, progress=job.report
            )
    job.message = _("Batch %(batch)d is undone.") % {"batch": batch}


def _export(
    job: Job, name: str, encoding: str = "", base: str = "", batch: int | None = None
) -> None:
    """Writes the records in a public format, or their source as a sheet."""
    project, notes = job.project, [_("The export is ready to download.")]
    if sheet := SOURCE_SHEETS.get(name):
        file_name, label = project.slug + sheet.ending, str(sheet.label)
    else:
        file_name = f"{project.slug}{f'-batch-{batch}' if batch else ''}.{EXPORTS[name].suffix}"
        label = EXPORTS[name].label + (" (Big5)" if encoding == "big5" else "")
    with _listing_left_out(job) as note, whole_file(job.folder / file_name) as file:
        if sheet:
            sheet.write(project, file, Remarks(note, notes.append), job.report)
        else:
            how = Export(base, encoding, lambda item, why: note(item.key, item.content.title, why))
            staged = Batch.objects.get(pk=batch) if batch else None
            export(project, name, file, how, staged, job.report)
    job.files, job.message = {file_name: label, **job.files}, "\n".join(notes)


@contextmanager
def _listing_left_out(job: Job) -> Iterator[Callable[[str, str, str], None]]:
    """Takes each left-out record's key, title and cause, and gives the job a sheet of them."""
    with TemporaryFile(dir=job.folder) as left_out:

        def leave_out(key: str, title: str, cause: str) -> None:
            left_out.write(msgspec.json.encode([key, title, cause]) + b"\n")

        yield leave_out
        left_out.seek(0)
        if count := sum(1 for _line in left_out):
            left_out.seek(0)
            with whole_file(job.folder / "left-out.xlsx") as file:
                header = [_("Key"), _("Title"), _("Cause")]
                sheets.write_xlsx(header, map(msgspec.json.decode, left_out), file)
            job.files["left-out.xlsx"] = _("Records left out: %(count)d") % {"count": count}


def _page_of(batch: Batch) -> str:
    return reverse("staff:batch", args=[batch.project.slug, batch.pk])


KINDS: dict[str, Callable[..., object]] = {
    "receive": _receive,
    "stage": _stage,
    "default": _stage_default,
    "mend": _mend,
    "examine": lambda job: examine(job.project),
    "repair": _repair,
    "replace": partial(_bulk_edit, corrections.replace_text),
    "unify": partial(_bulk_edit, corrections.merge_values),
    "count_values": _count_values,
    "publish": _publish,
    "undo": _undo,
    "export": _export,
    "harvest": _harvest,
}


def title_of(job: Job) -> str:
    return {
        "receive": _("Reading the upload"),
        "examine": _("Checking what an earlier release published"),
        "count_values": _("Counting the values"),
        "publish": _("Publishing"),
        "undo": _("Undoing"),
        "export": _("Exporting"),
        "harvest": _("Harvesting"),
    }.get(job.kind, _("Making the preview"))
