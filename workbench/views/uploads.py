"""Step one: drop in files, and see their fields."""

from pathlib import Path

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files.move import file_move_safe
from django.core.files.uploadedfile import TemporaryUploadedFile, UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Record
from importers.batches.requests import is_late_pictures
from importers.batches.staging.delivery import Delivery
from importers.batches.staging.field_checks import published_but_lacking
from importers.mapping.schema import FileTable
from importers.models import Upload
from importers.projects import uploads
from importers.projects.profiles import profile_of_upload, starting_revision
from importers.projects.state import working_on
from importers.readers import field_key, limits
from importers.readers.files.gathering import shortened
from workbench.access import CHANGE, READ, ProjectRequest, project_page
from workbench.jobs.work import INCOMING
from workbench.mapping.editor import reading_asked_for
from workbench.mapping.forms import ReadingForm, checked_file_table
from workbench.mapping.problems import reworded

_READINGS_SHOWN = 12
_NAMES_SHOWN = 12


@project_page(READ + CHANGE)
def upload(staff: ProjectRequest) -> HttpResponse:
    if staff.request.method != "POST":
        most = {
            "max_bytes": limits.MAX_FILE_BYTES,
            "max_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
        }
        return staff.render("upload", step="upload", **most)
    if not (files := staff.request.FILES.getlist("files")):
        messages.error(staff.request, _("Choose at least one file."))
        return redirect(staff.url("upload"))
    job = staff.job("receive", staff.url("upload"))
    (job.folder / INCOMING).mkdir(parents=True)
    for number, file in enumerate(files, 1):
        path = job.folder / INCOMING / shortened(file.name or "_")
        _store(file, path.with_stem(f"{path.stem} ({number})") if path.exists() else path)
    return staff.start(job)


@project_page()
def fields(staff: ProjectRequest, number: int) -> HttpResponse:
    kept, revision = staff.upload(number), starting_revision(staff.project)
    if is_late_pictures(kept):
        return _pictures(staff, kept)
    mapping = revision.mapping if revision else None
    file, asked = mapping.file if mapping else FileTable(), reading_asked_for(staff.request.GET)
    context = {
        "step": "upload",
        "upload": kept,
        "query": staff.request.GET.urlencode() if asked is not None else "",
        "reading_form": ReadingForm.showing(file if asked is None else asked),
        "has_mapping": mapping is not None,
        "has_records": Record.objects.public().filter(project=staff.project).exists(),
    }
    try:
        profile = profile_of_upload(
            kept, mapping, file if asked is None else checked_file_table(asked)
        )
    except Refused as refusal:
        return staff.render("fields", refusal=reworded(str(refusal)), **context)
    known = mapping.read_options.known_keys if mapping else frozenset()
    names = [column.name for column in profile.columns]
    names += [name for _outer, name in (*profile.grouped_fields, *profile.cell_fields)]
    return staff.render(
        "fields",
        profile=profile,
        lacking=published_but_lacking(staff.project, mapping, names) if mapping else [],
        readings=list(profile.readings.items())[:_READINGS_SHOWN],
        more_files=max(0, len(profile.readings) - _READINGS_SHOWN),
        columns=[
            (column, bool(known) and field_key(column.name) not in known)
            for column in profile.columns
        ],
        **context,
    )


@project_page(CHANGE)
def stage(staff: ProjectRequest, number: int) -> HttpResponse:
    """With the mapping that the project has already."""
    kept, revision = staff.upload(number), starting_revision(staff.project)
    job = staff.job("stage", staff.url("fields", number), upload=kept.pk)
    job.arguments["complete"] = "complete" in staff.request.POST
    job.arguments["merge"] = "merge" in staff.request.POST
    if revision and not revision.is_live:
        job.arguments |= {"text": revision.text, "seen": 0}
    return staff.start(job)


@project_page(CHANGE)
def dismiss(staff: ProjectRequest, number: int) -> HttpResponse:
    """Deletes an upload that has no preview."""
    with working_on(staff.project):
        if not staff.may_remove((kept := staff.upload(number)).author):
            raise PermissionDenied
        uploads.remove(kept)
    return redirect(staff.url("project"))


def _pictures(staff: ProjectRequest, kept: Upload) -> HttpResponse:
    delivery = Delivery.of(kept)
    return staff.render(
        "pictures",
        step="upload",
        upload=kept,
        count=len(delivery.attachments),
        names=list(map(delivery.name_of, delivery.attachments[:_NAMES_SHOWN])),
    )


def _store(file: "UploadedFile[bytes]", path: Path) -> None:
    if isinstance(file, TemporaryUploadedFile):
        file_move_safe(file.temporary_file_path(), str(path))
    else:
        path.write_bytes(file.read())
