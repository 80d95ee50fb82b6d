"""The downloads: exports, the sheet of corrections, the corrected source, the mapping report."""

from io import BytesIO

from csp.constants import NONE
from csp.decorators import csp
from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from catalog.records.items import base_url
from importers.batches.staging.corrected_rows import live_corrections
from importers.models import Batch, Role
from importers.report.contents import report_of
from importers.report.parts import STYLE_SOURCE, Report, as_html
from importers.report.word import as_docx
from importers.source_sheets.corrections import write_corrections
from importers.source_sheets.formats import SOURCE_SHEETS
from workbench import jobs
from workbench.access import CHANGE, READ, ProjectRequest, number_in, project_page
from workbench.jobs.running import KEPT_FOR

# For each radio button's value: the format, the encoding, the label and the description.
_CHOICES = {
    "xlsx": ("xlsx", "utf-8", "Excel", _("To read, sort and print.")),
    "csv": ("csv", "utf-8", "CSV", _("For other systems. Excel opens it too.")),
    "dacatalog-big5": (
        *("dacatalog", "big5", "DACatalog (Big5)"),
        _("To submit to the national union catalogue: one XML file to a record, with its images."),
    ),
    "dacatalog": ("dacatalog", "utf-8", "DACatalog (UTF-8)", _("The same files in Unicode.")),
    "oai_dc": ("oai_dc", "utf-8", "oai_dc", _("Simple Dublin Core, as one XML file.")),
    "jsonl": ("jsonl", "utf-8", "JSON Lines", _("For programs: one record to a line.")),
}
MAX_CORRECTIONS_WITHOUT_JOB = 2000


@project_page(READ + CHANGE, Role.LIBRARIAN)
def exports(staff: ProjectRequest) -> HttpResponse:
    request = staff.request
    if choice := _CHOICES.get(request.POST.get("format", "")):
        number = number_in(request.POST.get("batch"))
        wanted = {"name": choice[0], "encoding": choice[1], "base": base_url(request)}
        batch = staff.batch(number).pk if number else None
        return staff.start(staff.job("export", staff.url("exports"), batch=batch, **wanted))
    staged = Batch.objects.filter(project=staff.project, state=Batch.State.STAGED)
    return staff.render(
        "exports",
        step="export",
        choices=[(value, *choice[2:]) for value, choice in _CHOICES.items()],
        staged=staged.order_by("-id"),
        chosen=number_in(request.GET.get("batch")),
        finished=[job for job in jobs.recent(staff.project.pk) if job.files and not job.has_failed],
        days=KEPT_FOR.days,
    )


@project_page(role=Role.LIBRARIAN)
def download(staff: ProjectRequest, job_id: str, name: str) -> FileResponse:
    job = jobs.find(staff.project.pk, job_id)
    if not (job and name in job.files and (job.folder / name).exists()):
        raise Http404
    return FileResponse((job.folder / name).open("rb"), as_attachment=True)


@project_page(role=Role.LIBRARIAN, on_refusal="exports")
def corrections_sheet(staff: ProjectRequest) -> HttpResponseBase:
    if live_corrections(staff.project)[MAX_CORRECTIONS_WITHOUT_JOB:].exists():
        messages.info(staff.request, _("There are many corrections, so the sheet takes a while."))
        return redirect(staff.url("corrected_source") + "?format=corrections")
    write_corrections(staff.project, file := BytesIO())
    file.seek(0)
    name = staff.project.slug + SOURCE_SHEETS["corrections"].ending
    return FileResponse(file, as_attachment=True, filename=name)


@project_page(READ + CHANGE, Role.LIBRARIAN)
def corrected_source(staff: ProjectRequest) -> HttpResponse:
    if (name := staff.request.POST.get("format", "")) in SOURCE_SHEETS:
        job = staff.job("export", staff.url("corrected_source"), name=name)
        job.destination = staff.url("exports")
        return staff.start(job)
    asked = staff.request.GET.get("format", "")
    chosen = asked if asked in SOURCE_SHEETS else "source"
    return staff.render("corrected_source", step="export", sheets=SOURCE_SHEETS, chosen=chosen)


@csp({"default-src": [NONE], "style-src": [STYLE_SOURCE], "frame-ancestors": [NONE]})
@project_page(on_refusal="project")
def report_page(staff: ProjectRequest) -> HttpResponse:
    return HttpResponse(as_html(_report(staff)))


@project_page(on_refusal="project")
def report_docx(staff: ProjectRequest) -> FileResponse:
    name = f"{staff.project.slug}-report.docx"
    return FileResponse(BytesIO(as_docx(_report(staff))), as_attachment=True, filename=name)


def _report(staff: ProjectRequest) -> Report:
    """The mapping report of the batch that the query names, or else of the live mapping."""
    query = staff.request.GET
    batch = staff.batch(number) if (number := number_in(query.get("batch"))) else None
    return report_of(staff.project, batch, show_private="show_private" in query)
