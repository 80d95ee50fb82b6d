"""A project's mappings, uploads and pending upgrade."""

from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models import BULK_POINTER, Project
from importers.mapping import Mapping, parse_mapping

# A batch loads the same few revisions many times, and a Mapping is frozen.
_parse_once = lru_cache(maxsize=64)(parse_mapping)


class MappingRevision(models.Model):
    """A mapping file as it was saved. Never edited."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    text = models.TextField()
    # A user name rather than a pointer, so that the history outlives the account.
    author = models.CharField(max_length=150, blank=True)
    created = models.DateTimeField(auto_now_add=True)
    # The revision that was live when this one was saved.
    base = models.ForeignKey("self", null=True, related_name="+", **BULK_POINTER)

    def save(self, *arguments: Any, **options: Any) -> None:
        if self.pk is None:
            state = ProjectState.objects.filter(project=self.project_id)
            self.base_id = state.values_list("revision", flat=True).first()
        super().save(*arguments, **options)

    @cached_property
    def mapping(self) -> Mapping:
        return _parse_once(self.text)

    @property
    def is_live(self) -> bool:
        return ProjectState.objects.filter(revision=self).exists()


class ProjectState(models.Model):
    project = models.OneToOneField(Project, models.PROTECT, primary_key=True, related_name="+")
    # The mapping behind the published records.
    revision = models.ForeignKey(MappingRevision, models.PROTECT, null=True, related_name="+")
    # How many times a batch has been published or undone.
    moves = models.IntegerField(default=0)


class Upload(models.Model):
    """Files as they were delivered, with zips unpacked."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    folder = models.CharField(max_length=32, unique=True)
    author = models.CharField(max_length=150, blank=True)
    created = models.DateTimeField(auto_now_add=True)

    @property
    def path(self) -> Path:
        return Path(settings.DATA_DIR, "uploads", self.folder)


class Defaults(ProjectState):
    """Gives the mappings' defaults a place in the admin. Roles decide who may edit them."""

    class Meta:
        proxy = True
        default_permissions = ()
        verbose_name = _("default")
        verbose_name_plural = _("defaults")


class Upgrade(models.Model):
    """A project that an earlier release made, and that may still need a repair."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="+")
    # The newest batch and mapping revision that an earlier release wrote on this site.
    last_batch = models.IntegerField()
    last_revision = models.IntegerField()
    # What the last examination found, and the project's `moves` at that time.
    findings = models.JSONField(default=dict)
    moves = models.IntegerField(null=True)
