"""A project's published and withdrawn records, to withdraw or reinstate."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.models import Record
from importers.models import Holding, Role
from importers.readers import clean_value
from importers.workbench.project_request import CHANGE, ProjectRequest, number_in, project_page

_PER_PAGE = 50


@project_page()
def records(staff: ProjectRequest) -> HttpResponse:
    query = staff.request.GET
    shows_withdrawn, typed = query.get("show") == "withdrawn", clean_value(query.get("q", ""))
    holdings = Holding.objects.filter(
        record__project=staff.project,
        entry__published_row__isnull=False,
        entry__version__isnull=shows_withdrawn,
    )
    if typed:
        holdings = holdings.filter(
            Q(entry__title__icontains=typed) | Q(record__key__icontains=typed)
        )
    listed = holdings.select_related("record", "entry").order_by("record")
    page = Paginator(listed, _PER_PAGE).get_page(query.get("page"))
    return staff.render("records", page=page, shows_withdrawn=shows_withdrawn, typed=typed)


@project_page(CHANGE, Role.LIBRARIAN)
def change(staff: ProjectRequest) -> HttpResponse:
    posted = staff.request.POST
    kind = "reinstate" if posted.get("button") == "reinstate" else "withdraw"
    origin = staff.url("records") + ("?show=withdrawn" if kind == "reinstate" else "")
    numbers = list(filter(None, map(number_in, posted.getlist("record"))))
    chosen = Record.objects.filter(project=staff.project, id__in=numbers).order_by("id")
    if keys := list(chosen.values_list("key", flat=True)):
        return staff.start(staff.job(kind, origin, keys=keys))
    messages.error(staff.request, _("Tick at least one record."))
    return redirect(origin)
