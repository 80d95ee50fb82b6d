"""A harvest that was set up in the workbench, and how its last run went."""

from django.db import models
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from catalog.models import Project
from importers.harvest.selection import DEFAULT_PREFIX, Selection
from importers.harvest.timetable import Frequency, next_time


class HarvestSchedule(models.Model):
    class Result(models.TextChoices):
        RUNNING = "running", pgettext_lazy("result of a harvest", "under way")
        FAILED = "failed", pgettext_lazy("result of a harvest", "did not succeed")
        NOTHING_NEW = "nothing", pgettext_lazy("result of a harvest", "nothing new")
        UNMAPPED = "unmapped", pgettext_lazy("result of a harvest", "fetched")
        # The batch itself says whether it has been published since.
        BATCH = "batch", pgettext_lazy("result of a harvest", "made a batch")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    url = models.TextField()
    set_spec = models.TextField(blank=True)
    prefix = models.TextField(default=DEFAULT_PREFIX)
    frequency = models.CharField(max_length=10, choices=Frequency, default=Frequency.BY_HAND)
    publishes = models.BooleanField(default=False)
    complete = models.BooleanField(default=False)
    is_paused = models.BooleanField(default=False)
    # That of whoever saved it last. A run that nobody asked for words its result in it.
    language = models.CharField(max_length=10, blank=True)
    created = models.DateTimeField(auto_now_add=True)
    next_run = models.DateTimeField(null=True)

    last_run = models.DateTimeField(null=True)
    result = models.CharField(max_length=10, choices=Result, blank=True)
    # The cause of a failure, or what to know about a success.
    message = models.TextField(blank=True)
    batch = models.ForeignKey("importers.Batch", models.SET_NULL, null=True, related_name="+")
    # The pages that were fetched while the project had no mapping.
    upload = models.ForeignKey("importers.Upload", models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return self.url

    @property
    def selection(self) -> Selection:
        return Selection(self.url, self.set_spec, self.prefix)

    def plan_next_run(self) -> None:
        self.next_run = None if self.is_paused else next_time(self.frequency, timezone.now())
