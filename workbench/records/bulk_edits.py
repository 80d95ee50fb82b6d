"""Edits across a project's records: find and replace, and listing and merging a field's values."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, cast
from urllib.parse import urlencode

import msgspec
from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from catalog.errors import Refused
from catalog.models import Project
from catalog.records.properties import STORED
from importers.batches.kinds.replacement import spared_fields
from importers.mapping import Mapping, passthrough
from importers.mapping.privacy import Privacy
from importers.models import Batch, Holding, SourceFile
from importers.projects.field_values import FieldValues, Value
from importers.projects.state import state_of
from importers.rows.paths import has_tests
from importers.rows.values import clean_value, field_key
from workbench.access import CHANGE, READ, ProjectRequest, project_page
from workbench.editing.subject import PATH_TESTS
from workbench.jobs.work import IN_VAIN

# Both texts have to fit in the address that leads back to the form.
_MAX_TEXT_LENGTH = 300
_VALUES_PER_PAGE = 100
_GROUPS_PER_PAGE = 20
MAX_COUNTED_WITHOUT_JOB = 3000


class _ReplaceForm(forms.Form):
    old = forms.CharField(
        label=_("Text to find"),
        help_text=_("Exactly as it is written. Spaces, width and letter case all count."),
        max_length=_MAX_TEXT_LENGTH,
        strip=False,
    )
    new = forms.CharField(
        label=_("Replace it with"),
        help_text=_("Leave this empty to delete the text."),
        max_length=_MAX_TEXT_LENGTH,
        strip=False,
        required=False,
    )
    field = forms.ChoiceField(label=_("Where to look"), required=False)

    def __init__(self, choices: dict[str, str], **options: Any) -> None:
        super().__init__(**options)
        field = cast(forms.ChoiceField, self.fields["field"])
        field.choices = [("", _("All published fields")), *choices.items()]

    def clean(self) -> None:
        typed = self.cleaned_data
        if "old" in typed and typed["old"] == typed.get("new"):
            self.add_error("new", _("This is the same as the text to find."))


@project_page(READ + CHANGE)
def replace(staff: ProjectRequest) -> HttpResponse:
    request, choices = staff.request, _field_choices(staff.project)
    form = _ReplaceForm(choices, data=staff.posted, initial=request.GET.dict())
    if not staff.is_redraw and form.is_valid():
        origin = f"{request.path}?{urlencode(form.cleaned_data)}"
        return staff.start(staff.job("replace", origin, **form.cleaned_data))
    missing = request.GET.get("old") if IN_VAIN in request.GET else None
    return staff.render("replace", form=form, missing=missing, has_fields=bool(choices))


@project_page(READ + CHANGE)
def values(staff: ProjectRequest) -> HttpResponse:
    request, choices = staff.request, _field_choices(staff.project)
    query = request.POST if request.method == "POST" else request.GET
    field = query.get("field", "")
    if field not in choices:
        return staff.render("values", choices=choices)
    found = FieldValues(staff.project, field)
    beyond = Holding.objects.filter(record__project=staff.project)[MAX_COUNTED_WITHOUT_JOB:]
    if not (found.are_counted or beyond.exists()):
        found.count()
    if request.method == "POST":
        if found.are_counted:
            return redirect(_values_url(staff, field))
        return staff.start(staff.job("count_values", _values_url(staff, field), field=field))
    listing = _listing(found, query) if found.are_counted else {}
    return staff.render("values", choices=choices, field=field, in_vain=IN_VAIN in query, **listing)


@project_page(CHANGE, on_refusal="values")
def merge(staff: ProjectRequest) -> HttpResponse:
    """Asks which of the ticked values to keep, and then stages the merge."""
    posted, choices = staff.request.POST, _field_choices(staff.project)
    field, ticked = posted.get("field", ""), _decoded(posted.getlist("value"))
    if field not in choices:
        raise Refused(str(_("The mapping no longer publishes that field.")))
    origin = _values_url(staff, field)
    if not ticked:
        messages.error(staff.request, _("Tick at least one value."))
        return redirect(origin)
    error, typed = "", clean_value(posted.get("typed", ""))
    if "preview" in posted and not staff.is_redraw:
        new = typed or next((each.text for each in _decoded(posted.getlist("keep"))), "")
        old = [each.text for each in ticked if each.text != new]
        if new and old:
            return staff.start(staff.job("unify", origin, field=field, values=old, new=new))
        error = str(_("That would change nothing. Type the value that it is to become."))
    return staff.render(
        "merge_values",
        field=field,
        label=choices[field],
        ticked=_tickable(sorted(ticked, key=lambda each: -each.records)),
        kept=posted.get("keep"),
        typed=typed,
        error=error,
        origin=origin,
    )


def _listing(found: FieldValues, query: QueryDict) -> dict[str, Any]:
    typed, number = query.get("q", ""), query.get("page")
    groups = Paginator(found.likenesses(typed), _GROUPS_PER_PAGE)
    if (tab := query.get("show")) not in ("alike", "count", "name"):
        tab = "alike" if groups.count else "count"
    listed = Paginator(found.listed(typed, "name" if tab == "name" else "count"), _VALUES_PER_PAGE)
    if tab == "alike":
        page = groups.get_page(number)
        lists = [_tickable(found.group(shared)) for (shared,) in page]
    else:
        page = listed.get_page(number)
        lists = [_tickable(Value(*row) for row in page)] if listed.count else []
    counts = {"group_count": groups.count, "value_count": listed.count}
    return {"tab": tab, "typed": typed, "page": page, "lists": lists, **counts}


def _tickable(found: Iterable[Value]) -> list[tuple[str, Value]]:
    """Pairs each value with its JSON for a checkbox, since browsers rewrite raw line ends."""
    return [(msgspec.json.encode(each).decode(), each) for each in found]


def _decoded(posted: Iterable[str]) -> list[Value]:
    found = []
    for text in posted:
        with suppress(msgspec.DecodeError):
            found.append(msgspec.json.decode(text, type=Value))
    return [each for each in found if each.text and each.text == clean_value(each.text)]


def _values_url(staff: ProjectRequest, field: str) -> str:
    return f"{staff.url('values')}?{urlencode({'field': field})}"


def _field_choices(project: Project) -> dict[str, str]:
    """The published fields that can be edited in bulk, as labels by name."""
    if not (revision := state_of(project).revision):
        return {}
    mapping = revision.mapping
    uses = [
        (name, rule.label or ELEMENTS[rule.element].heading)
        for rule in mapping.rules
        for name in rule.published_fields
    ]
    uses += _passed_through(project, mapping) if mapping.file.passthrough else []
    templates = mapping.record.templates()
    for each in STORED:
        if template := templates.get(each.key):
            uses += [(name, str(each.label)) for name in template.fields]
    seen = set(map(field_key, spared_fields(mapping)))
    choices: dict[str, str] = {}
    for name, use in uses:
        if field_key(name) not in seen:
            seen.add(field_key(name))
            brief = _label(use, PATH_TESTS.sub("", name) if has_tests(name) else name)
            choices[name] = _label(use, name) if brief in choices.values() else brief
    return choices


def _label(use: str, field: str) -> str:
    return field if use == field else _("%(use)s (%(field)s)") % {"use": use, "field": field}


def _passed_through(project: Project, mapping: Mapping) -> list[tuple[str, str]]:
    """The name and heading of each field that is public through `passthrough`."""
    files = SourceFile.objects.filter(batch__project=project, batch__state=Batch.State.PUBLISHED)
    privacy = Privacy(mapping)
    fields = dict.fromkeys(
        (name, file_format)
        for names, file_format in files.values_list("fields", "format").iterator()
        for name in names
    )
    return [
        (name, passed[1] or ELEMENTS[passed[0]].heading)
        for name, file_format in fields
        if privacy.gives_lines(name, file_format)
        if (passed := passthrough.element_and_label(name))
    ]
