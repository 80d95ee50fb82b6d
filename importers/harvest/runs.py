"""Runs the harvests that were set up in the workbench, and reports how each last run went."""

import logging
import shutil
from collections.abc import Iterable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.locks import PRUNER, Busy, lock
from catalog.support.progress import Progress, silent
from importers import batches
from importers.batches import lifecycle
from importers.batches.staging import entries
from importers.batches.stops import cause_to_stop
from importers.harvest.errors import FormatNotOffered, HarvestFailed, IncompleteList
from importers.harvest.guard import GuardedTransport
from importers.harvest.staging import Download, download, has_news, latest_if_undone
from importers.models import Batch, HarvestSchedule, Upload
from importers.projects import uploads
from importers.projects.state import state_of, working_on

logger = logging.getLogger(__name__)
Result = HarvestSchedule.Result


class RunResult(NamedTuple):
    result: str
    message: str = ""
    batch: Batch | None = None
    upload: Upload | None = None


def run_due() -> None:
    """Runs the harvests that are due, one at a time. Returns at once if another process does."""
    with suppress(Busy), lock("due-harvests", wait=False):
        for number in list(_due().values_list("pk", flat=True)):
            with suppress(Busy), _run_lock(number):
                # It may have been run by hand, paused or removed while the others ran.
                if schedule := _due().filter(pk=number).first():
                    with translation.override(schedule.language or settings.LANGUAGE_CODE):
                        _Run(schedule, None, silent).run()


def run_now(number: int, author: str, progress: Progress = silent) -> RunResult:
    """Runs one harvest at a person's request, whether or not it is due."""
    with suppress(Busy), _run_lock(number):
        if schedule := HarvestSchedule.objects.filter(pk=number).first():
            return _Run(schedule, author, progress).run()
        raise Refused(_("This harvest has been removed."))
    raise Refused(_("This harvest is under way already."))


def _due() -> QuerySet[HarvestSchedule]:
    return HarvestSchedule.objects.filter(next_run__lte=timezone.now()).order_by("next_run", "id")


class _Run:
    """One run of one harvest. `asked_by` is None if the schedule started it."""

    def __init__(self, schedule: HarvestSchedule, asked_by: str | None, progress: Progress) -> None:
        self._schedule, self._project, self._progress = schedule, schedule.project, progress
        self._is_asked_for = asked_by is not None
        self._author = _("scheduled harvest") if asked_by is None else asked_by
        # Updated by column, since a librarian may edit or remove the harvest meanwhile.
        self._stored = HarvestSchedule.objects.filter(pk=schedule.pk)
        self._uploads_to_remove: list[Upload] = []

    def run(self) -> RunResult:
        # The next time is set first, so that a run that is killed is not due again at once.
        with transaction.atomic():
            for current in self._stored.select_for_update():
                current.plan_next_run()
                current.last_run, current.result = timezone.now(), Result.RUNNING
                current.message, current.batch = "", None
                current.save()
        ended = self._attempt()
        self._stored.update(result=ended.result, message=ended.message, batch=ended.batch)
        if ended.upload:
            self._if_unchanged().update(upload=ended.upload)
        if self._uploads_to_remove:
            with lock(PRUNER), working_on(self._project):
                for upload in self._uploads_to_remove:
                    uploads.remove(upload)
        return ended

    def _attempt(self) -> RunResult:
        """Harvests, and turns any failure into a message for the librarian."""
        try:
            return self._harvest()
        except FormatNotOffered as error:
            cause = _("The repository does not offer this metadata format. It offers: %(names)s")
            cause %= {"names": ", ".join(error.offered)}
        except IncompleteList as error:
            cause = _(
                "%(cause)s Nothing was taken, since records could be withdrawn by mistake. To "
                "take what comes, edit the harvest so that it withdraws no missing records."
            ) % {"cause": error}
        except HarvestFailed as error:
            cause = _(
                "The records could not be fetched: %(cause)s. Check the address with the "
                "repository's staff, or try again later."
            ) % {"cause": str(error).rstrip(".。")}
        except Refused as refusal:
            cause = str(refusal)
        except (OSError, OperationalError) as error:
            cause = _("Stopped by the disk or the database: %(cause)s")
            cause %= {"cause": getattr(error, "strerror", None) or error}
        except Exception:
            logger.exception("The harvest %s failed", self._schedule.pk)
            cause = _("Something went wrong in unioncat. The server's log has the details.")
        return RunResult(Result.FAILED, cause)

    def _harvest(self) -> RunResult:
        if not state_of(self._project).revision:
            return self._fetch_for_mapping()
        self._require_no_edits()
        fetched = self._download()
        if not (fetched.size or fetched.request["from"]):
            # Nothing has ever come from this list, which usually means a mistyped set.
            raise Refused(_("The repository lists no records. Check the address and the set."))
        # The lock is taken after the download, so that a slow repository holds nobody up.
        with working_on(self._project):
            self._require_no_edits()
            batch = self._stage(fetched)
            warnings = " ".join(fetched.request["doubts"])
            is_news = has_news(batch)
            if is_news or not warnings:
                self._discard_batches_before(batch)
            if not is_news:
                with transaction.atomic():
                    lifecycle.erase(batch)
                return RunResult(Result.NOTHING_NEW, warnings)
            self._uploads_to_remove.remove(fetched.upload)
            return RunResult(Result.BATCH, self._publish_if_chosen(batch) or warnings, batch)

    def _stage(self, fetched: Download) -> Batch:
        try:
            return batches.stage_upload(
                fetched.upload,
                kind=Batch.Kind.HARVEST,
                complete=self._schedule.complete,
                request={**fetched.request, "schedule": self._schedule.pk},
                author=self._author,
                progress=self._progress,
            )
        except Busy:
            raise
        except Refused as refusal:
            message = _(
                "The records came, but this project's mapping cannot take them. Records with other "
                "fields need a project of their own. %(cause)s"
            )
            raise Refused(message % {"cause": refusal}) from refusal

    def _fetch_for_mapping(self) -> RunResult:
        """Only downloads the pages, for a project that has no mapping yet."""
        earlier = self._schedule.upload
        if earlier and not self._is_asked_for:
            # Someone may be writing the mapping beside those pages.
            return RunResult(Result.UNMAPPED)
        fetched = self._download()
        if not fetched.size:
            raise Refused(_("The list is empty."))
        self._uploads_to_remove = [earlier] if earlier else []
        warnings = " ".join(fetched.request["doubts"])
        return RunResult(Result.UNMAPPED, warnings, upload=fetched.upload)

    def _download(self) -> Download:
        schedule = self._schedule
        # The folder's name is fixed, so that a run clears what a killed one left.
        folder = Path(settings.DATA_DIR, "harvesting", str(schedule.pk))
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        try:
            fetched = download(
                self._project,
                schedule.selection,
                folder,
                complete=schedule.complete,
                author=self._author,
                transport=GuardedTransport(),
                progress=self._progress,
            )
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        self._uploads_to_remove.append(fetched.upload)
        return fetched

    def _publish_if_chosen(self, batch: Batch) -> str:
        """Publishes the batch if the harvest is set to. Returns why that was held off, if so."""
        if not self._schedule.publishes:
            return ""
        if cause := cause_to_stop(batch):
            return _("It was not published automatically. %(cause)s") % {"cause": cause}
        if undone := latest_if_undone(self._project, self._schedule.selection):
            message = _(
                "It was not published automatically, since batch %(batch)d was undone and this "
                "one brings its records again."
            )
            return message % {"batch": undone.pk}
        if not self._if_unchanged().filter(publishes=True, is_paused=self._schedule.is_paused):
            return _("It was not published automatically, since the harvest was changed meanwhile.")
        batches.publish(batch, author=self._author, progress=self._progress)
        return ""

    def _if_unchanged(self) -> QuerySet[HarvestSchedule]:
        """The stored harvest, if it still asks for the same list as when this run began."""
        began = self._schedule
        return self._stored.filter(**began.selection._asdict(), complete=began.complete)

    def _open_batches(self) -> QuerySet[Batch]:
        return Batch.objects.filter(
            project=self._project,
            state__in=lifecycle.OPEN,
            request__schedule=self._schedule.pk,
            created__gte=self._schedule.created,
        )

    def _require_no_edits(self) -> None:
        for batch in self._open_batches():
            if batch.changes_mapping or batch.request.get("mends"):
                message = _(
                    "Batch %(batch)d of this harvest holds someone's edits, which a new run would "
                    "lose. Publish or discard it first."
                )
                raise Refused(message % {"batch": batch.pk})

    def _discard_batches_before(self, newer: Batch) -> None:
        """Discards this harvest's earlier open batches, since `newer` holds all that they do."""
        asked = self._schedule.selection.as_request()
        earlier = self._open_batches().exclude(pk=newer.pk)
        # A batch from before the harvest was edited holds another list, and is kept.
        for batch in [each for each in earlier if asked.items() <= each.request.items()]:
            batches.discard(batch)
            self._uploads_to_remove += [batch.upload] if batch.upload else []
            with transaction.atomic():
                entries.clear(batch)
                batch.upload = None
                batch.save()


def _run_lock(number: int) -> AbstractContextManager[None]:
    """The lock that is held throughout a harvest's run, on whichever node. Raises Busy."""
    return lock(f"harvest-{number}", wait=False)


def harvests_of(projects: Iterable[Project]) -> list[HarvestSchedule]:
    found = HarvestSchedule.objects.filter(project__in=projects).order_by("project", "id")
    return [_failed_if_killed(each) for each in found.select_related("project", "batch")]


def failed_harvests(projects: Iterable[Project]) -> list[HarvestSchedule]:
    """The projects' harvests whose last run failed or was killed."""
    return [each for each in harvests_of(projects) if each.result == Result.FAILED]


def _failed_if_killed(schedule: HarvestSchedule) -> HarvestSchedule:
    """Shows a run as failed if nobody holds its lock. Saves nothing, so that no page waits."""
    if schedule.result == Result.RUNNING:
        with suppress(Busy, HarvestSchedule.DoesNotExist), _run_lock(schedule.pk):
            schedule.refresh_from_db()
            if schedule.result == Result.RUNNING:
                schedule.result = Result.FAILED
                schedule.message = _(
                    "The server stopped during this work. Nothing is left half done: the "
                    "project's page shows how each batch stands."
                )
    return schedule
