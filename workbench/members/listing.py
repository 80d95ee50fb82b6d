"""Changes to a project's members. Each request reads roles afresh, so they apply at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.locks import lock
from importers.models import Invitation, Membership, Role


@contextmanager
def changing_people() -> Iterator[None]:
    """One at a time, so that what was checked within it still holds when it is acted on."""
    with lock("people"), transaction.atomic():
        yield


def members_of(project: Project) -> QuerySet[Membership]:
    members = Membership.objects.filter(project=project).select_related("user")
    return members.order_by("-role", "user__username")


def change_role(project: Project, number: int, role: Role | None) -> Membership:
    """With no role, the member is removed. Her batches and her account stay."""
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
