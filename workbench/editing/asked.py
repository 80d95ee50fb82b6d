"""For the preview of a batch of edits: what was asked for, and what each row was before."""

from collections.abc import Iterator
from typing import Any

from importers.batches.staging.corrected_rows import layers_of
from importers.corrections.overlay import PICTURES, values_of
from importers.models import Batch, Entry, SourceRow
from importers.rows.nodes import Cells
from workbench.editing.comparison import Compared, compared_rows

# These kinds change source rows in place. They read no file, and leave the mapping alone.
EDITING_KINDS = ("correct", "add", "replace", "unify")


def own_entry(batch: Batch) -> Entry | None:
    """Of a correction or an addition. A withdrawal that it leads to comes after it."""
    # Asked for the first by id, SQLite may walk through every batch's entries.
    return min(batch.entries.all(), key=lambda entry: entry.pk, default=None)


def changes_in(entry: Entry) -> list[Compared]:
    return compared_rows(_before(entry), entry.row.tree.cells) if entry.row else []


def asked_in(batch: Batch) -> dict[str, Any]:
    """The context of `parts/asked.html`."""
    if batch.kind not in ("correct", "add"):
        return dict(batch.request)
    asked: dict[str, list[str]] = batch.request["changes"]
    if not (entry := own_entry(batch)):
        # It has failed, and the request is all that is left.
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
