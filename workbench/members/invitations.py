"""One-time links into a project."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from catalog.models import Project
from importers.models import Invitation, Membership, Role
from workbench.access import projects_of

LIFETIME = timedelta(days=7)


def invite(project: Project, role: Role, maker: User, note: str = "") -> tuple[Invitation, str]:
    """Gives the link's token too, which cannot be had again."""
    Invitation.objects.filter(expires__lte=timezone.now()).delete()
    token = secrets.token_urlsafe(32)
    invitation = Invitation.objects.create(
        project=project,
        role=role,
        note=note,
        digest=_digest(token),
        maker=maker,
        expires=timezone.now() + LIFETIME,
    )
    return invitation, token


def open_invitations(project: Project) -> list[Invitation]:
    return _usable(Invitation.objects.filter(project=project))


def invitation_for(token: str) -> Invitation | None:
    return next(iter(_usable(Invitation.objects.filter(digest=_digest(token)))), None)


def revoke(project: Project, number: int) -> bool:
    """Whether it was still there to revoke."""
    return bool(Invitation.objects.filter(project=project, pk=number).delete()[0])


def adds_nothing(invitation: Invitation, user: User) -> bool:
    return projects_of(user, Role(invitation.role)).contains(invitation.project)


def accept(invitation: Invitation, user: User) -> None:
    """Find the invitation and accept it within one `changing_people`.

    Someone who has the role already keeps hers, and leaves the link for the one it was meant for.
    """
    if not adds_nothing(invitation, user):
        Membership.objects.update_or_create(
            user=user, project=invitation.project, defaults={"role": invitation.role}
        )
        invitation.delete()


def _usable(invitations: QuerySet[Invitation]) -> list[Invitation]:
    current = invitations.filter(expires__gt=timezone.now()).select_related("project", "maker")
    return [
        each
        for each in current.order_by("-id")
        if projects_of(each.maker, Role.LIBRARIAN).contains(each.project)
    ]


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()
