"""The pages that manage a project's members, accept an invitation, and set a password."""

from contextlib import AbstractContextManager, nullcontext

from axes.utils import reset as clear_lock_out
from django import forms
from django.contrib import messages
from django.contrib.auth import login, logout
from django.contrib.auth.forms import SetPasswordForm
from django.contrib.auth.models import User
from django.contrib.auth.views import PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from catalog.errors import Refused
from catalog.text.folding import printable
from importers.models import Invitation, Membership, Role
from workbench import access
from workbench.access import CHANGE, READ, ProjectRequest, number_in, project_page, projects_of
from workbench.forms import as_result
from workbench.members import accounts
from workbench.members.accounts import ROLES, PlainHelp, changing_people

_BACKEND = "django.contrib.auth.backends.ModelBackend"


class _InvitationForm(forms.Form):
    note = forms.CharField(
        label=_("Whom it is for (optional)"),
        help_text=_("Only this project's librarians see it, to tell the links apart."),
        max_length=100,
        required=False,
    )
    role = forms.ChoiceField(choices=Role.choices, initial=Role.CONTRIBUTOR)


class _NewPasswordForm(PlainHelp, SetPasswordForm):  # type: ignore[type-arg]
    pass


@project_page(READ + CHANGE, Role.LIBRARIAN)
def people(staff: ProjectRequest) -> HttpResponse:
    request, action = staff.request, staff.request.POST.get("action")
    if action not in ("revoke", "remove", *Role.values):
        return _invite(staff) if action == "invite" else _page(staff, _InvitationForm())
    number = number_in(request.POST.get("number")) or 0
    with access.showing_refusal(request):
        done = _revoke(staff, number) if action == "revoke" else _change(staff, number, action)
        messages.success(request, done)
    may_stay = projects_of(request.user, Role.LIBRARIAN).contains(staff.project)
    return redirect(staff.url("people") if may_stay else "staff:projects")


def _invite(staff: ProjectRequest) -> HttpResponse:
    form, maker = _InvitationForm(staff.request.POST), staff.request.user
    if not form.is_valid():
        return _page(staff, form)
    assert isinstance(maker, User)
    role, note = Role(form.cleaned_data["role"]), printable(form.cleaned_data["note"])
    invitation, token = accounts.invite(staff.project, role, maker, note)
    # A redirect would need the link to be stored, so the page is rendered at once.
    link = accounts.link_to(staff.request, "staff:join", token)
    return as_result(staff.render("invited", invitation=invitation, role=ROLES[role], link=link))


def _revoke(staff: ProjectRequest, number: int) -> str:
    with changing_people():
        if not Invitation.objects.filter(project=staff.project, pk=number).delete()[0]:
            raise Refused(_("That link has been used or revoked already. Check the members below."))
    return str(_("The link is revoked. Nobody can join by it."))


def _change(staff: ProjectRequest, number: int, action: str) -> str:
    role = None if action == "remove" else Role(action)
    name = accounts.change_role(staff.project, number, role).user.get_username()
    if role:
        return _("%(name)s's role is now: %(role)s.") % {"name": name, "role": ROLES[role].name}
    return _("%(name)s is removed from this project.") % {"name": name}


def _page(staff: ProjectRequest, form: _InvitationForm) -> HttpResponse:
    invitations = accounts.usable_invitations(project=staff.project)
    return staff.render(
        "people",
        form=form,
        roles=ROLES.items(),
        days=accounts.INVITATION_LIFETIME.days,
        members=[(each, ROLES[each.role].name) for each in accounts.members_of(staff.project)],
        invitations=[(each, ROLES[each.role].name) for each in invitations],
    )


@accounts.link_page
def join(request: HttpRequest, token: str) -> HttpResponse:
    user = request.user if isinstance(request.user, User) else None
    with _locked_if_posted(request):
        if not (invitation := accounts.invitation_for(token)):
            return _dead_link(request, _("Ask the librarian who invited you for a new link."))
        # Another tab may have opened another invitation since this form was drawn.
        is_sent = request.POST.get("invitation") == str(invitation.pk)
        form = accounts.NewUserForm(request.POST if is_sent else None)
        is_member = user and accounts.adds_nothing(invitation, user)
        if not (is_sent and (user or form.is_valid())):
            context = {"form": form, "invitation": invitation, "role": ROLES[invitation.role]}
            return render(request, "staff/join.html", {**context, "adds_nothing": is_member})
        member = user or form.save()
        # An invitation is not used up by someone who has its role already.
        if not is_member:
            role = {"role": invitation.role}
            Membership.objects.update_or_create(role, user=member, project=invitation.project)
            invitation.delete()
    if not user:
        login(request, member, _BACKEND)
    messages.success(request, _("You have joined “%(name)s”.") % {"name": invitation.project.name})
    return redirect("staff:project", invitation.project.slug)


@accounts.link_page
def new_password(request: HttpRequest, token: str) -> HttpResponse:
    with _locked_if_posted(request):
        if not (user := accounts.user_for_password_token(token)):
            return _dead_link(request, _("Ask the site's administrator for a new link."))
        is_sent = request.POST.get("account") == str(user.pk)
        form = _NewPasswordForm(user, request.POST if is_sent else None)
        if not form.is_valid():
            return render(request, "staff/new_password.html", {"form": form, "account": user})
        form.save()
        clear_lock_out(username=user.get_username())
    logout(request)
    messages.success(request, _("Your new password is set. Log in with it."))
    return redirect("staff:login")


class PasswordChange(SuccessMessageMixin, PasswordChangeView):  # type: ignore[type-arg]
    template_name = "staff/password.html"
    success_url = reverse_lazy("staff:projects")
    success_message = _("Your password is changed.")


def _locked_if_posted(request: HttpRequest) -> AbstractContextManager[None]:
    return changing_people() if request.method == "POST" else nullcontext()


def _dead_link(request: HttpRequest, remedy: object) -> HttpResponse:
    return render(request, "staff/dead_link.html", {"remedy": remedy}, status=410)
