"""Stages again the records that had taken files which belong to a longer key that is new."""

from django.db.models import Q

from catalog.models import Record
from catalog.records.items import CHUNK
from catalog.support import bulk
from importers.batches.staging.context import Staging
from importers.batches.staging.from_kept_rows import KeptRowStaging
from importers.batches.staging.key_states import key_states_of
from importers.models import Outcome


def stage_outclaimed(staging: Staging) -> None:
    """Call it once the upload's own rows are written."""
    batch, finder = staging.batch, staging.delivered_images
    entries = batch.entries.filter(record__isnull=False)
    if not (finder.has_matched and entries.filter(previous=None).exists()):
        return
    others = Record.objects.public().filter(
        ~Q(pk__in=entries.values("record")), project=batch.project
    )
    files = others.values_list("key", "version__images", "version__extras__media")
    sharing = [
        key
        for key, images, media in files.iterator(CHUNK)
        if not finder.given.isdisjoint([*(images or ()), *(media or ())])
    ]
    kept_rows = KeptRowStaging(staging)
    for keys in bulk.chunks(sharing, CHUNK):
        again = kept_rows.published_again(list(key_states_of(batch.project, keys).values()))
        kept_rows.stage([each.before for each in again.values() if each.outcome == Outcome.CHANGED])
