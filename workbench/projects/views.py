"""The list of projects, the form for a new one, and a project's first page, with its jobs."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count, Max
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from catalog.models import Project, Record
from catalog.support.locks import lock
from importers import batches
from importers.batches import summary
from importers.batches.kinds.base import form_kinds
from importers.harvest.runs import failed_harvests
from importers.mapping.schema import ProjectTable
from importers.mapping.validation import SLUG
from importers.models import PUBLIC_CHANGES, Batch, Membership, Role, Upload, kind_choices
from importers.projects.profiles import starting_revision
from importers.projects.state import ensure_project
from importers.repairs.examining import keep_as_it_is, last_findings
from importers.rows.values import clean_value
from workbench import jobs
from workbench.access import CHANGE, ProjectRequest, may_create_projects, project_page, projects_of
from workbench.forms import is_redraw
from workbench.jobs import Job, State
from workbench.jobs.work import title_of
from workbench.mapping.problems import reworded

_PER_PAGE = 20
_UPLOADS_SHOWN = 5
_WAITING_SHOWN = 20


class _ProjectForm(forms.Form):
    name = forms.CharField(label=_("Project name"), max_length=200)
    institution = forms.CharField(label=_("Institution"), max_length=200)
    slug = forms.RegexField(
        rf"\A{SLUG.pattern}\Z",
        required=False,
        strip=True,
        label=_("Short name for addresses (optional)"),
        help_text=_("English letters, digits and hyphens, as in tea-ware. It cannot change later."),
        error_messages={"invalid": _("Use only English letters, digits and hyphens.")},
    )

    def clean_slug(self) -> str:
        slug: str = self.cleaned_data["slug"]
        if slug and Project.objects.filter(slug__iexact=slug).exists():
            raise forms.ValidationError(_("Another project has this short name."))
        number = Project.objects.aggregate(last=Max("id"))["last"] or 0
        while not slug or Project.objects.filter(slug=slug).exists():
            slug = f"project-{(number := number + 1)}"
        return slug


class _BatchFilters(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind"), choices=lambda: [("", _("Every kind")), *kind_choices()], required=False
    )
    state = forms.ChoiceField(
        label=_("State"), choices=[("", _("Every state")), *Batch.State.choices], required=False
    )


@never_cache
@login_required
def projects(request: HttpRequest) -> HttpResponse:
    own = projects_of(request.user)
    waiting = Batch.objects.filter(project__in=own, state=Batch.State.STAGED)
    oldest = waiting.select_related("project").order_by("id")[:_WAITING_SHOWN]
    counts = dict(waiting.values_list("project").annotate(Count("id")))
    context = {
        "projects": [(each, counts.get(each.pk, 0)) for each in own],
        "waiting_batches": [(batch, _subject_of(batch)) for batch in oldest],
        "more_waiting": max(0, sum(counts.values()) - _WAITING_SHOWN),
        "failed_harvests": failed_harvests(own),
        "may_create": may_create_projects(request.user),
    }
    return render(request, "staff/projects.html", context)


def _subject_of(batch: Batch) -> str:
    """The title of a batch's only record, or else the number of records that it would change."""
    if sum(batch.counts.values()) == 1:
        return batch.entries.values_list("title", flat=True).first() or ""
    changes = sum(batch.counts.get(outcome, 0) for outcome in PUBLIC_CHANGES)
    return _("Records added, changed or withdrawn: %(count)s") % {"count": f"{changes:,}"}


@never_cache
@login_required
def new(request: HttpRequest) -> HttpResponse:
    if not may_create_projects(request.user):
        raise PermissionDenied
    form = _ProjectForm(request.POST if request.method == "POST" else None, label_suffix="")
    if form.is_bound and not is_redraw(request.POST):
        # Without the lock, two people who chose the same slug at once would share a project.
        with lock("new-project"), transaction.atomic():
            if form.is_valid():
                typed: Any = {key: clean_value(text) for key, text in form.cleaned_data.items()}
                project = ensure_project(ProjectTable(**typed))
                assert request.user.pk
                Membership(user_id=request.user.pk, project=project, role=Role.LIBRARIAN).save()
                return redirect("staff:upload", project.slug)
    return render(request, "staff/new.html", {"form": form})


@project_page()
def overview(staff: ProjectRequest) -> HttpResponse:
    project = staff.project
    batches.fail_interrupted(project)
    history = Batch.objects.filter(project=project).order_by("-id")
    filters = _BatchFilters(staff.request.GET)
    # An invalid choice is left out of the cleaned data, and so ignored.
    filters.is_valid()
    chosen = history.filter(**{name: each for name, each in filters.cleaned_data.items() if each})
    page = Paginator(chosen, _PER_PAGE).get_page(staff.request.GET.get("page"))
    last_used = history.aggregate(last=Max("upload"))["last"] or 0
    unused = Upload.objects.filter(project=project, id__gt=last_used).order_by("-id")
    recent = jobs.recent(project.pk)
    findings, are_stale = last_findings(project)
    if are_stale and not any(job.kind == "examine" and not job.has_ended for job in recent):
        jobs.start(staff.job("examine", staff.url("project")))
    # A failed job is shown only until another job is started.
    failed = [job for job in recent[:1] if job.has_failed and not job.is_dismissed]
    return staff.render(
        "project",
        published=Record.objects.public().filter(project=project).count(),
        has_mapping=starting_revision(project) is not None,
        uploads=unused[:_UPLOADS_SHOWN],
        jobs=[(job, reworded(job.message)) for job in recent if not job.has_ended or job in failed],
        failed_harvests=failed_harvests(Project.objects.filter(pk=project.pk)),
        repairs=findings,
        page=page,
        filters=filters,
        form_kinds=form_kinds().values() if staff.is_librarian else (),
        has_batches=history.exists(),
        batches=[(batch, summary.counts(batch)) for batch in page],
    )


@project_page(CHANGE, Role.LIBRARIAN)
def repair(staff: ProjectRequest) -> HttpResponse:
    """Answers the notice of records that an earlier release got wrong: repair or keep them."""
    if "keep" not in staff.request.POST:
        return staff.start(staff.job("repair", staff.url("project")))
    keep_as_it_is(staff.project)
    return staff.redirect("project", success=_("The records stay as they are."))


@project_page()
def job_page(staff: ProjectRequest, job_id: str) -> HttpResponse:
    """Shows a job's progress, and leads on once the job has ended."""
    found = _job_or_404(staff, job_id)
    if not found.has_ended:
        return staff.render("job", job=found, title=title_of(found), status=_status(found))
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
def dismiss_job(staff: ProjectRequest, job_id: str) -> HttpResponse:
    """Takes the notice of a failed job off the project's page."""
    found = _job_or_404(staff, job_id)
    staff.check_may_remove(found.author)
    if found.has_failed:
        found.is_dismissed = True
        found.save()
    return staff.redirect("project")


def _job_or_404(staff: ProjectRequest, job_id: str) -> Job:
    if found := jobs.find(staff.project.pk, job_id):
        return found
    raise Http404


def _status(job: Job) -> str:
    if job.state == State.QUEUED or not job.step:
        return str(_("Waiting for its turn…"))
    total = f" / {job.total:,}" if job.total else ""
    return f"{job.step}… {job.done:,}{total}" if job.done else f"{job.step}…"
