"""Fills a batch with entries. Nothing here touches what the public sees."""

from collections.abc import Sequence
from pathlib import Path

from django.db.models import Count
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog import bulk
from catalog.errors import Refused
from catalog.progress import Progress
from importers.batches import outcomes
from importers.batches.clashes import note_same_titles, settle_keys
from importers.batches.from_kept_rows import KeptRowStaging, key_change_refusal
from importers.batches.from_upload import UploadStaging
from importers.batches.ledger import Ledger
from importers.batches.outcomes import Standing
from importers.batches.shelf import Shelf
from importers.batches.standings import CHUNK, standings_of, untouched_standings
from importers.batches.survey import Survey
from importers.mapping import Mapper
from importers.models import Absence, Batch, Holding


def fill(batch: Batch, progress: Progress, neighbourhoods: Sequence[Path] = ()) -> None:
    _require_same_key(batch)
    ledger = Ledger(batch)
    shelf = Shelf(batch.project, neighbourhoods)
    if batch.upload:
        UploadStaging(ledger, batch.upload, shelf, progress).run()
    if batch.kind == Batch.Kind.WITHDRAW:
        _stage_withdrawals(ledger)
    elif batch.kind == Batch.Kind.REINSTATE:
        _stage_returns(ledger, shelf)
    elif batch.complete:
        for standings in untouched_standings(batch):
            ledger.write([outcomes.for_absence(before, Absence.SOURCE) for before in standings])
    elif batch.remaps:
        _remap_the_rest(ledger, Shelf(batch.project), progress)

    progress(_("Checking keys and titles"), 0, None)
    ledger.refresh_statistics()
    mapper = Mapper(batch.revision.mapping)
    settle_keys(ledger, mapper.field_behind("key"))
    note_same_titles(batch, mapper.field_behind("title"))
    batch.counts = dict(batch.entries.values_list("outcome").annotate(Count("id")))
    batch.completeness = dict(ledger.completeness)
    batch.state, batch.failure, batch.staged_at = Batch.State.STAGED, "", timezone.now()
    batch.save()


def _require_same_key(batch: Batch) -> None:
    if not (batch.base_revision and batch.changes_mapping):
        return
    old, new = (
        revision.mapping.record.templates().get("key")
        for revision in (batch.base_revision, batch.revision)
    )
    # Where passthrough supplies either key, only the rows can tell.
    if old and new and (old.keys, old.pattern) != (new.keys, new.pattern):
        holdings = Holding.objects.filter(record__project=batch.project_id)
        if holdings.filter(entry__published_row__isnull=False).exists():
            raise key_change_refusal()


def _remap_the_rest(ledger: Ledger, shelf: Shelf, progress: Progress) -> None:
    batch = ledger.batch
    staging, survey = KeptRowStaging(ledger, shelf), Survey(ledger)
    total = Holding.objects.filter(record__project=batch.project_id, entry__absence="").count()
    done = 0
    for standings in untouched_standings(batch):
        files = staging.stage(standings)
        # An upload's own files have been surveyed already.
        for file in [] if batch.upload else files:
            survey.pool(file)
        done += len(standings)
        progress(_("Applying the mapping"), done, total)
    survey.close_pool()


def _stage_withdrawals(ledger: Ledger) -> None:
    for standings in bulk.chunks(_requested(ledger.batch), CHUNK):
        for before in standings:
            if not before.version:
                raise Refused(_("The record “%(key)s” is not published.") % {"key": before.key})
        ledger.write([outcomes.for_absence(before, Absence.LIBRARIAN) for before in standings])


def _stage_returns(ledger: Ledger, shelf: Shelf) -> None:
    """Maps the rows afresh, since the mapping may have changed while they were withdrawn."""
    staging = KeptRowStaging(ledger, shelf)
    for standings in bulk.chunks(_requested(ledger.batch), CHUNK):
        for before in standings:
            if not (before.absence and before.published_row):
                raise Refused(_("The record “%(key)s” is not withdrawn.") % {"key": before.key})
        staging.stage([before._replace(absence="") for before in standings])


def _requested(batch: Batch) -> list[Standing]:
    keys = batch.request["keys"]
    standings = standings_of(batch.project, keys)
    if unknown := [key for key in keys if key not in standings]:
        message = _("The project “%(slug)s” has no record with the key “%(key)s”.")
        raise Refused(message % {"slug": batch.project.slug, "key": unknown[0]})
    return [standings[key] for key in keys]
