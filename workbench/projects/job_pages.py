"""The page that shows a job's progress, and leads on once the job has ended."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from workbench import jobs
from workbench.access import CHANGE, ProjectRequest, project_page
from workbench.jobs import Job, State
from workbench.jobs.work import kind_of
from workbench.mapping.problems import reworded


@project_page()
def job(staff: ProjectRequest, job_id: str) -> HttpResponse:
    found = _job_or_404(staff, job_id)
    if not found.has_ended:
        title = kind_of(found).title
        return staff.render("job", job=found, title=title, status=_status(found))
    if found.message:
        level = messages.WARNING if found.is_warning else messages.SUCCESS
        level = messages.ERROR if found.has_failed else level
        # The mapping form needs the refusal's original text, to find the input concerned.
        is_for_form = found.origin.startswith(staff.url("mapping"))
        text = found.message if is_for_form else reworded(found.message)
        messages.add_message(staff.request, level, text)
    return redirect(found.origin if found.has_failed else found.destination)


@project_page()
def progress(staff: ProjectRequest, job_id: str) -> JsonResponse:
    found = _job_or_404(staff, job_id)
    facts = {"done": found.done, "total": found.total, "status": _status(found)}
    return JsonResponse({"ended": found.has_ended, **facts})


@project_page(CHANGE)
def dismiss(staff: ProjectRequest, job_id: str) -> HttpResponse:
    """Takes the notice of a failed job off the project's page."""
    found = _job_or_404(staff, job_id)
    if not staff.may_remove(found.author):
        raise PermissionDenied
    if found.has_failed:
        found.is_dismissed = True
        found.save()
    return redirect(staff.url("project"))


def _job_or_404(staff: ProjectRequest, job_id: str) -> Job:
    if found := jobs.find(staff.project.pk, job_id):
        return found
    raise Http404


def _status(job: Job) -> str:
    if job.state == State.QUEUED or not job.step:
        return _("Waiting for its turn…")
    total = f" / {job.total:,}" if job.total else ""
    return f"{job.step}… {job.done:,}{total}" if job.done else f"{job.step}…"
