"""A project's members, and the invitations that are out."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from catalog.errors import Refused
from catalog.text.printable import printable
from importers.models import Role
from workbench.access import projects_of
from workbench.members import invitations, listing
from workbench.members.wording import ROLES
from workbench.one_time_links import link_to
from workbench.project_request import (
    CHANGE,
    READ,
    ProjectRequest,
    number_in,
    project_page,
)
from workbench.repeated_forms import as_result


class _InvitationForm(forms.Form):
    note = forms.CharField(
        label=_("Whom it is for (optional)"),
        help_text=_("Only this project's librarians see it, to tell the links apart."),
        max_length=100,
        required=False,
    )
    role = forms.ChoiceField(choices=Role.choices, initial=Role.CONTRIBUTOR)


@project_page(READ + CHANGE, Role.LIBRARIAN)
def people(staff: ProjectRequest) -> HttpResponse:
    request, action = staff.request, staff.request.POST.get("action")
    if action not in ("revoke", "remove", *Role.values):
        return _invite(staff) if action == "invite" else _page(staff, _InvitationForm())
    number = number_in(request.POST.get("number")) or 0
    try:
        done = _revoke(staff, number) if action == "revoke" else _change(staff, number, action)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, done)
    may_stay = projects_of(request.user, Role.LIBRARIAN).contains(staff.project)
    return redirect(staff.url("people") if may_stay else "staff:projects")


def _invite(staff: ProjectRequest) -> HttpResponse:
    form, maker = _InvitationForm(staff.request.POST), staff.request.user
    if not form.is_valid():
        return _page(staff, form)
    assert isinstance(maker, User)
    role, note = Role(form.cleaned_data["role"]), printable(form.cleaned_data["note"])
    invitation, token = invitations.invite(staff.project, role, maker, note)
    # No redirect, since the link would have to be stored on the way.
    link = link_to(staff.request, "staff:join", token)
    return as_result(staff.render("invited", invitation=invitation, role=ROLES[role], link=link))


def _revoke(staff: ProjectRequest, number: int) -> str:
    with listing.changing_people():
        if not invitations.revoke(staff.project, number):
            raise Refused(_("That link has been used or revoked already. Check the members below."))
    return str(_("The link is revoked. Nobody can join by it."))


def _change(staff: ProjectRequest, number: int, action: str) -> str:
    role = None if action == "remove" else Role(action)
    name = listing.change_role(staff.project, number, role).user.get_username()
    if role:
        return _("%(name)s's role is now: %(role)s.") % {"name": name, "role": ROLES[role].name}
    return _("%(name)s is removed from this project.") % {"name": name}


def _page(staff: ProjectRequest, form: _InvitationForm) -> HttpResponse:
    def with_roles(some: Any) -> list[tuple[Any, object]]:
        return [(each, ROLES[each.role].name) for each in some]

    return staff.render(
        "people",
        form=form,
        roles=ROLES.items(),
        days=invitations.LIFETIME.days,
        members=with_roles(listing.members_of(staff.project)),
        invitations=with_roles(invitations.open_invitations(staff.project)),
    )
