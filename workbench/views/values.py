"""A field's values with their counts, and the merging of some of them."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import msgspec
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from importers.models import Holding
from importers.projects.field_values import FieldValues, Value
from importers.readers import clean_value
from workbench.field_choices import field_choices
from workbench.jobs.bulk_work import IN_VAIN
from workbench.project_request import CHANGE, READ, ProjectRequest, project_page

_VALUES_PER_PAGE = 100
_GROUPS_PER_PAGE = 20
# With more records than this, counting is a job.
_COUNTED_AT_ONCE = 3000


@project_page(READ + CHANGE)
def values(staff: ProjectRequest) -> HttpResponse:
    request, choices = staff.request, field_choices(staff.project)
    query = request.POST if request.method == "POST" else request.GET
    field = query.get("field", "")
    if field not in choices:
        return staff.render("values", choices=choices)
    found = FieldValues(staff.project, field)
    if not found.are_counted and _is_small(staff):
        found.count()
    if request.method == "POST":
        if found.are_counted:
            return redirect(_list_of(staff, field))
        return staff.start(staff.job("count_values", _list_of(staff, field), field=field))
    listing = _listing(found, query) if found.are_counted else {}
    return staff.render("values", choices=choices, field=field, in_vain=IN_VAIN in query, **listing)


@project_page(CHANGE)
def merge(staff: ProjectRequest) -> HttpResponse:
    """Asks which of the ticked values to keep, and then stages the merge."""
    posted, choices = staff.request.POST, field_choices(staff.project)
    field, ticked = posted.get("field", ""), _decoded(posted.getlist("value"))
    if field not in choices:
        messages.error(staff.request, _("The mapping no longer publishes that field."))
        return redirect(staff.url("values"))
    origin = _list_of(staff, field)
    if not ticked:
        messages.error(staff.request, _("Tick at least one value."))
        return redirect(origin)
    error, typed = "", clean_value(posted.get("typed", ""))
    if "preview" in posted and not staff.is_redraw:
        new = typed or next((each.text for each in _decoded(posted.getlist("keep"))), "")
        old = [each.text for each in ticked if each.text != new]
        if new and old:
            return staff.start(staff.job("unify", origin, field=field, values=old, new=new))
        error = _("That would change nothing. Type the value that it is to become.")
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
    """Each with its JSON, since a browser would rewrite the line ends of the text itself."""
    return [(msgspec.json.encode(each).decode(), each) for each in found]


def _decoded(posted: Iterable[str]) -> list[Value]:
    found = []
    for text in posted:
        with suppress(msgspec.DecodeError):
            found.append(msgspec.json.decode(text, type=Value))
    return [each for each in found if each.text and each.text == clean_value(each.text)]


def _is_small(staff: ProjectRequest) -> bool:
    return not Holding.objects.filter(record__project=staff.project)[_COUNTED_AT_ONCE:].exists()


def _list_of(staff: ProjectRequest, field: str) -> str:
    return f"{staff.url('values')}?{urlencode({'field': field})}"
