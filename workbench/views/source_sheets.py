"""Downloads of the corrections and of the corrected source."""

from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.corrected_rows import live_corrections
from importers.models import Role
from importers.source_sheets.corrections import write_corrections
from importers.source_sheets.formats import SOURCE_SHEETS
from workbench.project_request import CHANGE, READ, ProjectRequest, project_page

# With more corrected records than this, the sheet is made by a job.
MOST_AT_ONCE = 2000


@project_page(role=Role.LIBRARIAN)
def corrections(staff: ProjectRequest) -> HttpResponseBase:
    if live_corrections(staff.project)[MOST_AT_ONCE:].exists():
        messages.info(staff.request, _("There are many corrections, so the sheet takes a while."))
        return redirect(staff.url("corrected_source") + "?format=corrections")
    try:
        write_corrections(staff.project, file := BytesIO())
    except Refused as refusal:
        messages.error(staff.request, str(refusal))
        return redirect(staff.url("exports"))
    file.seek(0)
    name = staff.project.slug + SOURCE_SHEETS["corrections"].ending
    return FileResponse(file, as_attachment=True, filename=name)


@project_page(READ + CHANGE, Role.LIBRARIAN)
def source(staff: ProjectRequest) -> HttpResponse:
    if (name := staff.request.POST.get("format", "")) in SOURCE_SHEETS:
        job = staff.job("export", staff.url("corrected_source"), name=name)
        job.destination = staff.url("exports")
        return staff.start(job)
    asked = staff.request.GET.get("format", "")
    chosen = asked if asked in SOURCE_SHEETS else "source"
    return staff.render("corrected_source", step="export", sheets=SOURCE_SHEETS, chosen=chosen)
