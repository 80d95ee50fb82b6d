"""A project's harvests: see how they went, set one up, run, pause or remove it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from importers.batches import summary
from importers.harvest.schedules import harvests_of
from importers.models import HarvestSchedule, Role
from importers.projects.state import state_of
from workbench import jobs
from workbench.harvest_form import FORMATS, HarvestForm
from workbench.project_request import CHANGE, READ, ProjectRequest, project_page


@project_page()
def harvests(staff: ProjectRequest) -> HttpResponse:
    listed = [
        (each, FORMATS.get(each.prefix, each.prefix), summary.counts(each.batch))
        for each in harvests_of([staff.project])
    ]
    has_mapping = state_of(staff.project).revision is not None
    return staff.render("harvests", harvests=listed, has_mapping=has_mapping)


@project_page(READ + CHANGE, Role.LIBRARIAN)
def edit(staff: ProjectRequest, number: int | None = None) -> HttpResponse:
    request, is_new = staff.request, number is None
    schedule = HarvestSchedule(project=staff.project) if number is None else _found(staff, number)
    form = HarvestForm(request.POST if request.method == "POST" else None, schedule)
    if staff.is_redraw or not form.is_valid():
        return staff.render("harvest", form=form, is_new=is_new)
    form.save()
    if "run" in request.POST:
        return _start(staff, schedule)
    messages.success(request, _("The harvest is saved."))
    return redirect(staff.url("harvests"))


@project_page(CHANGE, Role.LIBRARIAN)
def run(staff: ProjectRequest, number: int) -> HttpResponse:
    return _start(staff, _found(staff, number))


@project_page(CHANGE, Role.LIBRARIAN)
def pause(staff: ProjectRequest, number: int) -> HttpResponse:
    schedule, is_paused = _found(staff, number), "resume" not in staff.request.POST
    if schedule.is_paused != is_paused:
        schedule.is_paused = is_paused
        schedule.plan_next_run()
        schedule.save(update_fields=["is_paused", "next_run"])
    return redirect(staff.url("harvests"))


@project_page(CHANGE, Role.LIBRARIAN)
def remove(staff: ProjectRequest, number: int) -> HttpResponse:
    _found(staff, number).delete()
    messages.success(staff.request, _("The harvest is removed. Its records and batches stay."))
    return redirect(staff.url("harvests"))


def _found(staff: ProjectRequest, number: int) -> HarvestSchedule:
    return get_object_or_404(HarvestSchedule, project=staff.project, pk=number)


def _start(staff: ProjectRequest, schedule: HarvestSchedule) -> HttpResponse:
    job = staff.job("harvest", staff.url("harvests"), schedule=schedule.pk)
    for other in jobs.recent(staff.project.pk):
        if not other.has_ended and (other.kind, other.arguments) == (job.kind, job.arguments):
            return redirect(staff.url("job", other.id))
    return staff.start(job)
