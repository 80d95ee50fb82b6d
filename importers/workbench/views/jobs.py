"""Where one waits for long work."""

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from importers import jobs
from importers.jobs import Job, State
from importers.jobs.work import kind_of
from importers.workbench.project_request import ProjectRequest, project_page


@project_page()
def job(staff: ProjectRequest, job_id: str) -> HttpResponse:
    found = _found(staff, job_id)
    if not found.has_ended:
        title = kind_of(found).title
        return staff.render("job", job=found, title=title, status=_status(found))
    if found.message:
        level = messages.WARNING if found.is_warning else messages.SUCCESS
        level = messages.ERROR if found.has_failed else level
        messages.add_message(staff.request, level, found.message)
    return redirect(found.origin if found.has_failed else found.destination)


@project_page()
def progress(staff: ProjectRequest, job_id: str) -> JsonResponse:
    found = _found(staff, job_id)
    facts = {"done": found.done, "total": found.total, "status": _status(found)}
    return JsonResponse({"ended": found.has_ended, **facts})


def _found(staff: ProjectRequest, job_id: str) -> Job:
    if found := jobs.find(staff.project.pk, job_id):
        return found
    raise Http404


def _status(job: Job) -> str:
    if job.state == State.QUEUED or not job.step:
        return _("Waiting for its turn…")
    total = f" / {job.total:,}" if job.total else ""
    return f"{job.step}… {job.done:,}{total}" if job.done else f"{job.step}…"
