"""Finds and mends what an earlier release left public against the live mapping.

The entry itself is mended, not followed by another, so every batch can still be undone.
"""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from catalog.models import Change, Record
from catalog.records.versions import digest_of, write_versions
from catalog.support import bulk
from importers.batches.exposure import Exposure
from importers.batches.inspection import map_row
from importers.batches.staging.image_finder import ImageFinder
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.outcomes import has_error
from importers.batches.staging.rereading import recover_running_text
from importers.checks import checked
from importers.mapping import Mapped, Mapper
from importers.models import Batch, Entry, Holding, MappingRevision, Outcome


class Leak(NamedTuple):
    entry: Entry
    field: str
    # The record without the field, if it can do without.
    mended: Mapped | None


def leaks(live: MappingRevision) -> Iterator[Leak]:
    project, mapper = live.project, Mapper(live.mapping)
    exposure, image_finder = Exposure(live.mapping), ImageFinder(project)
    for some in bulk.chunks(_suspects(live), CHUNK):
        shown = exposure.among(some)
        entries = Entry.objects.filter(id__in=[entry for entry in some if shown[entry]])
        for entry in entries.select_related("record", "version", "published_row__file__batch"):
            assert entry.version
            assert entry.published_row
            mapped = map_row(mapper, entry.published_row, image_finder)
            if mapped.excluded_by or has_error(checked(mapped, mapper)):
                yield Leak(entry, shown[entry.pk][0].field, None)
            elif digest_of(mapped.content) != entry.version.digest:
                yield Leak(entry, shown[entry.pk][0].field, mapped)


def mend_leaks(live: MappingRevision, change: Change) -> None:
    """Call it inside the change, once its records have moved."""
    for entry, _field, mended in leaks(live):
        if mended:
            (entry.version_id,) = write_versions([mended.content])
            entry.rule_ids = " ".join(mended.rule_ids)
        else:
            entry.version_id, entry.rule_ids, entry.outcome = None, "", Outcome.WITHDRAWN
        entry.save()
        record = Record.objects.filter(pk=entry.record_id or 0)
        record.update(version=entry.version_id, change=change, datestamp=change.datestamp)


def _suspects(live: MappingRevision) -> list[int]:
    """The public entries that an earlier release made by another mapping, or from hidden text."""
    unchecked = Batch.objects.filter(
        project=live.project, privacy_checked=False, state=Batch.State.PUBLISHED
    )
    if not unchecked.exists():
        return []
    is_current = Exists(Holding.objects.filter(record=OuterRef("record"), entry=OuterRef("id")))
    kinds = [Q(outcome=Outcome.HELD), Q(batch__in=unchecked.exclude(revision=live))]
    for files in bulk.chunks(recover_running_text(live.project, live.mapping), CHUNK):
        kinds.append(Q(published_row__file__in=files, published_row__stored_nesting__isnull=False))
    public = Entry.objects.filter(is_current, batch__in=unchecked, version__isnull=False)
    return sorted({pk for kind in kinds for pk in public.filter(kind).values_list("id", flat=True)})
