"""Stages the records that an undo has to make anew, and sees that they show nothing private."""

from collections.abc import Iterator

from msgspec import structs

from catalog.support.progress import Progress
from importers.batches import reverting, stops
from importers.batches.blockers import earlier_mapping, is_last
from importers.batches.lifecycle import OPEN, erase, stage
from importers.batches.reverting import REVERT_KIND, later_batches
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapping
from importers.mapping.narrowing import closed_by_conditions
from importers.models import Batch, Outcome
from importers.projects.state import live_revision
from importers.rows.nodes import decode


def stage_revert(batch: Batch, author: str, progress: Progress) -> Batch | None:
    """None if every record can simply go back to its earlier version."""
    for killed in Batch.objects.filter(project=batch.project, kind=REVERT_KIND, state__in=OPEN):
        erase(killed)
    if is_last(batch):
        return None
    has_other_mapping = _unnamed(live_revision(batch.project).mapping) != _unnamed(
        batch.revision.mapping
    )
    every = batch.changes_mapping or has_other_mapping
    if not (every or reverting.overtaken_entries(batch).exists()):
        return None
    request = {"undoes": batch.pk, "every": every}
    revert = Batch(project=batch.project, kind=REVERT_KIND, request=request, author=author)
    stage(revert, progress, mapping_text=earlier_mapping(batch))
    # What the batch itself made private has been asked about, but not with later changes on top.
    exposed = _exposed_keys(revert) if has_other_mapping or later_batches(batch).exists() else ()
    if key := next(iter(exposed), ""):
        erase(revert)
        raise reverting.built_on(batch, key)
    return revert


def _exposed_keys(revert: Batch) -> Iterator[str]:
    """Those that would show what a condition now keeps back, or personal data by a new rule."""
    assert revert.base_revision
    new, old = revert.revision.mapping, revert.base_revision.mapping
    if old.deciding_fields:
        rows = revert.entries.filter(outcome__in=(Outcome.NEW, Outcome.CHANGED)).values_list(
            "record__key", "published_row__stored_cells", "previous__row__stored_cells"
        )
        for key, shown, latest in rows.iterator(CHUNK):
            if any(closed_by_conditions(new, decode(shown), old, decode(latest))):
                yield key
    if revert.request["every"]:
        yield from (each.key for each in stops.unseen(revert) if each.key)


def _unnamed(mapping: Mapping) -> Mapping:
    """A project's names are in no record, so a change of them stands in nobody's way."""
    return structs.replace(
        mapping, project=structs.replace(mapping.project, name="", institution="")
    )
