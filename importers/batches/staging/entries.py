"""Fills a batch with entries. Nothing here touches what the public sees."""

from collections.abc import Sequence
from pathlib import Path

from django.db.models import Count
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.support import bulk
from catalog.support.progress import Progress
from importers.batches.exposure import Exposure
from importers.batches.kinds.base import batch_kinds
from importers.batches.misspelt_fields import require_known_fields
from importers.batches.permalinks import require_published_key
from importers.batches.staging.context import Staging
from importers.batches.staging.duplicates import note_same_titles, settle_keys
from importers.batches.staging.excluded_rows import withdraw_excluded
from importers.batches.staging.field_checks import FieldChecks
from importers.batches.staging.from_kept_rows import KeptRowStaging
from importers.batches.staging.held_rows import settle_held_rows
from importers.batches.staging.key_states import untouched_key_states
from importers.batches.staging.writer import refresh_statistics_after
from importers.checks import FieldCheck
from importers.models import Batch, Holding, Problem


def stage_entries(batch: Batch, progress: Progress, source_folders: Sequence[Path] = ()) -> None:
    """Writes an entry for each key that the batch affects. Nothing becomes public.

    The caller holds the project's lock, and clears the batch if this raises.
    """
    mapping = batch.revision.mapping
    require_published_key(batch.project, mapping)
    staging, exposure = Staging(batch, progress, source_folders), Exposure(batch.revision)
    writer, mapper, kind = staging.writer, staging.mapper, batch_kinds()[batch.kind]

    with bulk.many_commits():
        kind.stage(staging)
        require_known_fields(batch)
        if batch.remaps:
            _remap_the_rest(staging)

    progress(_("Checking keys and titles"), 0, None)
    writer.refresh_statistics()
    settle_keys(writer, mapper.field_behind("key"), last_row_wins=kind.last_row_wins)
    withdraw_excluded(writer)
    settle_held_rows(staging, exposure)
    writer.note_file("", FieldCheck(mapping).internal_but_read())
    if kind.compares_titles:
        note_same_titles(batch, mapper.field_behind("title"))
    batch.counts = dict(batch.entries.values_list("outcome").annotate(Count("id")))
    refresh_statistics_after(batch, Problem)
    batch.completeness = dict(writer.completeness)
    batch.state, batch.failure, batch.staged_at = Batch.State.STAGED, "", timezone.now()
    batch.save()


def _remap_the_rest(staging: Staging) -> None:
    batch = staging.batch
    kept_rows, field_checks = KeptRowStaging(staging), FieldChecks(staging.writer)
    total = Holding.objects.filter(record__project=batch.project_id, entry__absence="").count()
    done = 0
    for states in untouched_key_states(batch):
        files = kept_rows.stage(states)
        # An upload's own files have been checked already.
        for file in [] if batch.upload else files:
            field_checks.pool(file)
        done += len(states)
        staging.progress(_("Applying the mapping"), done, total)
    field_checks.close_pool()
