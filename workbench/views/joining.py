"""Where one-time links lead: joining a project, and setting a new password."""

from contextlib import AbstractContextManager, nullcontext

from axes.utils import reset as clear_lock_out
from django.contrib import messages
from django.contrib.auth import login, logout
from django.contrib.auth.forms import SetPasswordForm, UserCreationForm
from django.contrib.auth.models import User
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from workbench.members import invitations, password_links
from workbench.members.listing import changing_people
from workbench.members.wording import ROLES, word_account_fields
from workbench.one_time_links import link_page

_BACKEND = "django.contrib.auth.backends.ModelBackend"


@link_page
def join(request: HttpRequest, token: str) -> HttpResponse:
    user = request.user if isinstance(request.user, User) else None
    with _alone_if_posted(request):
        if not (invitation := invitations.invitation_for(token)):
            return _dead_link(request, _("Ask the librarian who invited you for a new link."))
        # Another tab may have opened another invitation since this form was drawn.
        is_sent = request.POST.get("invitation") == str(invitation.pk)
        form: UserCreationForm[User] = UserCreationForm(request.POST if is_sent else None)
        if not (is_sent and (user or form.is_valid())):
            context = {
                "invitation": invitation,
                "role": ROLES[invitation.role],
                "adds_nothing": user and invitations.adds_nothing(invitation, user),
            }
            return _form_page(request, "join", form, context)
        member = user or form.save()
        invitations.accept(invitation, member)
    if not user:
        login(request, member, _BACKEND)
    messages.success(request, _("You have joined “%(name)s”.") % {"name": invitation.project.name})
    return redirect("staff:project", invitation.project.slug)


@link_page
def new_password(request: HttpRequest, token: str) -> HttpResponse:
    with _alone_if_posted(request):
        if not (user := password_links.user_for(token)):
            return _dead_link(request, _("Ask the site's administrator for a new link."))
        is_sent = request.POST.get("account") == str(user.pk)
        form = SetPasswordForm(user, request.POST if is_sent else None)
        if not form.is_valid():
            return _form_page(request, "new_password", form, {"account": user})
        form.save()
        clear_lock_out(username=user.get_username())
    logout(request)
    messages.success(request, _("Your new password is set. Log in with it."))
    return redirect("staff:login")


def _alone_if_posted(request: HttpRequest) -> AbstractContextManager[None]:
    return changing_people() if request.method == "POST" else nullcontext()


def _form_page(
    request: HttpRequest, template: str, form: BaseForm, context: dict[str, object]
) -> HttpResponse:
    word_account_fields(form)
    return render(request, f"staff/{template}.html", {"form": form, **context})


def _dead_link(request: HttpRequest, remedy: str) -> HttpResponse:
    return render(request, "staff/dead_link.html", {"remedy": remedy}, status=410)
