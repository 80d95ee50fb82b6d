"""A project's records, to search and filter, and to withdraw or reinstate."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from catalog.models import Record
from importers.batches.kinds.base import keys_kinds
from importers.models import Role
from workbench.listing.page import RecordPage
from workbench.listing.tabs import TABS
from workbench.project_request import CHANGE, ProjectRequest, number_in, project_page


@project_page()
def records(staff: ProjectRequest) -> HttpResponse:
    page = RecordPage(staff.project, staff.request.GET)
    offered = "withdrawn" if page.show == "withdrawn" else "public"
    kinds = [kind for kind in keys_kinds().values() if kind.offered_for == offered]
    tickable = set()
    if staff.is_librarian and page.lists_records:
        shown = page.holdings
        tickable = {each.pk for each in shown if offered == "withdrawn" or each.entry.version_id}
    return staff.render(
        "records", page=page, typed=page.typed, tabs=TABS, kinds=kinds, tickable=tickable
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
