"""A harvest that was set up in the workbench: its list, its schedule and its last result."""

from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from catalog.models import Project

DEFAULT_PREFIX = "oai_dc"
_TIME_OF_DAY = time(3)


class Selection(NamedTuple):
    """Which list a harvest asks for. Each list resumes from its own last harvest."""

    url: str
    set_spec: str = ""
    prefix: str = DEFAULT_PREFIX

    @classmethod
    def of_request(cls, request: dict[str, Any]) -> "Selection":
        prefix = request.get("prefix", DEFAULT_PREFIX)
        return cls(request.get("url", ""), request.get("set", ""), prefix)

    def as_request(self) -> dict[str, Any]:
        """The selection as it is stored in `Batch.request`."""
        return {"url": self.url, "set": self.set_spec, "prefix": self.prefix}


class Frequency(models.TextChoices):
    BY_HAND = "by-hand", _("Only when I ask")
    DAILY = "daily", _("Every day at 03:00")
    WEEKLY = "weekly", _("Every Monday at 03:00")
    MONTHLY = "monthly", _("On the first of each month at 03:00")


def next_time(frequency: str, after: datetime) -> datetime | None:
    """The first due time after `after`, or None for a harvest that is only run by hand."""
    if frequency == Frequency.BY_HAND:
        return None
    zone = timezone.get_default_timezone()
    moment = datetime.combine(after.astimezone(zone).date(), _TIME_OF_DAY, zone)
    while (
        moment <= after
        or (frequency == Frequency.WEEKLY and moment.weekday() != 0)
        or (frequency == Frequency.MONTHLY and moment.day != 1)
    ):
        moment += timedelta(days=1)
    return moment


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
    # The language of whoever saved it last. A scheduled run writes its message in this language.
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
        # Counted from now and not from the last run, so that missed times are made up only once.
        self.next_run = None if self.is_paused else next_time(self.frequency, timezone.now())
