"""Withdraws the public records whose rows the mapping's `only_if` leaves out.

Such a row has two entries: its own, which counts it as excluded, and the withdrawal, which stands.
"""

from django.db import transaction

from catalog.support import bulk
from importers.batches.staging import outcomes
from importers.batches.staging.duplicates import set_aside
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.writer import EntryWriter
from importers.models import Entry, Outcome


def withdraw_excluded(writer: EntryWriter) -> None:
    """Call it once each key has one standing entry."""
    due = writer.batch.entries.filter(
        outcome=Outcome.EXCLUDED, stands=True, previous__version__isnull=False
    )
    for some in bulk.chunks(list(due.order_by("id").values_list("id", flat=True)), CHUNK):
        entries = Entry.objects.filter(id__in=some).order_by("id")
        rows = list(entries.values_list("record__key", "row", "published_row", "absence"))
        states = key_states_of(writer.batch.project, [key for key, *_rest in rows])
        # An undo's entry has an earlier published row than its key has now.
        withdrawals = [
            outcomes.for_exposed(states[key]._replace(published_row=published), row, [], absence)
            for key, row, published, absence in rows
        ]
        with transaction.atomic():
            set_aside(some, Outcome.EXCLUDED)
            writer.write(withdrawals)
