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
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.from_corrections import write_rows
from importers.batches.staging.from_kept_rows import KeptRowStaging
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.outcomes import KeyState
from importers.models import Absence, Batch, Outcome


class Revert(BatchKind):
    """Its request has the batch that it `undoes`, and whether `every` key is made anew."""

    name = reverting.REVERT_KIND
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
            absent = [each for each in states if each.absence]
            staging.writer.write([outcomes.for_absence(s, Absence(s.absence)) for s in absent])
            KeptRowStaging(staging).stage([each for each in states if not each.absence])
            _settle_held(staging.batch, undone, keys)


def _states(batch: Batch, keys: Sequence[Reverted]) -> list[KeyState]:
    """Each key's state now, but with the rows and the absence that it is to have."""
    states = key_states_of(batch.project, [each.key for each in keys])
    rewritten = [each for each in keys if each.before.row != each.made.row and each.result.place]
    with transaction.atomic():
        ids = write_rows(
            batch,
            [
                (states[each.key].record, *each.result.place, each.result.layers)
                for each in rewritten
                if each.result.place
            ],
        )
    rows = {each.key: row for each, row in zip(rewritten, ids, strict=True)}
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


def _settle_held(batch: Batch, undone: Batch, keys: Sequence[Reverted]) -> None:
    """A row that is held back once more must not leave the undone change on its public page."""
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
