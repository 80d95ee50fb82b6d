"""What batches changed in a row: for a record's history, and for the preview of edits."""

from collections.abc import Iterator
from datetime import datetime
from os.path import commonprefix
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from catalog.models import Record
from catalog.records.items import contents_of
from importers.batches.inspection import differences
from importers.batches.staging.corrected_rows import layers_of
from importers.corrections.literals import is_structure
from importers.corrections.overlay import PICTURES, by_field, values_of
from importers.models import Batch, CorrectedRow, Entry, Outcome, SourceRow
from importers.rows.evaluator import inner_cells
from importers.rows.nodes import Cells
from importers.rows.values import field_key
from workbench.editing.form import picture_name
from workbench.mapping.rows import listing
from workbench.previews import part_heading

# How many characters are shown, at either end, of the text that both sides share.
_CONTEXT = 30
_STATES = (Batch.State.STAGED, Batch.State.PUBLISHED, Batch.State.UNDONE)
# These kinds change source rows in place. They read no file, and leave the mapping alone.
EDITING_KINDS = ("correct", "add", "replace", "unify")


class Side(NamedTuple):
    start: str
    differing: str
    end: str


class Compared(NamedTuple):
    name: str
    before: Side | None
    after: Side | None


def compared_rows(before: Cells, after: Cells) -> list[Compared]:
    """The fields in which two source rows differ."""
    before, after = _opened(before), _opened(after)
    names = {field_key(name): name for name, _value in (*before, *after)}
    old, new = _texts(before), _texts(after)
    return [
        compared(_("Pictures") if name == PICTURES else name, old.get(key, ""), new.get(key, ""))
        for key, name in names.items()
        if old.get(key) != new.get(key)
    ]


def compared(name: str, before: str, after: str) -> Compared:
    start = commonprefix([before, after])  # noqa: RUF071 - texts, not paths
    reversed_rests = [each[len(start) :][::-1] for each in (before, after)]
    end = commonprefix(reversed_rests)[::-1]  # noqa: RUF071
    shown_start = f"…{start[-_CONTEXT:]}" if len(start) > _CONTEXT else start
    shown_end = f"{end[:_CONTEXT]}…" if len(end) > _CONTEXT else end

    def side(text: str) -> Side | None:
        differing = text[len(start) : len(text) - len(end)]
        return Side(shown_start, differing, shown_end) if text else None

    return Compared(name, side(before), side(after))


def _opened(cells: Cells) -> Cells:
    """The cells, with each list or object replaced by the fields within it."""
    return [
        each
        for name, value in cells
        for each in (inner_cells(name, value) if is_structure(value) else [(name, value)])
    ]


def _texts(cells: Cells) -> dict[str, str]:
    named = [(name, picture_name(value) if name == PICTURES else value) for name, value in cells]
    return {key: "\n".join(values) for key, values in by_field(named).items()}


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
        """Whether the batch left the record as it was. A correction is never quiet."""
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
    """What each batch did to the record, or would do, newest first."""
    entries = entries_of(record).prefetch_related("batch", "row", "previous__row")
    events = [Event(entry, _changes(entry)) for entry in entries]
    return sorted(events, key=lambda event: (event.when, event.entry.pk), reverse=True)


def _changes(entry: Entry) -> list[Compared]:
    """What changed in the source row or, if only the mapping changed, on the record's page."""
    if not (entry.row and (previous := entry.previous) and previous.row):
        return []
    if entry.row.stored_cells != previous.row.stored_cells and (
        changes := compared_rows(previous.row.tree.cells, entry.row.tree.cells)
    ):
        return changes
    if not (entry.version_id and previous.version_id) or entry.version_id == previous.version_id:
        return []
    contents = contents_of([previous.version_id, entry.version_id])
    found = differences(contents[previous.version_id], contents[entry.version_id], entry.record)

    def text(part: str, change: str) -> str:
        return "\n".join(each.text for each in found if each[:2] == (change, part))

    parts = dict.fromkeys(each.part for each in found if each.change != "kept")
    return [compared(part_heading(p), text(p, "removed"), text(p, "added")) for p in parts]


def own_entry(batch: Batch) -> Entry | None:
    """The entry of the corrected or added record. A withdrawal that it causes comes after it."""
    # Asked for the first by id, SQLite may walk through every batch's entries.
    return min(batch.entries.all(), key=lambda entry: entry.pk, default=None)


def changes_in(entry: Entry) -> list[Compared]:
    return compared_rows(_before(entry), entry.row.tree.cells) if entry.row else []


def asked_in(batch: Batch) -> dict[str, Any]:
    """What a batch of edits was asked to do, as the context of `parts/asked.html`."""
    if batch.kind not in ("correct", "add"):
        return dict(batch.request)
    asked: dict[str, list[str]] = batch.request["changes"]
    if not (entry := own_entry(batch)):
        # The batch has failed, and the request is all that is left.
        cells = [(name, value) for name, values in asked.items() for value in values]
        return {"changes": compared_rows([], cells)}
    return {"entry": entry, "changes": changes_in(entry), "kept": list(_kept(entry, asked))}


def _before(entry: Entry) -> Cells:
    if entry.batch.kind == "add":
        return []
    if entry.batch.kind == "correct" and (mended := entry.batch.request.get("row")):
        row = SourceRow.objects.filter(pk=mended).first()
    else:
        row = entry.previous.row if entry.previous else None
    return row.tree.cells if row else []


def _kept(entry: Entry, asked: dict[str, list[str]]) -> Iterator[tuple[str, list[str]]]:
    """The corrections that are only confirmed, against a file that says something else."""
    assert entry.row
    before, corrected = _before(entry), {each.field for each in layers_of(entry.row).corrections}
    for name, values in asked.items():
        if name != PICTURES and name in corrected and values_of(before, name) == values:
            yield name, list(filter(None, values))
