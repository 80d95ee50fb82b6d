"""The pages that take an upload, show its fields, and stage it as a batch."""

from django.conf import settings
from django.http import HttpResponse
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Record
from importers.batches.attachments.listings import Delivery
from importers.batches.requests import is_late_pictures
from importers.batches.staging.file_checks import published_but_lacking
from importers.drafting.questions import open_questions
from importers.mapping.schema import FileTable
from importers.projects import uploads
from importers.projects.profiles import profile_of_upload, starting_revision
from importers.projects.state import working_on
from importers.readers.files.gathering import shortened
from importers.readers.limits import MAX_FILE_BYTES
from importers.rows.values import field_key
from workbench.access import CHANGE, READ, ProjectRequest, project_page
from workbench.forms import store_file
from workbench.jobs.work import INCOMING
from workbench.mapping.drafts import UploadDraft, may_draft, reading_asked_for
from workbench.mapping.forms import ReadingForm, checked_file_table
from workbench.mapping.problems import reworded

_READINGS_SHOWN = 12
_NAMES_SHOWN = 12


@project_page(READ + CHANGE, on_refusal="upload")
def upload(staff: ProjectRequest) -> HttpResponse:
    if staff.request.method != "POST":
        most = {"max_bytes": MAX_FILE_BYTES, "max_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES}
        return staff.render("upload", step="upload", **most)
    if not (files := staff.request.FILES.getlist("files")):
        raise Refused(_("Choose at least one file."))
    job = staff.job("receive", staff.url("upload"))
    (job.folder / INCOMING).mkdir(parents=True)
    for number, file in enumerate(files, 1):
        path = job.folder / INCOMING / shortened(file.name or "_")
        store_file(file, path.with_stem(f"{path.stem} ({number})") if path.exists() else path)
    return staff.start(job)


@project_page()
def fields(staff: ProjectRequest, number: int) -> HttpResponse:
    kept, revision = staff.upload(number), starting_revision(staff.project)
    if is_late_pictures(kept):
        delivery = Delivery.of(kept)
        count = len(delivery.attachments)
        first = list(map(delivery.name_of, delivery.attachments[:_NAMES_SHOWN]))
        return staff.render("pictures", step="upload", upload=kept, count=count, names=first)
    mapping = revision.mapping if revision else None
    file, asked = mapping.file if mapping else FileTable(), reading_asked_for(staff.request.GET)
    context = {
        "step": "upload",
        "upload": kept,
        "query": staff.request.GET.urlencode() if asked is not None else "",
        "reading_form": ReadingForm.showing(file if asked is None else asked),
        "has_mapping": mapping is not None,
        "may_draft": may_draft(staff.project),
        "has_records": Record.objects.public().filter(project=staff.project).exists(),
    }
    try:
        profile = profile_of_upload(
            kept, mapping, file if asked is None else checked_file_table(asked)
        )
    except Refused as refusal:
        return staff.render("fields", refusal=reworded(str(refusal)), **context)
    if not mapping:
        try:
            context["questions"] = len(open_questions(UploadDraft(kept, staff.request.GET).draft))
        except Refused as refusal:
            context["undraftable"] = str(refusal)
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
    """Stages an upload with the mapping that the project has already."""
    kept, revision = staff.upload(number), starting_revision(staff.project)
    job = staff.job("stage", staff.url("fields", number), upload=kept.pk)
    job.arguments |= {name: name in staff.request.POST for name in ("complete", "merge")}
    if revision and not revision.is_live:
        job.arguments |= {"text": revision.text, "seen": 0}
    return staff.start(job)


@project_page(CHANGE)
def dismiss(staff: ProjectRequest, number: int) -> HttpResponse:
    """Deletes an upload that has no preview."""
    with working_on(staff.project):
        kept = staff.upload(number)
        staff.check_may_remove(kept.author)
        uploads.remove(kept)
    return staff.redirect("project")
