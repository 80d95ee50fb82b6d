"""The kinds of job. Each calls what the command of the same purpose calls."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile
from typing import Any, NamedTuple

import msgspec
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.errors import Refused
from catalog.formats import sheets
from catalog.formats.exports import EXPORTS, Export
from catalog.models import Project
from catalog.records.items import Item
from catalog.support.atomic_files import whole_file
from catalog.support.progress import Progress
from importers import batches
from importers.batches.corrections import mend_row
from importers.batches.requests import stage_request
from importers.exporting import export
from importers.mapping.merging import merged
from importers.models import Batch, Entry, MappingRevision, Outcome, Upload
from importers.projects import uploads
from importers.projects.profiles import profile_of_upload, starting_mapping
from importers.projects.state import state_of, working_on
from importers.repairs.examining import examine, stage_repair
from importers.source_sheets.formats import SOURCE_SHEETS
from importers.source_sheets.source import Remarks
from workbench.jobs import bulk_work
from workbench.jobs.harvesting import harvest
from workbench.jobs.store import Job

INCOMING = "incoming"


def _receive(job: Job, progress: Progress) -> None:
    project, incoming = _project(job), job.folder / INCOMING
    progress(_("Unpacking the files"), 0, None)
    try:
        upload = uploads.receive(project, sorted(incoming.iterdir()), job.author)
    except Refused as refusal:
        raise Refused(str(refusal).replace(f"{incoming}/", "")) from refusal
    finally:
        shutil.rmtree(incoming, ignore_errors=True)
    progress(_("Looking at the fields"), 0, None)
    # The next page explains a refusal, beside the settings that can settle it.
    with suppress(Refused):
        profile_of_upload(upload, starting_mapping(project))
    job.destination = reverse("staff:fields", args=[project.slug, upload.pk])


def _stage(
    job: Job,
    progress: Progress,
    upload: int | None = None,
    batch: int | None = None,
    complete: bool = False,
    text: str | None = None,
    seen: int | None = None,
    may_publish: bool = False,
    merge: bool = False,
    began: int = 0,
) -> None:
    """An upload, an open batch again, or a mapping alone.

    As `text` was edited, the revision `seen` was live, and `began` was the open batch's.
    """
    project = _project(job)
    shared: dict[str, Any] = {"author": job.author, "progress": progress}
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
    if staged:
        job.destination = _page_of(staged)
    else:
        job.destination = reverse("staff:project", args=[project.slug])
        job.message = _("The mapping is saved. There are no records for it to change yet.")


def _with_others_edits(job: Job, text: str, seen: int, batch: int | None, began: int) -> str:
    """Adds what others have saved meanwhile, in the open batch or in the live mapping."""
    waiting = Batch.objects.filter(pk=batch or 0).first()
    live = state_of(_project(job)).revision_id or 0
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


def _stage_default(job: Job, progress: Progress, rule: str, value: str, seen: str) -> None:
    batch = batches.change_default(
        _project(job), rule, value, seen=seen, author=job.author, progress=progress
    )
    if batch:
        job.destination = reverse("admin:importers_defaults_confirm", args=[batch.pk])
    else:
        job.message = _("The mapping is saved. There are no records for it to change yet.")


def _stage_request(job: Job, progress: Progress, /, **request: Any) -> None:
    batch = stage_request(_project(job), job.kind, request, author=job.author, progress=progress)
    job.destination = _page_of(batch)


def _examine(job: Job, progress: Progress) -> None:
    examine(_project(job))


def _repair(job: Job, progress: Progress) -> None:
    if batch := stage_repair(_project(job), author=job.author, progress=progress):
        job.destination = _page_of(batch)
    else:
        job.message = _("No record is waiting for a repair.")


def _mend(
    job: Job, progress: Progress, batch: int, file: str, row: int, changes: dict[str, list[str]]
) -> None:
    """By its place, since a job before this one may have renumbered the batch's entries."""
    with working_on(_project(job)):
        entries = Entry.objects.filter(batch=batch, row__file__name=file, row__number=row)
        if not (entry := entries.order_by("id").first()):
            raise Refused(_("This row is not part of a waiting upload."))
        staged = mend_row(entry, changes, author=job.author, progress=progress)
        place = {"row__file__name": file, "row__number": row}
        is_held = staged.entries.filter(outcome=Outcome.HELD, **place).exists()
    job.destination, job.is_warning = _page_of(staged), is_held
    job.message = (
        _("Saved, but the row is still held back. Its problem is listed below.")
        if is_held
        else _("The row is corrected in this preview. It goes public with the batch.")
    )


def _publish(job: Job, progress: Progress, batch: int, seen: str) -> None:
    with working_on(_project(job)):
        staged = Batch.objects.get(pk=batch)
        if staged.staging_stamp != seen:
            message = _("Batch %(batch)d was staged again after you saw it. Look at it once more.")
            raise Refused(message % {"batch": batch})
        if staged.state != Batch.State.PUBLISHED:
            batches.publish(staged, author=job.author, progress=progress)
    job.message = _("Batch %(batch)d is published.") % {"batch": batch}


def _undo(job: Job, progress: Progress, batch: int, show_private: bool = False) -> None:
    with working_on(_project(job)):
        published = Batch.objects.get(pk=batch)
        if published.state != Batch.State.UNDONE:
            batches.undo(published, author=job.author, show_private=show_private, progress=progress)
    job.message = _("Batch %(batch)d is undone.") % {"batch": batch}


def _export(job: Job, progress: Progress, name: str, **options: Any) -> None:
    if name in SOURCE_SHEETS:
        _export_source(job, progress, name)
    else:
        _export_records(job, progress, name, **options)


def _export_records(
    job: Job, progress: Progress, name: str, encoding: str, base: str, batch: int | None
) -> None:
    project, wanted = _project(job), EXPORTS[name]
    file_name = f"{project.slug}{f'-batch-{batch}' if batch else ''}.{wanted.suffix}"
    staged = Batch.objects.get(pk=batch) if batch else None
    with _listing_left_out(job) as note, whole_file(job.folder / file_name) as file:

        def leave_out(item: Item, cause: str) -> None:
            note(item.key, item.content.title, cause)

        export(project, name, file, Export(base, encoding, leave_out), staged, progress)
    job.files = {file_name: wanted.label + (" (Big5)" if encoding == "big5" else ""), **job.files}
    job.message = _("The export is ready to download.")


def _export_source(job: Job, progress: Progress, name: str) -> None:
    project, wanted = _project(job), SOURCE_SHEETS[name]
    file_name, notes = project.slug + wanted.ending, [_("The export is ready to download.")]
    with _listing_left_out(job) as leave_out, whole_file(job.folder / file_name) as file:
        wanted.write(project, file, Remarks(leave_out, notes.append), progress)
    job.files = {file_name: str(wanted.label), **job.files}
    job.message = "\n".join(notes)


@contextmanager
def _listing_left_out(job: Job) -> Iterator[Callable[[str, str, str], None]]:
    """Takes each record's key, title and cause, and gives the job a sheet of them, if any."""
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


def _project(job: Job) -> Project:
    return Project.objects.get(pk=job.project_id)


def _page_of(batch: Batch) -> str:
    return reverse("staff:batch", args=[batch.project.slug, batch.pk])


class Kind(NamedTuple):
    work: Callable[..., None]
    title: str | Promise


KINDS = {
    "receive": Kind(_receive, gettext_lazy("Reading the upload")),
    "stage": Kind(_stage, gettext_lazy("Making the preview")),
    "default": Kind(_stage_default, gettext_lazy("Making the preview")),
    "mend": Kind(_mend, gettext_lazy("Making the preview")),
    "examine": Kind(_examine, gettext_lazy("Checking what an earlier release published")),
    "repair": Kind(_repair, gettext_lazy("Making the preview")),
    "replace": Kind(bulk_work.replace, gettext_lazy("Making the preview")),
    "unify": Kind(bulk_work.merge, gettext_lazy("Making the preview")),
    "count_values": Kind(bulk_work.count_values, gettext_lazy("Counting the values")),
    "publish": Kind(_publish, gettext_lazy("Publishing")),
    "undo": Kind(_undo, gettext_lazy("Undoing")),
    "export": Kind(_export, gettext_lazy("Exporting")),
    "harvest": Kind(harvest, gettext_lazy("Harvesting")),
}


def kind_of(job: Job) -> Kind:
    """Any other job is named after a kind of batch, and its arguments are that batch's request."""
    return KINDS.get(job.kind) or Kind(_stage_request, gettext_lazy("Making the preview"))
