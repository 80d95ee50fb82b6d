"""Step one: drop in files, and see their fields."""

from pathlib import Path

from django.conf import settings
from django.contrib import messages
from django.core.files.move import file_move_safe
from django.core.files.uploadedfile import TemporaryUploadedFile, UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Record
from importers.jobs.work import INCOMING
from importers.mapping.schema import FileTable
from importers.profiles import profile_of_upload, starting_revision
from importers.readers import field_key, limits
from importers.readers.file_names import shortened
from importers.workbench.desk import CHANGE, READ, Desk, project_page
from importers.workbench.mapping_form import ReadingForm, checked_file_table
from importers.workbench.sitting import reading_asked_for

_READINGS_SHOWN = 12


@project_page(READ + CHANGE)
def upload(desk: Desk) -> HttpResponse:
    if desk.request.method != "POST":
        most = {
            "max_bytes": limits.MAX_FILE_BYTES,
            "max_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
        }
        return desk.render("upload", step="upload", **most)
    if not (files := desk.request.FILES.getlist("files")):
        messages.error(desk.request, _("Choose at least one file."))
        return redirect(desk.url("upload"))
    job = desk.job("receive", desk.url("upload"))
    (job.folder / INCOMING).mkdir(parents=True)
    for number, file in enumerate(files, 1):
        path = job.folder / INCOMING / shortened(file.name or "_")
        _store(file, path.with_stem(f"{path.stem} ({number})") if path.exists() else path)
    return desk.start(job)


@project_page()
def fields(desk: Desk, number: int) -> HttpResponse:
    kept, revision = desk.upload(number), starting_revision(desk.project)
    mapping = revision.mapping if revision else None
    file, asked = mapping.file if mapping else FileTable(), reading_asked_for(desk.request.GET)
    context = {
        "step": "upload",
        "upload": kept,
        "query": desk.request.GET.urlencode() if asked is not None else "",
        "reading_form": ReadingForm.showing(file if asked is None else asked),
        "has_mapping": mapping is not None,
        "has_records": Record.objects.public().filter(project=desk.project).exists(),
    }
    try:
        profile = profile_of_upload(
            kept, mapping, file if asked is None else checked_file_table(asked)
        )
    except Refused as refusal:
        return desk.render("fields", refusal=refusal, **context)
    known = mapping.read_options.known_keys if mapping else frozenset()
    return desk.render(
        "fields",
        profile=profile,
        readings=list(profile.readings.items())[:_READINGS_SHOWN],
        more_files=max(0, len(profile.readings) - _READINGS_SHOWN),
        columns=[
            (column, bool(known) and field_key(column.name) not in known)
            for column in profile.columns
        ],
        **context,
    )


@project_page(CHANGE)
def stage(desk: Desk, number: int) -> HttpResponse:
    """With the mapping that the project has already."""
    kept, revision = desk.upload(number), starting_revision(desk.project)
    job = desk.job("stage", desk.url("fields", number), upload=kept.pk)
    job.arguments["complete"] = "complete" in desk.request.POST
    if revision and not revision.is_live:
        job.arguments |= {"text": revision.text, "seen": 0}
    return desk.start(job)


def _store(file: "UploadedFile[bytes]", path: Path) -> None:
    if isinstance(file, TemporaryUploadedFile):
        file_move_safe(file.temporary_file_path(), str(path))
    else:
        path.write_bytes(file.read())
