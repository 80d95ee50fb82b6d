"""The site, its projects, and their public records."""

import uuid
from typing import Any, Self

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

# For tables written by the million: a constraint or an index on every pointer would slow each
# import, and rows are only ever deleted together with whatever points at them.
BULK_POINTER: dict[str, Any] = {
    "on_delete": models.DO_NOTHING,
    "db_constraint": False,
    "db_index": False,
}


class SiteSettings(models.Model):
    """The one row of settings that admins edit."""

    name = models.CharField(_("site name"), max_length=100, default="典藏聯合目錄")
    contact = models.EmailField(_("contact address"), default="admin@example.org")
    repository_id = models.CharField(
        _("OAI repository id"),
        max_length=100,
        default="unioncat.example.org",
        validators=[RegexValidator(r"^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+\Z")],
    )
    citation_pattern = models.CharField(
        _("citation pattern"),
        max_length=300,
        default="{creator}（{date}）。[{title}]。《{site}》。{url}（{accessed}瀏覽）。",
    )
    about = models.TextField(_("about this site"), blank=True, default="")

    class Meta:
        verbose_name = verbose_name_plural = _("site settings")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "SiteSettings":
        # Every page asks, and the ORM takes longer to write this query than to run it.
        rows = cls.objects.raw("SELECT * FROM catalog_sitesettings WHERE id = 1")
        return next(iter(rows), None) or cls(pk=1)


class Project(models.Model):
    slug = models.SlugField(max_length=64, unique=True)
    name = models.TextField()
    institution = models.TextField()
    describes = models.TextField(blank=True)
    element_order = models.JSONField(default=list, blank=True)
    # The longest side of a delivered picture that a visitor may get. Null is the whole picture.
    image_size = models.PositiveIntegerField(null=True, blank=True, default=1600)
    # Whether a record's pictures are paged from right to left.
    is_right_to_left = models.BooleanField(default=False)
    # True until `migrate` has converted what an earlier release stored.
    needs_upgrade = models.BooleanField(default=False, editable=False)

    class Meta:
        verbose_name = _("project")
        verbose_name_plural = _("projects")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("catalog:project", args=[self.slug])


class ProjectPresentation(models.Model):
    """A project page's own text and logo, kept out of `Project`, which every record loads."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="+")
    introduction = models.TextField(blank=True)
    contact = models.TextField(blank=True)
    # The name of a kept image.
    logo = models.CharField(max_length=40, blank=True)

    def __str__(self) -> str:
        return str(self.project)

    @classmethod
    def of(cls, project: Project) -> "ProjectPresentation":
        return cls.objects.filter(project=project).first() or cls(project=project)


class Change(models.Model):
    """One publish, undo or edit of links. Ids and datestamps only move forward."""

    started = models.DateTimeField()
    # Empty while the change is running, and for good if it was killed.
    datestamp = models.DateTimeField(null=True)
    # Tells this change from another with the same id in a restored or replaced database.
    token = models.UUIDField(default=uuid.uuid4)
    # The LINKS_FORMAT by which all records stand linked after this change.
    links_format = models.PositiveSmallIntegerField(default=0)


class Version(models.Model):
    """A record's content at one time. Only an upgrade edits it, to repair its years."""

    digest = models.CharField(max_length=32)
    link = models.TextField()
    images = models.JSONField()
    themes = models.JSONField()
    year_from = models.IntegerField(null=True)
    year_to = models.IntegerField(null=True)
    # `Content.extras` as an object, or null if there are none.
    extras = models.JSONField(null=True)


class PackedLines(models.Model):
    """A version's lines, under the version's id. One row is quicker and smaller than one each."""

    # [[element, label, value], ...] as JSON text, with null at a position that has no line.
    lines = models.TextField()


class ValueLine(models.Model):
    """One line of a version. It is a read-only database view of `PackedLines`."""

    pk = models.CompositePrimaryKey("version", "position")
    version = models.ForeignKey(Version, related_name="lines", **BULK_POINTER)
    position = models.IntegerField()
    element = models.CharField(max_length=11)
    label = models.TextField()
    value = models.TextField()

    class Meta:
        managed = False


class RecordQuerySet(models.QuerySet["Record"]):
    def public(self) -> Self:
        return self.filter(version__isnull=False)

    def ever_published(self) -> Self:
        return self.filter(change__isnull=False)


class Record(models.Model):
    """A project's key and its number, which is the id. Never deleted.

    With a version it is public. Without one it is withdrawn if it has a change number, and has
    never been published otherwise.
    """

    project = models.ForeignKey(Project, models.PROTECT, related_name="records", db_index=False)
    key = models.TextField()
    version = models.ForeignKey(Version, null=True, related_name="+", **BULK_POINTER)
    change = models.ForeignKey(Change, null=True, related_name="+", **BULK_POINTER)
    datestamp = models.DateTimeField(null=True)

    objects = RecordQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "key"], name="one_record_per_key")
        ]
        indexes = [
            models.Index(fields=["change", "id"], name="record_by_change"),
            models.Index(fields=["project", "change", "id"], name="record_by_project_change"),
        ]


class Relinked(models.Model):
    """The last change that altered a record's links but not the record, for the index to follow."""

    record = models.OneToOneField(Record, primary_key=True, related_name="+", **BULK_POINTER)
    change = models.ForeignKey(Change, models.DO_NOTHING, related_name="+", db_constraint=False)
