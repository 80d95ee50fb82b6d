"""When a harvest is next due."""

from datetime import datetime, time, timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

_TIME_OF_DAY = time(3)


class Frequency(models.TextChoices):
    BY_HAND = "by-hand", _("Only when I ask")
    DAILY = "daily", _("Every day at 03:00")
    WEEKLY = "weekly", _("Every Monday at 03:00")
    MONTHLY = "monthly", _("On the first of each month at 03:00")


def next_time(frequency: str, after: datetime) -> datetime | None:
    """Counted from now and not from the last run, so that missed times are made up only once."""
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
