"""Works out how a key stands without one batch's change, but with the changes made since.

A key has three things that batches change apart: each field as its file has it, each field's
correction, and whether it is withdrawn. Only two changes to the same one clash.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.corrected_rows import Layers, corrected_among
from importers.corrections import overlay
from importers.corrections.overlay import Correction
from importers.corrections.rebasing import within_a_cell
from importers.models import Absence, Batch, Entry, Holding
from importers.projects.state import published_batches
from importers.rows.nodes import Node, decode, flat_row
from importers.rows.values import field_key

# Stands among the changed fields for a withdrawal or a return. No real field has an empty name.
_ABSENCE = ""


class Standing(NamedTuple):
    """A key's rows and version under one entry. The defaults are a key that was never imported."""

    row: int | None = None
    published_row: int | None = None
    version: int | None = None
    absence: str = Absence.SOURCE
    # The row's file, and its number there.
    place: tuple[int, int] | None = None
    layers: Layers = Layers(Node())


class Reverted(NamedTuple):
    key: str
    # Before the batch, as the batch left it, now, and once the batch is undone.
    before: Standing
    made: Standing
    now: Standing
    result: Standing


def later_batches(batch: Batch) -> QuerySet[Batch]:
    """The batches published after this one that can be undone themselves, newest first."""
    later = published_batches(batch.project).filter(published_move__gt=batch.published_move)
    return later.exclude(kind=Batch.Kind.REVERT).order_by("-published_move")


def overtaken_entries(batch: Batch) -> QuerySet[Entry]:
    """The batch's entries that are no longer their keys' current ones."""
    holding = Holding.objects.filter(record=OuterRef("record"), entry=OuterRef("id"))
    return batch.entries.filter(~Exists(holding), stands=True)


def reverted(batch: Batch, entry_ids: Collection[int]) -> Iterator[Reverted]:
    """Works out the undo of at most a chunk of the batch's entries. Refuses at the first clash."""
    current = Holding.objects.filter(record=OuterRef("record")).values("entry")
    entries = Entry.objects.filter(id__in=entry_ids).annotate(now=Subquery(current)).order_by("id")
    chains = list(entries.values_list("record__key", "previous", "id", "now"))
    standings = _standings({each for _key, *chain in chains for each in chain if each})
    for key, *chain in chains:
        before, made, now = (standings.get(each, Standing()) for each in chain)
        # A later batch has published the pictures too, and they would stay with it.
        keeps_pictures = batch.kind == Batch.Kind.PICTURES and _later_entries(batch, key).exists()
        if keeps_pictures or not (result := _result(before, made, now)):
            raise built_on(batch, key, changed(before, made))
        yield Reverted(key, before, made, now, result)


def built_on(batch: Batch, key: str, fields: Collection[str] = ()) -> Refused:
    """The refusal to undo, naming the last batch to change one of the fields, or else the key."""
    chains = list(_later_entries(batch, key).values_list("batch", "previous", "id"))
    standings = _standings({each for _batch, *chain in chains for each in chain if each})
    clashing = (
        later
        for later, *chain in chains
        if not changed(*(standings.get(each, Standing()) for each in chain)).isdisjoint(fields)
    )
    if not (later := next(clashing, chains[0][0] if chains else None)):
        message = _("The record “%(key)s” has changed since batch %(batch)d. Correct it instead.")
        return Refused(message % {"batch": batch.pk, "key": key})
    message = _("Batch %(later)d built on batch %(batch)d, at the record “%(key)s”. Undo it first.")
    return Refused(message % {"batch": batch.pk, "key": key, "later": later})


def changed(old: Standing, new: Standing) -> set[str]:
    """The keys of the fields that differ, in the file or in their corrections."""
    fields = _in_source(old.layers, new.layers) | _in_corrections(old.layers, new.layers)
    return fields | {_ABSENCE} if old.absence != new.absence else fields


def _later_entries(batch: Batch, key: str) -> QuerySet[Entry]:
    record = batch.project.records.filter(key=key)
    entries = Entry.objects.filter(batch__in=later_batches(batch), record__in=record, stands=True)
    return entries.order_by("-batch__published_move")


def _standings(entry_ids: Collection[int]) -> dict[int, Standing]:
    rows = Entry.objects.filter(id__in=entry_ids).values_list(
        *("id", "row", "published_row", "version", "absence"),
        *("row__file", "row__number", "row__stored_cells"),
    )
    corrected = corrected_among([each[1] for each in rows if each[1]])
    return {
        entry: Standing(
            *(row, published, version, absence, (file, number)),
            corrected.get(row) or Layers(decode(stored)),
        )
        for entry, row, published, version, absence, file, number, stored in rows
        if row
    }


def _result(before: Standing, made: Standing, now: Standing) -> Standing | None:
    if not now.row:
        # The batch that first brought the record has been undone.
        return now
    own, later = changed(before, made), changed(made, now)
    if before.absence == Absence.SOURCE != made.absence:
        # The batch brought the record, so every later change is a change to what it made.
        return None if later else before
    if _ABSENCE in own & later:
        return None
    layers = _layers(before.layers, made.layers, now.layers, own & later)
    return layers and now._replace(
        absence=before.absence if _ABSENCE in own else now.absence,
        place=before.place if now.place == made.place else now.place,
        layers=layers,
    )


def _layers(before: Layers, made: Layers, now: Layers, clashes: set[str]) -> Layers | None:
    in_source, in_corrections = _in_source(before, made), _in_corrections(before, made) - clashes
    source = _source(before.source, made.source, now.source, in_source)
    if source is None or clashes & in_source:
        return None
    corrections = [each for each in now.corrections if field_key(each.field) not in in_corrections]
    corrections += [each for each in before.corrections if field_key(each.field) in in_corrections]
    is_added = now.is_added if before.is_added == made.is_added else before.is_added
    layers = Layers(source, corrections, is_added)
    for field in sorted(clashes):
        # Two changes to one cell do not clash if they are to different fields within it.
        was, ours, theirs = (
            overlay.values_of(each.tree.cells, field) for each in (made, before, now)
        )
        placed = within_a_cell(Correction(field, ours, was), theirs)
        if not placed or placed[1] or now.conflicts:
            return None
        name = next(name for name, _value in now.tree.cells if field_key(name) == field)
        layers = layers.changed({name: placed[0]}, "")
    return layers


def _source(before: Node, made: Node, now: Node, fields: set[str]) -> Node | None:
    """The file's row as it is now, with these fields as they were before."""
    if not fields or now.cells == made.cells:
        return before if fields else now
    if not all(map(_is_plain, (before, made, now))):
        # Nothing says which occurrence of a group is which, and one may be private.
        return None
    kept = [cell for cell in now.cells if field_key(cell[0]) not in fields]
    return flat_row(kept + [cell for cell in before.cells if field_key(cell[0]) in fields])


def _is_plain(node: Node) -> bool:
    """Whether the row can be rebuilt from its flat list of cells."""
    counts = Counter(field_key(each.name) for each in node.children)
    return all(
        not each.kind and (counts[field_key(each.name)] == 1 and _is_plain(each))
        if each.children or each.kind
        else each.text is not None
        for each in node.children
    )


def _in_source(one: Layers, other: Layers) -> set[str]:
    old, new = overlay.by_field(one.source.cells), overlay.by_field(other.source.cells)
    return {key for key in {*old, *new} if old.get(key) != new.get(key)}


def _in_corrections(one: Layers, other: Layers) -> set[str]:
    old, new = (
        {field_key(each.field): (each.values, each.was, each.shown) for each in layers.corrections}
        for layers in (one, other)
    )
    return {key for key in {*old, *new} if old.get(key) != new.get(key)}
