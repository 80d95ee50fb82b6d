"""Fills a batch with entries. Nothing here touches what the public sees."""

from collections.abc import Sequence
from pathlib import Path

from django.db.models import Count
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.support import bulk
from catalog.support.progress import Progress
from importers.batches.exposure import Exposure
from importers.batches.permalinks import require_published_key
from importers.batches.staging import outcomes
from importers.batches.staging.duplicates import note_same_titles, settle_keys
from importers.batches.staging.field_checks import FieldChecks
from importers.batches.staging.from_kept_rows import KeptRowStaging
from importers.batches.staging.from_upload import UploadStaging
from importers.batches.staging.held_rows import settle_held_rows
from importers.batches.staging.image_finder import ImageFinder
from importers.batches.staging.key_states import CHUNK, key_states_of, untouched_key_states
from importers.batches.staging.outcomes import KeyState
from importers.batches.staging.rereading import recover_running_text
from importers.batches.staging.writer import EntryWriter
from importers.checks import FieldCheck
from importers.mapping import Mapper
from importers.models import Absence, Batch, Holding


def fill(batch: Batch, progress: Progress, source_folders: Sequence[Path] = ()) -> None:
    mapping = batch.revision.mapping
    require_published_key(batch.project, mapping)
    recover_running_text(batch.project, mapping)
    exposure, kept_images = Exposure(batch.project, mapping), ImageFinder(batch.project)
    writer = EntryWriter(batch)
    image_finder = ImageFinder(batch.project, source_folders)
    if batch.upload:
        UploadStaging(writer, batch.upload, image_finder, progress).run()
    if batch.kind == Batch.Kind.WITHDRAW:
        _stage_withdrawals(writer)
    elif batch.kind == Batch.Kind.REINSTATE:
        _stage_returns(writer, image_finder)
    elif batch.complete:
        for states in untouched_key_states(batch):
            writer.write([outcomes.for_absence(before, Absence.SOURCE) for before in states])
    elif batch.remaps:
        _remap_the_rest(writer, kept_images, progress)

    progress(_("Checking keys and titles"), 0, None)
    writer.refresh_statistics()
    mapper = Mapper(mapping)
    settle_keys(writer, mapper.field_behind("key"))
    settle_held_rows(writer, kept_images, exposure)
    writer.note_file("", FieldCheck(mapping).internal_but_read())
    note_same_titles(batch, mapper.field_behind("title"))
    batch.counts = dict(batch.entries.values_list("outcome").annotate(Count("id")))
    batch.completeness = dict(writer.completeness)
    batch.state, batch.failure, batch.staged_at = Batch.State.STAGED, "", timezone.now()
    batch.privacy_checked = True
    batch.save()


def _remap_the_rest(writer: EntryWriter, image_finder: ImageFinder, progress: Progress) -> None:
    batch = writer.batch
    staging, field_checks = KeptRowStaging(writer, image_finder), FieldChecks(writer)
    total = Holding.objects.filter(record__project=batch.project_id, entry__absence="").count()
    done = 0
    for states in untouched_key_states(batch):
        files = staging.stage(states)
        # An upload's own files have been surveyed already.
        for file in [] if batch.upload else files:
            field_checks.pool(file)
        done += len(states)
        progress(_("Applying the mapping"), done, total)
    field_checks.close_pool()


def _stage_withdrawals(writer: EntryWriter) -> None:
    for states in bulk.chunks(_requested(writer.batch), CHUNK):
        for before in states:
            if not before.version:
                raise Refused(_("The record “%(key)s” is not published.") % {"key": before.key})
        writer.write([outcomes.for_absence(before, Absence.LIBRARIAN) for before in states])


def _stage_returns(writer: EntryWriter, image_finder: ImageFinder) -> None:
    """Maps the rows afresh, since the mapping may have changed while they were withdrawn."""
    staging = KeptRowStaging(writer, image_finder)
    for states in bulk.chunks(_requested(writer.batch), CHUNK):
        for before in states:
            if before.version or not before.published_row:
                raise Refused(_("The record “%(key)s” is not withdrawn.") % {"key": before.key})
        staging.stage([before._replace(absence="") for before in states])


def _requested(batch: Batch) -> list[KeyState]:
    keys = batch.request["keys"]
    states = key_states_of(batch.project, keys)
    if unknown := [key for key in keys if key not in states]:
        message = _("The project “%(slug)s” has no record with the key “%(key)s”.")
        raise Refused(message % {"slug": batch.project.slug, "key": unknown[0]})
    return [states[key] for key in keys]
