"""The first screen's notice of records that an earlier release got wrong, and its buttons."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from importers.models import Role
from importers.repairs.examining import Findings, keep_as_it_is, last_findings
from workbench import jobs
from workbench.access import CHANGE, ProjectRequest, project_page


def notice(staff: ProjectRequest, recent: list[jobs.Job]) -> Findings:
    """Waits for no examination. If the last is out of date, it queues another."""
    found, is_stale = last_findings(staff.project)
    if is_stale and not any(job.kind == "examine" and not job.has_ended for job in recent):
        jobs.start(staff.job("examine", staff.url("project")))
    return found


@project_page(CHANGE, Role.LIBRARIAN)
def repair(staff: ProjectRequest) -> HttpResponse:
    if "keep" not in staff.request.POST:
        return staff.start(staff.job("repair", staff.url("project")))
    keep_as_it_is(staff.project)
    messages.success(staff.request, _("The records stay as they are."))
    return redirect(staff.url("project"))
