"""Who may do what in which project."""

from django.contrib.auth.models import AnonymousUser, User
from django.db.models import QuerySet

from catalog.models import Project
from importers.models import Membership, Role

Visitor = User | AnonymousUser


def projects_of(user: Visitor, role: Role = Role.CONTRIBUTOR) -> QuerySet[Project]:
    """Those in which the user has the role, or a higher one. A superuser has all."""
    projects = Project.objects.order_by("institution", "name", "id")
    if not user.is_active:
        return projects.none()
    if user.is_superuser:
        return projects
    memberships = Membership.objects.filter(user=user.pk)
    if role == Role.LIBRARIAN:
        memberships = memberships.filter(role=role)
    return projects.filter(pk__in=memberships.values("project"))


def may_create_projects(user: Visitor) -> bool:
    return user.has_perm("catalog.add_project") or projects_of(user, Role.LIBRARIAN).exists()
