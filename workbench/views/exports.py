"""Step five: exports."""

from django.http import FileResponse, Http404, HttpResponse
from django.utils.translation import gettext_lazy as _

from catalog.records.addresses import base_url
from importers.models import Batch, Role
from workbench import jobs
from workbench.jobs.running import KEPT_FOR
from workbench.project_request import (
    CHANGE,
    READ,
    ProjectRequest,
    number_in,
    project_page,
)

# By the form's value: the format, its encoding, its name and its use.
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
