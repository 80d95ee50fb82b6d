"""Other projects' records of a record's object, and the buttons to say that they differ."""

from typing import NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from catalog.curating.same_object import distinctions_of, take_back, tell_apart
from catalog.links.same_object.reading import same_as
from catalog.models import Record
from catalog.models.same_object import Distinction
from catalog.records.items import Item, items_numbered
from importers.models import Role
from workbench.access import CHANGE, ProjectRequest, number_in, project_page, showing_refusal


class Counterpart(NamedTuple):
    item: Item
    # Set if a librarian has said that it is another object.
    distinction: Distinction | None

    @property
    def identifier(self) -> str:
        return "、".join(self.item.content.values_of("identifier"))


def counterparts_of(number: int) -> list[Counterpart]:
    """The public records that are listed as this record's object, or were said not to be."""
    said = {
        each.other_id if each.record_id == number else each.record_id: each
        for each in distinctions_of(number)
    }
    items = items_numbered([*same_as([number]).get(number, ()), *said])
    return [Counterpart(item, said.get(item.number)) for item in items]


@project_page(CHANGE, Role.LIBRARIAN)
def decide(staff: ProjectRequest, number: int) -> HttpResponse:
    get_object_or_404(Record, project=staff.project, pk=number)
    posted, done = staff.request.POST, ""
    button, other = posted.get("button"), number_in(posted.get("other"))
    if not other or button not in ("differ", "take-back"):
        raise Http404
    with showing_refusal(staff.request):
        if button == "differ":
            tell_apart(number, other, staff.author)
            done = _("The two records are now listed as different objects.")
        else:
            take_back(number, other)
            done = _("Taken back. The two records are compared as any others are.")
    return staff.redirect("record", number, success=done)
