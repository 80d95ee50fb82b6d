"""Lists harvests, telling one that is running from one whose process died."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, suppress

from django.utils.translation import gettext as _

from catalog.models import Project
from catalog.support.locks import Busy, lock
from importers.models import HarvestSchedule

Result = HarvestSchedule.Result


def running(number: int) -> AbstractContextManager[None]:
    """Held throughout a run, on whichever node. Raises Busy."""
    return lock(f"harvest-{number}", wait=False)


def harvests_of(projects: Iterable[Project]) -> list[HarvestSchedule]:
    found = HarvestSchedule.objects.filter(project__in=projects).order_by("project", "id")
    return [_settled(each) for each in found.select_related("project", "batch")]


def failed_harvests(projects: Iterable[Project]) -> list[HarvestSchedule]:
    """Those whose last run failed or was killed. Each has its `last_run` and `message`."""
    return [each for each in harvests_of(projects) if each.result == Result.FAILED]


def _settled(schedule: HarvestSchedule) -> HarvestSchedule:
    """Writes nothing, so that a page need not wait for a publish."""
    if schedule.result == Result.RUNNING:
        with suppress(Busy, HarvestSchedule.DoesNotExist), running(schedule.pk):
            schedule.refresh_from_db()
            if schedule.result == Result.RUNNING:
                schedule.result = Result.FAILED
                schedule.message = _(
                    "The server stopped during this work. Nothing is left half done: the "
                    "project's page shows how each batch stands."
                )
    return schedule
