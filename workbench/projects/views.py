"""The list of the user's projects, the form for a new one, and a project's first page."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count, Max
from django.http import HttpRequest, HttpResponse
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
from importers.models import PUBLIC_CHANGES, Batch, Membership, Role, Upload
from importers.projects.profiles import starting_revision
from importers.projects.state import ensure_project
from importers.readers import clean_value
from workbench import jobs
from workbench.access import ProjectRequest, may_create_projects, project_page, projects_of
from workbench.batches.filters import BatchFilters
from workbench.forms import is_redraw
from workbench.mapping.problems import reworded
from workbench.views import repairs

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

    def details(self) -> ProjectTable:
        typed: dict[str, Any] = {key: clean_value(text) for key, text in self.cleaned_data.items()}
        return ProjectTable(**typed)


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
                project = ensure_project(form.details())
                assert request.user.pk
                Membership(user_id=request.user.pk, project=project, role=Role.LIBRARIAN).save()
                return redirect("staff:upload", project.slug)
    return render(request, "staff/new.html", {"form": form})


@project_page()
def overview(staff: ProjectRequest) -> HttpResponse:
    project = staff.project
    batches.settle(project)
    history = Batch.objects.filter(project=project).order_by("-id")
    filters = BatchFilters(staff.request.GET)
    page = Paginator(filters.apply(history), _PER_PAGE).get_page(staff.request.GET.get("page"))
    last_used = history.aggregate(last=Max("upload"))["last"] or 0
    unused = Upload.objects.filter(project=project, id__gt=last_used).order_by("-id")
    recent = jobs.recent(project.pk)
    # A failed job is shown only until another job is started.
    failed = [job for job in recent[:1] if job.has_failed and not job.is_dismissed]
    return staff.render(
        "project",
        published=Record.objects.public().filter(project=project).count(),
        has_mapping=starting_revision(project) is not None,
        uploads=unused[:_UPLOADS_SHOWN],
        jobs=[(job, reworded(job.message)) for job in recent if not job.has_ended or job in failed],
        failed_harvests=failed_harvests(Project.objects.filter(pk=project.pk)),
        repairs=repairs.notice(staff, recent),
        page=page,
        filters=filters,
        form_kinds=form_kinds().values() if staff.is_librarian else (),
        has_batches=history.exists(),
        batches=[(batch, summary.counts(batch)) for batch in page],
    )
