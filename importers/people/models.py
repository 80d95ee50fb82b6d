from django.conf import settings
from django.db import models

from catalog.models import Project
from importers.models import Role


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
