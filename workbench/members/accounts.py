"""A project's members and their roles, and the one-time links that invite them or set a password.

Only a token's digest is stored. The token arrives in the query, which Django never logs, and moves
at once to a cookie for that one page, which keeps it out of pages and Referer headers.
"""

import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import wraps
from hashlib import sha256
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from catalog.errors import Refused
from catalog.models import Project
from catalog.records.items import base_url
from catalog.support.locks import lock
from importers.models import Invitation, Membership, PasswordLink, Role
from workbench.access import projects_of
from workbench.forms import set_page_cookie

_COOKIE = "link"
_TOKEN = re.compile(r"[\w-]{1,100}", re.ASCII)
INVITATION_LIFETIME = timedelta(days=7)


class RoleWords(NamedTuple):
    name: str | Promise
    meaning: str | Promise


ROLES: dict[str, RoleWords] = {
    Role.CONTRIBUTOR: RoleWords(
        _("Contributor"), _("Uploads files and proposes corrections, for a librarian to publish.")
    ),
    Role.LIBRARIAN: RoleWords(
        _("Librarian"), _("Also publishes, undoes and exports, and manages settings and people.")
    ),
}

_STRENGTH = _("At least 8 characters. Not only digits, a common password, or like the user name.")
_HELP = {
    "username": _("For logging in. Chinese or English letters and digits, with no spaces."),
    "password1": _STRENGTH,
    "new_password1": _STRENGTH,
    "password2": _("Type the same password again."),
    "new_password2": _("Type the same password again."),
}


class PlainHelp(BaseForm):
    """Replaces Django's help on user names and passwords, which is long and partly untranslated."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for name in _HELP.keys() & self.fields.keys():
            self.fields[name].help_text = _HELP[name]
        if choice := self.fields.get("usable_password"):
            choice.label, choice.help_text = _("Logging in by password"), ""


class NewUserForm(PlainHelp, UserCreationForm):  # type: ignore[type-arg]
    pass


@contextmanager
def changing_people() -> Iterator[None]:
    """A lock and a transaction for changes to members and links, so that checks stay true."""
    with lock("people"), transaction.atomic():
        yield


def members_of(project: Project) -> QuerySet[Membership]:
    members = Membership.objects.filter(project=project).select_related("user")
    return members.order_by("-role", "user__username")


def change_role(project: Project, number: int, role: Role | None) -> Membership:
    """Gives a member another role, or removes them if it is None. Account and batches stay."""
    with changing_people():
        members = members_of(project)
        if not (member := members.filter(pk=number).first()):
            raise Refused(_("That person is no longer a member of this project."))
        if member.role == Role.LIBRARIAN and role != Role.LIBRARIAN:
            others = members.filter(role=Role.LIBRARIAN, user__is_active=True).exclude(pk=number)
            if member.user.is_active and not others.exists():
                message = _(
                    "%(name)s is this project's only librarian. Make someone else a librarian "
                    "first."
                )
                raise Refused(message % {"name": member.user.get_username()})
            Invitation.objects.filter(project=project, maker=member.user).delete()
        if role:
            member.role = role
            member.save()
        else:
            member.delete()
    return member


def link_to(request: HttpRequest, route: str, token: str) -> str:
    return f"{base_url(request)}{reverse(route)}?token={token}"


def link_page(view: Callable[[HttpRequest, str], HttpResponse]) -> Callable[..., HttpResponse]:
    """Passes the link's token to a view. When the view redirects, the token's cookie is deleted."""

    @wraps(view)
    def with_token(request: HttpRequest) -> HttpResponse:
        if "token" in request.GET:
            # A chat program may take the punctuation after a link for part of it.
            found = _TOKEN.match(request.GET["token"])
            response: HttpResponse = redirect(request.path)
            response["Referrer-Policy"] = "no-referrer"
            set_page_cookie(request, response, _COOKIE, found[0] if found else "-")
            return response
        if not (token := request.COOKIES.get(_COOKIE)):
            return redirect("staff:projects")
        response = view(request, token)
        if response.has_header("Location"):
            response.delete_cookie(_COOKIE, request.path)
        return response

    checked = require_http_methods(["GET", "HEAD", "POST"])(with_token)
    return never_cache(sensitive_post_parameters()(checked))


def invite(project: Project, role: Role, maker: User, note: str = "") -> tuple[Invitation, str]:
    """Makes an invitation, and returns it with its token, which cannot be recovered later."""
    Invitation.objects.filter(expires__lte=timezone.now()).delete()
    token = secrets.token_urlsafe(32)
    invitation = Invitation.objects.create(
        project=project,
        role=role,
        note=note,
        digest=_digest(token),
        maker=maker,
        expires=timezone.now() + INVITATION_LIFETIME,
    )
    return invitation, token


def invitation_for(token: str) -> Invitation | None:
    return next(iter(usable_invitations(digest=_digest(token))), None)


def adds_nothing(invitation: Invitation, user: User) -> bool:
    """Whether the user already has the invitation's role in its project, or a higher one."""
    return projects_of(user, Role(invitation.role)).contains(invitation.project)


def usable_invitations(**lookups: object) -> list[Invitation]:
    """The matching invitations that have not expired, and whose makers are still librarians."""
    current = Invitation.objects.filter(expires__gt=timezone.now(), **lookups)
    return [
        each
        for each in current.select_related("project", "maker").order_by("-id")
        if projects_of(each.maker, Role.LIBRARIAN).contains(each.project)
    ]


def password_token_for(user: User) -> tuple[str, datetime]:
    """A token and its expiry. A new password, a login or a newer token also ends it."""
    expires = timezone.now() + timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    # Django makes the same token twice within a second, so a random part tells links apart.
    token = f"{secrets.token_hex(8)}-{default_token_generator.make_token(user)}"
    PasswordLink.objects.update_or_create(user=user, defaults={"digest": _digest(token)})
    return token, expires


def user_for_password_token(token: str) -> User | None:
    link = PasswordLink.objects.filter(digest=_digest(token), user__is_active=True).first()
    is_good = link and default_token_generator.check_token(link.user, token.partition("-")[2])
    return link.user if link and is_good else None


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()
