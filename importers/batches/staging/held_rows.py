"""Decides what becomes of a public record whose row a batch holds back.

It stays as it is, unless the mapping changes or it shows a private field. Then it is made again
from its published row. If that fails, or if the new row closes a field by a condition, it is
withdrawn rather than show the field.
"""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import Exists, OuterRef

from catalog.support import bulk
from importers.batches.exposure import Exposure
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.duplicates import set_aside
from importers.batches.staging.from_kept_rows import KeptRowStaging
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.outcomes import KeyState, PendingEntry
from importers.models import Batch, Entry, Outcome
from importers.problems import Problem


def settle_held_rows(staging: Staging, exposure: Exposure) -> None:
    batch, writer = staging.batch, staging.writer
    for held in _held_over_public_records(batch):
        publics = key_states_of(batch.project, held)
        latest = [_with_latest_row(before, held[key]) for key, before in publics.items()]
        exposed = exposure.among([each.entry for each in latest if each.entry])
        kept_rows = KeptRowStaging(staging)
        closed = kept_rows.closed_by_latest(latest)
        warnings = {
            each.key: [
                Problem("still-public", field)
                for field in (*exposed[each.entry or 0], *closed.get(each.key, ()))
            ]
            for each in latest
        }
        due = [each for each in latest if warnings[each.key] or (batch.remaps and batch.upload)]
        pending: dict[str, PendingEntry] = kept_rows.published_again(due)
        for before in due:
            if before.key not in pending and (shown := warnings[before.key]):
                pending[before.key] = outcomes.for_exposed(before, before.row, shown)
        with transaction.atomic():
            set_aside([held[key].pk for key in pending], Outcome.HELD)
            writer.write(list(pending.values()))


def _held_over_public_records(batch: Batch) -> Iterator[dict[str, Entry]]:
    """By key. Of several rows that share a key, any one."""
    settled = batch.entries.filter(record=OuterRef("record"), stands=True)
    held = batch.entries.filter(
        ~Exists(settled.exclude(outcome=Outcome.HELD)),
        outcome=Outcome.HELD,
        previous__version__isnull=False,
    )
    ids = dict(held.order_by("id").values_list("record", "id"))
    for some in bulk.chunks(ids.values(), CHUNK):
        entries = Entry.objects.filter(id__in=some).select_related("record")
        yield {entry.record.key: entry for entry in entries if entry.record}


def _with_latest_row(before: KeyState, held: Entry) -> KeyState:
    return before._replace(row=held.row_id) if held.stands else before
