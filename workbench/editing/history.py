"""What each batch did to one record, or would do."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from catalog.models import Record
from catalog.records.items import contents_of
from importers.batches.inspection import differences
from importers.models import Batch, CorrectedRow, Entry, Outcome
from workbench.editing.comparison import Compared, compared, compared_rows
from workbench.mapping.field_uses import listing
from workbench.previews import part_heading

_STATES = (Batch.State.STAGED, Batch.State.PUBLISHED, Batch.State.UNDONE)


class Event(NamedTuple):
    entry: Entry
    changes: list[Compared]

    @property
    def when(self) -> datetime:
        batch: Batch = self.entry.batch
        return batch.published_at or batch.created

    @property
    def mended_by(self) -> str:
        """Who corrected the row in the preview of its upload, if anybody did."""
        entry = self.entry
        if not (entry.batch.request.get("mends") and entry.row):
            return ""
        own = CorrectedRow.objects.filter(row=entry.row, batch=entry.batch).first()
        earlier = entry.previous.row_id if entry.previous else None
        before = CorrectedRow.objects.filter(row=earlier or 0).first()
        carried = {(c.field, c.author, *c.values) for c in (before.corrections if before else ())}
        return listing(
            each.author
            for each in (own.corrections if own else ())
            if each.author and (each.field, each.author, *each.values) not in carried
        )

    @property
    def is_quiet(self) -> bool:
        """Whether it left the record as it found it, though nobody asked for that."""
        entry, previous = self.entry, self.entry.previous
        if self.changes or entry.batch.kind == "correct" or not previous:
            return False
        stays_out = entry.outcome in (Outcome.HELD, Outcome.EXCLUDED)
        return entry.outcome == Outcome.UNCHANGED or (
            stays_out and entry.outcome == previous.outcome
        )


def entries_of(record: Record) -> QuerySet[Entry]:
    # Whoever proposed a correction can see what became of it.
    turned_down = Q(state=Batch.State.DISCARDED, kind="correct")
    # Entries are indexed by batch first.
    batches = Batch.objects.filter(Q(state__in=_STATES) | turned_down, project=record.project_id)
    return Entry.objects.filter(batch__in=batches, record=record).exclude(outcome=Outcome.REPEATED)


def history_of(record: Record) -> list[Event]:
    """Newest first."""
    entries = entries_of(record).prefetch_related("batch", "row", "previous__row")
    events = [Event(entry, _changes(entry)) for entry in entries]
    return sorted(events, key=lambda event: (event.when, event.entry.pk), reverse=True)


def _changes(entry: Entry) -> list[Compared]:
    """In its source fields or, if a mapping alone has changed it, on its page."""
    if not (entry.row and (previous := entry.previous) and previous.row):
        return []
    if entry.row.stored_cells != previous.row.stored_cells and (
        changes := compared_rows(previous.row.tree.cells, entry.row.tree.cells)
    ):
        return changes
    if not (entry.version_id and previous.version_id) or entry.version_id == previous.version_id:
        return []
    contents = contents_of([previous.version_id, entry.version_id])
    found = differences(contents[previous.version_id], contents[entry.version_id])

    def text(part: str, change: str) -> str:
        return "\n".join(each.text for each in found if each[:2] == (change, part))

    parts = dict.fromkeys(each.part for each in found if each.change != "kept")
    return [compared(part_heading(p), text(p, "removed"), text(p, "added")) for p in parts]
