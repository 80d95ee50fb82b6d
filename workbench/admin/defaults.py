"""The admin's list of every project's defaults. An edit is a batch, to confirm or to undo."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from catalog.models import Project
from catalog.text.folding import key_of
from importers import batches
from importers.batches import summary
from importers.batches.inspection import inspect
from importers.mapping import Rule
from importers.models import Batch, Defaults, Outcome, ProjectState, Role
from workbench.access import ProjectRequest, projects_of, showing_refusal
from workbench.forms import is_redraw, keeping_edits
from workbench.previews import part_heading

_LIST = "admin:importers_defaults_changelist"
_PER_PAGE = 100
_EDITS_SHOWN = 10
_EXAMPLES = 3


@dataclass(frozen=True, slots=True)
class _Default:
    project: Project
    rule: Rule

    @property
    def heading(self) -> str:
        return ELEMENTS[self.rule.element].heading

    @property
    def search_text(self) -> str:
        project, rule = self.project, self.rule
        words = (project.name, project.institution, project.slug, self.heading, rule.element)
        return key_of(" ".join([*words, f"{rule.label}：{rule.default}"]))


class _ValueForm(forms.Form):
    value = forms.CharField(label=_("New value"), widget=forms.Textarea({"rows": 3, "cols": 70}))
    seen = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)


@admin.register(Defaults)
class DefaultsAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser or _own_projects(request).exists()

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_view_permission = has_module_permission = has_change_permission
    has_delete_permission = has_add_permission

    def get_urls(self) -> list[URLPattern]:
        guarded, name = self.admin_site.admin_view, "importers_defaults_"
        edit = keeping_edits(guarded(self.edit))
        return [
            path("", guarded(self.changelist_view), name=f"{name}changelist"),
            path("batches/<number:number>/", guarded(self.confirm), name=f"{name}confirm"),
            path("of/<slug:slug>/<slug:rule_id>/", edit, name=f"{name}edit"),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        typed, projects = request.GET.get("q", ""), _own_projects(request)
        words = list(map(key_of, typed.split()))
        found = [
            each for each in _defaults(projects) if all(word in each.search_text for word in words)
        ]
        edits = _edits(request).filter(published_at__isnull=False).select_related("project")
        return self._render(
            request,
            "list",
            title=_("Defaults"),
            typed=typed,
            page=Paginator(found, _PER_PAGE).get_page(request.GET.get("page")),
            edits=edits.order_by("-published_at")[:_EDITS_SHOWN],
        )

    def edit(self, request: HttpRequest, slug: str, rule_id: str) -> HttpResponse:
        defaults = _defaults(_own_projects(request).filter(slug=slug))
        if not (default := next((each for each in defaults if each.rule.id == rule_id), None)):
            raise Http404
        current = default.rule.default
        form = _ValueForm(request.POST or None, initial={"value": current, "seen": current})
        if not is_redraw(request.POST) and form.is_valid():
            value, seen = (form.cleaned_data[key].replace("\r\n", "\n") for key in form.fields)
            if seen == current:
                staff = ProjectRequest(request, default.project, is_librarian=True)
                job = staff.job("default", request.path, rule=rule_id, value=value, seen=seen)
                return staff.start(job)
            message = _("Someone has changed this default to “%(value)s” in the meantime.")
            messages.error(request, message % {"value": current})
            form = _ValueForm(initial={"value": value, "seen": current})
        return self._render(request, "edit", title=_("Edit a default"), default=default, form=form)

    def confirm(self, request: HttpRequest, number: int) -> HttpResponse:
        batch = get_object_or_404(_edits(request), pk=number)
        if request.method == "POST":
            return _act_on(batch, ProjectRequest(request, batch.project, is_librarian=True))
        changed = batch.entries.filter(outcome=Outcome.CHANGED).order_by("id")[:_EXAMPLES]
        examples = []
        for entry in changed:
            found = (each for each in inspect(entry).differences if each.change != "kept")
            examples.append((entry, [(change, part_heading(p), text) for change, p, text in found]))
        counts, title = summary.counts(batch), _("Confirm the change")
        return self._render(
            request, "confirm", title=title, batch=batch, counts=counts, examples=examples
        )

    def _render(self, request: HttpRequest, name: str, **context: Any) -> HttpResponse:
        context = {**self.admin_site.each_context(request), "opts": self.opts, **context}
        return render(request, f"admin/defaults/{name}.html", context)


def _act_on(batch: Batch, staff: ProjectRequest) -> HttpResponse:
    posted = staff.request.POST
    if posted.get("button") == "publish":
        seen = posted.get("seen", "")
        return staff.start(staff.job("publish", reverse(_LIST), batch=batch.pk, seen=seen))
    if posted.get("button") == "undo":
        return staff.start(staff.job("undo", reverse(_LIST), batch=batch.pk))
    if posted.get("button") == "discard":
        with showing_refusal(staff.request):
            batches.discard(batch, author=staff.author)
    return redirect(_LIST)


def _own_projects(request: HttpRequest) -> QuerySet[Project]:
    return projects_of(request.user, Role.LIBRARIAN)


def _edits(request: HttpRequest) -> QuerySet[Batch]:
    return Batch.objects.filter(project__in=_own_projects(request), kind=Batch.Kind.DEFAULT)


def _defaults(projects: QuerySet[Project]) -> list[_Default]:
    states = ProjectState.objects.filter(project__in=projects).select_related("project", "revision")
    return [
        _Default(state.project, rule)
        for state in states.order_by("project__name", "project")
        if state.revision
        for rule in state.revision.mapping.rules
        if rule.default is not None
    ]
