"""A project's members and their roles, and the words that describe roles and accounts."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.forms import BaseForm
from django.utils.translation import gettext_lazy as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.locks import lock
from importers.models import Invitation, Membership, Role

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class RoleWords(NamedTuple):
    name: "StrOrPromise"
    meaning: "StrOrPromise"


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


def word_account_fields(form: BaseForm) -> None:
    """Replaces Django's help on user names and passwords, which is long and partly untranslated."""
    for name in _HELP.keys() & form.fields.keys():
        form.fields[name].help_text = form[name].help_text = _HELP[name]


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
