from django.db import models

from catalog.models import Project


class Upgrade(models.Model):
    """A project that an earlier release made, and that may still need a repair."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="+")
    # The newest batch and mapping revision that an earlier release wrote on this site.
    last_batch = models.IntegerField()
    last_revision = models.IntegerField()
    # What the last examination found, and the project's `moves` at that time.
    findings = models.JSONField(default=dict)
    moves = models.IntegerField(null=True)
