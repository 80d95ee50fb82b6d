"""Who may work on a project, and the one-time links that let people in."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models import Project


class Role(models.TextChoices):
    CONTRIBUTOR = "contributor", _("contributor: uploads, maps and previews")
    LIBRARIAN = "librarian", _("librarian: also publishes, undoes and exports")


class Membership(models.Model):
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships", verbose_name=_("user")
    )
    project = models.ForeignKey(
        Project, models.PROTECT, related_name="+", verbose_name=_("project")
    )
    role = models.CharField(_("role"), max_length=11, choices=Role)

    class Meta:
        verbose_name = _("role in a project")
        verbose_name_plural = _("roles in projects")
        constraints = [
            models.UniqueConstraint(fields=["user", "project"], name="one_role_per_project")
        ]

    def __str__(self) -> str:
        return f"{self.user} · {self.project}"


class Invitation(models.Model):
    """A link that nobody has used yet. Using or revoking it deletes it."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    role = models.CharField(max_length=11, choices=Role)
    # Whom it is meant for, as a reminder to the project's librarians.
    note = models.CharField(max_length=100, blank=True)
    # Of the link's secret, which is stored nowhere.
    digest = models.CharField(max_length=64, unique=True)
    maker = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.project} · {self.note}"


class PasswordLink(models.Model):
    """The link that was made last for an account. No earlier one works."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+"
    )
    # Of the link's secret.
    digest = models.CharField(max_length=64)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.user)
