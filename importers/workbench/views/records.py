"""A project's published and withdrawn records, to withdraw or reinstate."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.models import Record
from importers.batches.kinds.base import keys_kinds
from importers.models import Holding, Role
from importers.workbench.filters import RecordFilters
from importers.workbench.project_request import CHANGE, ProjectRequest, number_in, project_page

_PER_PAGE = 50


@project_page()
def records(staff: ProjectRequest) -> HttpResponse:
    query = staff.request.GET
    holdings = Holding.objects.filter(
        record__project=staff.project, entry__published_row__isnull=False
    )
    filters = RecordFilters(query, holdings.select_related("record", "entry").order_by("record"))
    return staff.render(
        "records",
        page=Paginator(filters.qs, _PER_PAGE).get_page(query.get("page")),
        shows_withdrawn=filters.tab == "withdrawn",
        typed=filters.form.cleaned_data["q"],
        kinds=[kind for kind in keys_kinds().values() if kind.offered_for == filters.tab],
    )


@project_page(CHANGE, Role.LIBRARIAN)
def change(staff: ProjectRequest) -> HttpResponse:
    posted = staff.request.POST
    kinds = keys_kinds()
    kind = kinds.get(posted.get("button", ""), kinds["withdraw"])
    origin = staff.url("records") + ("?show=withdrawn" if kind.offered_for == "withdrawn" else "")
    numbers = list(filter(None, map(number_in, posted.getlist("record"))))
    chosen = Record.objects.filter(project=staff.project, id__in=numbers).order_by("id")
    if keys := list(chosen.values_list("key", flat=True)):
        return staff.start(staff.job(kind.name, origin, keys=keys))
    messages.error(staff.request, _("Tick at least one record."))
    return redirect(origin)
