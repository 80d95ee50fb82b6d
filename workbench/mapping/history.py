"""A mapping's history, with what each revision changed, and the revisions as TOML files."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from msgspec import Struct, structs

from catalog.dublin_core import ELEMENTS
from catalog.errors import Refused
from importers.mapping import Mapping
from importers.mapping.conditions import conditions_in_words
from importers.mapping.schema import TEMPLATE_KEYS
from importers.models import Batch, MappingRevision
from importers.projects.state import revisions_of, state_of
from importers.report.wording import REASONS, in_words
from workbench.access import ProjectRequest, project_page
from workbench.mapping.forms import FileForm, ProjectForm, RecordForm

_PER_PAGE = 10


@project_page()
def history(staff: ProjectRequest) -> HttpResponse:
    revisions = revisions_of(staff.project).select_related("base")
    page = Paginator(revisions, _PER_PAGE).get_page(staff.request.GET.get("page"))
    proposals = Batch.objects.filter(revision__in=list(page)).exclude(revision=F("base_revision"))
    batches = {batch.revision_id: batch for batch in proposals.select_related("base_revision")}
    once_live = set(revisions.values_list("base", flat=True))
    listed = []
    for each in page:
        batch = batches.get(each.pk)
        changes = _changes(batch.base_revision if batch else each.base, each)
        listed.append((each, batch, each.pk in once_live, changes))
    live = state_of(staff.project).revision_id
    return staff.render("history", step="map", page=page, live=live, revisions=listed)


@project_page()
def download(staff: ProjectRequest, number: int) -> HttpResponse:
    revision = get_object_or_404(revisions_of(staff.project), pk=number)
    return toml_response(staff.project.slug, revision.text)


def toml_response(slug: str, text: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{slug}.toml") or ""
    return HttpResponse(
        text, "application/toml; charset=utf-8", headers={"Content-Disposition": disposition}
    )


def _changes(base: MappingRevision | None, to: MappingRevision) -> list[tuple[str, str]] | None:
    """Each "removed" or "added" line (a moved rule is both), or None if there is no comparison."""
    if not base:
        return None
    try:
        old, new = list(_lines(base.mapping)), list(_lines(to.mapping))
    except Refused:
        # An earlier release may have saved a mapping that this one would not take.
        return None
    changes = []
    for tag, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag != "equal":
            changes += [("removed", line) for line in old[i:j]]
            changes += [("added", line) for line in new[k:m]]
    return changes


def _lines(mapping: Mapping) -> Iterator[str]:
    """The mapping as lines to compare, in the words of the form and the report."""
    yield from _settings(mapping.project, ProjectForm())
    if order := mapping.project.order:
        yield _line(_("Elements shown first"), "、".join(ELEMENTS[each].heading for each in order))
    yield from _settings(mapping.file, FileForm())
    form = RecordForm()
    for rule in mapping.record.rules:
        options = "".join(each.in_words() for each in rule.transforms)
        source = f"{{{rule.field}}}" if rule.template is None else rule.template
        yield _line(form.fields[rule.element].label, f"{source} {options}".strip())
    for key in TEMPLATE_KEYS:
        del form.fields[key]
    yield from _settings(mapping.record, form)
    if conditions := mapping.record.conditions:
        yield _line(_("Publish only some rows"), conditions_in_words(conditions))
    for rule in mapping.rules:
        source = f"〔{rule.field}〕" if rule.field else ""
        yield _line(ELEMENTS[rule.element].heading, f"{source}{in_words(rule)}{rule.note}")
    for each in mapping.unmapped:
        yield _line(_("Not published"), f"〔{each.field}〕{REASONS[each.reason][1]}。{each.note}")


def _settings(table: Struct, form: forms.Form) -> Iterator[str]:
    for name, value in structs.asdict(table).items():
        if value and (field := form.fields.get(name)):
            yield str(field.label) if value is True else _line(field.label, _shown(value, field))


def _shown(value: Any, field: forms.Field) -> str:
    if isinstance(value, tuple):
        return "、".join(value)
    return str(dict(getattr(field.widget, "choices", ())).get(value, value))


def _line(name: object, value: str) -> str:
    return _("%(name)s: %(value)s") % {"name": name, "value": value}
