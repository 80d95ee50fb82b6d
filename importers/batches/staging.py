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
from importers.batches.exposure import Exposure
from importers.batches.from_kept_rows import KeptRowStaging
from importers.batches.from_upload import UploadStaging
from importers.batches.held_rows import settle_held_rows
from importers.batches.ledger import Ledger
from importers.batches.outcomes import Standing
from importers.batches.permalinks import require_published_key
from importers.batches.rereading import recover_running_text
from importers.batches.shelf import Shelf
from importers.batches.standings import CHUNK, standings_of, untouched_standings
from importers.batches.survey import Survey
from importers.checks import FieldCheck
from importers.mapping import Mapper
from importers.models import Absence, Batch, Holding


def fill(batch: Batch, progress: Progress, neighbourhoods: Sequence[Path] = ()) -> None:
    mapping = batch.revision.mapping
    require_published_key(batch.project, mapping)
    recover_running_text(batch.project, mapping)
    exposure, kept_shelf = Exposure(batch.project, mapping), Shelf(batch.project)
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
        _remap_the_rest(ledger, kept_shelf, progress)

    progress(_("Checking keys and titles"), 0, None)
    ledger.refresh_statistics()
    mapper = Mapper(mapping)
    settle_keys(ledger, mapper.field_behind("key"))
    settle_held_rows(ledger, kept_shelf, exposure)
    ledger.note_file("", FieldCheck(mapping).internal_but_read())
    note_same_titles(batch, mapper.field_behind("title"))
    batch.counts = dict(batch.entries.values_list("outcome").annotate(Count("id")))
    batch.completeness = dict(ledger.completeness)
    batch.state, batch.failure, batch.staged_at = Batch.State.STAGED, "", timezone.now()
    batch.privacy_checked = True
    batch.save()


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
            if before.version or not before.published_row:
                raise Refused(_("The record “%(key)s” is not withdrawn.") % {"key": before.key})
        staging.stage([before._replace(absence="") for before in standings])


def _requested(batch: Batch) -> list[Standing]:
    keys = batch.request["keys"]
    standings = standings_of(batch.project, keys)
    if unknown := [key for key in keys if key not in standings]:
        message = _("The project “%(slug)s” has no record with the key “%(key)s”.")
        raise Refused(message % {"slug": batch.project.slug, "key": unknown[0]})
    return [standings[key] for key in keys]
