"""The part of an undo that cannot simply go back to earlier versions.

Where later batches have reached a record, or the mapping is another, it is made anew from its row.
"""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import pgettext_lazy

from catalog.support import bulk
from importers.batches import reverting
from importers.batches.kinds.base import BatchKind
from importers.batches.reverting import Reverted
from importers.batches.staging.entries import for_absence
from importers.batches.staging.key_states import CHUNK, KeyState, key_states_of
from importers.batches.staging.rows import KeptRows, Staging, write_rows
from importers.models import Batch, Outcome
from importers.rows.nodes import encode


class Revert(BatchKind):
    """Its request has the batch that it `undoes`, and whether `every` key is made anew."""

    name = Batch.Kind.REVERT
    label = pgettext_lazy("kind of batch", "undo")
    compares_titles = False

    def stage(self, staging: Staging) -> None:
        undone = Batch.objects.get(pk=staging.batch.request["undoes"])
        entries = undone.entries.filter(stands=True)
        if not staging.batch.request["every"]:
            entries = reverting.overtaken_entries(undone)
        for some in bulk.chunks(list(entries.order_by("id").values_list("id", flat=True)), CHUNK):
            keys = list(reverting.reverted(undone, some))
            states = _states(staging.batch, keys)
            staging.writer.write([for_absence(s, s.absence) for s in states if s.absence])
            KeptRows(staging, [each for each in states if not each.absence]).stage()
            _withdraw_held(staging.batch, undone, keys)


def _states(batch: Batch, keys: Sequence[Reverted]) -> list[KeyState]:
    """Each key's state now, but with the rows and the absence that it is to have."""
    states = key_states_of(batch.project, [each.key for each in keys])
    new_rows = {
        key: (states[key].record, *result.place, encode(result.layers.tree), result.layers)
        for key, before, made, _now, result in keys
        if before.row != made.row and result.place
    }
    with transaction.atomic():
        rows = dict(zip(new_rows, write_rows(batch, list(new_rows.values())), strict=True))
    return [
        states[each.key]._replace(
            row=rows.get(each.key, each.result.row),
            published_row=(each.before if _goes_back(each) else each.now).published_row,
            absence=each.result.absence,
        )
        for each in keys
    ]


def _goes_back(key: Reverted) -> bool:
    """Whether the batch changed what is published, and no later one has changed the record."""
    is_published_anew = key.before.published_row != key.made.published_row
    return is_published_anew and not reverting.changed(key.made, key.now)


def _withdraw_held(batch: Batch, undone: Batch, keys: Sequence[Reverted]) -> None:
    """Withdraws a record whose row is held back again, if it still shows the undone change."""
    due = {each.key: each for each in keys if each.before.published_row != each.made.published_row}
    entries = batch.entries.filter(record__in=batch.project.records.filter(key__in=due))
    public = entries.exclude(version=None)
    columns = ("record__key", "id", "outcome", "row", "published_row")
    for key, entry, outcome, row, published_row in public.values_list(*columns):
        if row == published_row:
            continue
        if not _goes_back(due[key]):
            raise reverting.built_on(undone, key)
        if outcome == Outcome.HELD:
            entries.filter(pk=entry).update(outcome=Outcome.WITHDRAWN, version=None, rule_ids="")
