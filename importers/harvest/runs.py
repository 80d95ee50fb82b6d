"""One run of a harvest that was set up in the workbench, from its request to its noted result."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.support.locks import PRUNER, Busy, lock
from catalog.support.progress import Progress, silent
from importers import batches
from importers.batches import lifecycle
from importers.batches.staging import writer
from importers.batches.stops import cause_to_stop
from importers.harvest import window
from importers.harvest.errors import FormatNotOffered, HarvestFailed, NotWhole
from importers.harvest.guard import GuardedTransport
from importers.harvest.news import has_news
from importers.harvest.schedules import Result, running
from importers.harvest.staging import Download, download
from importers.models import Batch, HarvestSchedule, Upload
from importers.projects import uploads
from importers.projects.state import state_of, working_on

logger = logging.getLogger(__name__)


class Ending(NamedTuple):
    result: str
    message: str = ""
    batch: Batch | None = None
    upload: Upload | None = None


def run_due() -> None:
    """One at a time on the whole site. Returns at once if another runner is at it."""
    with suppress(Busy), lock("due-harvests", wait=False):
        for number in list(_due().values_list("pk", flat=True)):
            with suppress(Busy), running(number):
                # It may have been run by hand, paused or removed while the others ran.
                if schedule := _due().filter(pk=number).first():
                    with translation.override(schedule.language or settings.LANGUAGE_CODE):
                        _Run(schedule, None, silent).carry_out()


def run_now(number: int, author: str, progress: Progress = silent) -> Ending:
    with suppress(Busy), running(number):
        if schedule := HarvestSchedule.objects.filter(pk=number).first():
            return _Run(schedule, author, progress).carry_out()
        raise Refused(_("This harvest has been removed."))
    raise Refused(_("This harvest is under way already."))


def _due() -> QuerySet[HarvestSchedule]:
    return HarvestSchedule.objects.filter(next_run__lte=timezone.now()).order_by("next_run", "id")


class _Run:
    def __init__(self, schedule: HarvestSchedule, asked_by: str | None, progress: Progress) -> None:
        self._schedule, self._project, self._progress = schedule, schedule.project, progress
        self._is_asked_for = asked_by is not None
        self._author = _("scheduled harvest") if asked_by is None else asked_by
        # Written by column, since a librarian may edit or remove the harvest meanwhile.
        self._stored = HarvestSchedule.objects.filter(pk=schedule.pk)
        self._spent_uploads: list[Upload] = []

    def carry_out(self) -> Ending:
        # The next time is set first, so that a run that is killed is not due again at once.
        with transaction.atomic():
            for current in self._stored.select_for_update():
                current.plan_next_run()
                current.last_run, current.result = timezone.now(), Result.RUNNING
                current.message, current.batch = "", None
                current.save()
        ending = self._attempt()
        self._stored.update(result=ending.result, message=ending.message, batch=ending.batch)
        if ending.upload:
            self._as_it_began().update(upload=ending.upload)
        if self._spent_uploads:
            with lock(PRUNER), working_on(self._project):
                for upload in self._spent_uploads:
                    uploads.remove(upload)
        return ending

    def _attempt(self) -> Ending:
        try:
            return self._harvest()
        except FormatNotOffered as error:
            cause = _("The repository does not offer this metadata format. It offers: %(names)s")
            cause %= {"names": ", ".join(error.offered)}
        except NotWhole as error:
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
        return Ending(Result.FAILED, cause)

    def _harvest(self) -> Ending:
        if not state_of(self._project).revision:
            return self._fetch_for_mapping()
        self._require_no_edits()
        fetched = self._download()
        if not (fetched.size or fetched.request["from"]):
            # Nothing has ever come from this list, which is more often a slip than a fact.
            raise Refused(_("The repository lists no records. Check the address and the set."))
        # Only now, so that a slow repository keeps nobody from working on the project.
        with working_on(self._project):
            self._require_no_edits()
            batch = self._stage(fetched)
            doubts = " ".join(fetched.request["doubts"])
            is_news = has_news(batch)
            if is_news or not doubts:
                self._discard_batches_before(batch)
            if not is_news:
                with transaction.atomic():
                    lifecycle.erase(batch)
                return Ending(Result.NOTHING_NEW, doubts)
            self._spent_uploads.remove(fetched.upload)
            return Ending(Result.BATCH, self._publish_if_chosen(batch) or doubts, batch)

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

    def _fetch_for_mapping(self) -> Ending:
        earlier = self._schedule.upload
        if earlier and not self._is_asked_for:
            # Someone may be writing the mapping beside those pages.
            return Ending(Result.UNMAPPED)
        fetched = self._download()
        if not fetched.size:
            raise Refused(_("The list is empty."))
        self._spent_uploads = [earlier] if earlier else []
        return Ending(Result.UNMAPPED, " ".join(fetched.request["doubts"]), upload=fetched.upload)

    def _download(self) -> Download:
        schedule = self._schedule
        with _scratch_folder(schedule) as folder:
            fetched = download(
                self._project,
                schedule.selection,
                folder,
                complete=schedule.complete,
                author=self._author,
                transport=GuardedTransport(),
                progress=self._progress,
            )
        self._spent_uploads.append(fetched.upload)
        return fetched

    def _publish_if_chosen(self, batch: Batch) -> str:
        """Gives the reason, if it was to be published and is not."""
        if not self._schedule.publishes:
            return ""
        if cause := cause_to_stop(batch):
            return _("It was not published automatically. %(cause)s") % {"cause": cause}
        if undone := window.latest_if_undone(self._project, self._schedule.selection):
            message = _(
                "It was not published automatically, since batch %(batch)d was undone and this "
                "one brings its records again."
            )
            return message % {"batch": undone.pk}
        if not self._as_it_began().filter(publishes=True, is_paused=self._schedule.is_paused):
            return _("It was not published automatically, since the harvest was changed meanwhile.")
        batches.publish(batch, author=self._author, progress=self._progress)
        return ""

    def _as_it_began(self) -> QuerySet[HarvestSchedule]:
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
        """It starts where the last published harvest ended, so it holds all that they do."""
        asked = self._schedule.selection.as_request()
        earlier = self._open_batches().exclude(pk=newer.pk)
        # One from before the harvest was edited holds another list.
        for batch in [each for each in earlier if asked.items() <= each.request.items()]:
            batches.discard(batch)
            self._spent_uploads += [batch.upload] if batch.upload else []
            with transaction.atomic():
                writer.clear(batch)
                batch.upload = None
                batch.save()


@contextmanager
def _scratch_folder(schedule: HarvestSchedule) -> Iterator[Path]:
    """Always the same one, so that the next run clears what a killed one left."""
    folder = Path(settings.DATA_DIR, "harvesting", str(schedule.pk))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
