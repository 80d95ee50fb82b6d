"""Keeps parts in the order of their source rows.

A record's number is its place, until an import brings its row in another order. Then the batch
gives new places to as few records as it can, and undoing it takes them away. Corrections, merges
and changes of mapping move nothing.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from django.db.models import Exists, OuterRef

from catalog.content import PARENT, WITHIN
from catalog.links.parts import tree
from catalog.links.parts.ranks import NUMBER_WIDTH, places_of, usual_place
from catalog.links.updating import link_again
from catalog.models import Change, Record
from catalog.models.parts import Part, Placing
from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK
from importers.models import Batch, Outcome
from importers.projects.state import published_batches

_BRINGING_ROWS = (Batch.Kind.IMPORT, Batch.Kind.HARVEST)


class _Row(NamedTuple):
    record: int
    is_new: bool


def place_rows(batch: Batch, change: Change) -> None:
    """Call it within the change, once the batch is marked as published."""
    places, moved = places_after(batch), list[int]()
    for some in bulk.chunks(places, CHUNK):
        rows = [(n, batch.pk, places[n]) for n, now in places_of(some).items() if now != places[n]]
        bulk.insert(Placing, ("record_id", "batch", "place"), rows)
        moved += (row[0] for row in rows)
    _link(change, moved)


def places_after(batch: Batch) -> dict[int, str]:
    """The places that publishing the batch gives to records."""
    if not batch.revision.mapping.has_parts:
        return {}
    if Part.objects.filter(project=batch.project_id).exists():
        return _after(batch) if batch.kind in _BRINGING_ROWS else {}
    has_parts = batch.entries.filter(version__extras__has_any_keys=[PARENT, WITHIN]).exists()
    return _after_every_import(batch) if has_parts else {}


def unplace_rows(batch: Batch, change: Change) -> None:
    placings = Placing.objects.filter(batch=batch.pk)
    moved = list(placings.values_list("record", flat=True))
    placings.delete()
    _link(change, moved)


def _link(change: Change, moved: list[int]) -> None:
    """The change links by itself those records that it has changed."""
    public = Record.objects.public().exclude(change=change).values_list("id", flat=True)
    if due := [each for some in bulk.chunks(moved, CHUNK) for each in public.filter(id__in=some)]:
        link_again(change, due)


def _rows(batch: Batch) -> Iterator[tuple[_Row, str]]:
    """The rows of the batch's own files in their order, each with what its siblings share."""
    entries = batch.entries.filter(stands=True, row__file__batch=batch)
    entries = entries.exclude(outcome__in=(Outcome.WITHDRAWN, Outcome.DROPPED)).order_by("row")
    for record, previous, extras in entries.values_list(
        "record", "previous", "version__extras"
    ).iterator(CHUNK):
        said = extras or {}
        yield _Row(record, previous is None), str(said.get(PARENT) or said.get(WITHIN))


def _after(batch: Batch) -> dict[int, str]:
    """The places of the batch's records, in a project that has a tree."""
    rows, groups = list[_Row](), dict[str, list[_Row]]()
    for row, siblings in _rows(batch):
        rows.append(row)
        groups.setdefault(siblings, []).append(row)
    places: dict[int, str] = {}
    for some in bulk.chunks(rows, CHUNK):
        places |= places_of([row.record for row in some])
    if not _is_in_order(rows, places):
        others = Record.objects.public().filter(project=batch.project_id)
        own = batch.entries.filter(record=OuterRef("id"))
        if not others.filter(~Exists(own)).exists():
            _arrange(rows, places, is_whole=True)
        else:
            for group in (each for each in groups.values() if not _is_in_order(each, places)):
                _arrange(group, places, is_whole=_has_every_sibling(group))
    return places


def _after_every_import(batch: Batch) -> dict[int, str]:
    """The places in a project that gains its first parts, from the files that it has had."""
    places: dict[int, str] = {}
    imports = published_batches(batch.project).filter(kind__in=_BRINGING_ROWS)
    is_waiting = batch.state == Batch.State.STAGED and batch.kind in _BRINGING_ROWS
    for each in (*imports.order_by("published_move"), *[batch] * is_waiting):
        rows = [row for row, _siblings in _rows(each)]
        places |= {row.record: usual_place(row.record) for row in rows if row.record not in places}
        if each.complete or len(rows) == len(places):
            _arrange(rows, places, is_whole=True)
    return places


def _is_in_order(rows: Iterable[_Row], places: dict[int, str]) -> bool:
    return all(places[one.record] < places[other.record] for one, other in pairwise(rows))


def _has_every_sibling(rows: list[_Row]) -> bool:
    numbers = {row.record for row in rows}
    if not (nodes := list(tree.nodes_of(numbers).values())):
        return False
    above = Counter(each.above for each in nodes).most_common(1)[0][0]
    siblings = Part.objects.filter(project=nodes[0].project, above=above, id__gt=0)
    return numbers.issuperset(siblings.values_list("id", flat=True)[: len(numbers) + 1])


def _arrange(rows: list[_Row], places: dict[int, str], *, is_whole: bool) -> None:
    """Puts new rows between their neighbours.

    The others change places only if they are all there, since a file of a few corrected rows says
    nothing of their order.
    """
    if is_whole:
        known = [row.record for row in rows if not row.is_new]
        places |= zip(known, sorted(places[record] for record in known), strict=True)
    runs = [(is_new, list(run)) for is_new, run in groupby(rows, lambda row: row.is_new)]
    for at, (is_new, run) in enumerate(runs):
        if is_new:
            low = places[runs[at - 1][1][-1].record] if at else None
            high = places[runs[at + 1][1][0].record] if at + 1 < len(runs) else None
            own = sorted(places[row.record] for row in run)
            places |= zip((row.record for row in run), _between(low, high, own), strict=True)


def _between(low: str | None, high: str | None, own: list[str]) -> Sequence[str]:
    """As many ascending places as `own` has. Those themselves if they fit, or if nothing can."""
    fits = (low is None or low < own[0]) and (high is None or own[-1] < high)
    if fits or (low and high and low >= high):
        return own
    width = max(len(low or ""), len(high or ""))
    while True:
        unit = 10 ** (width - NUMBER_WIDTH)
        first, last = (int(each.ljust(width, "0")) if each else None for each in (low, high))
        first = max((last or 0) - unit, 0) if first is None else first
        last = first + unit if last is None else last
        if step := (last - first) // (len(own) + 1):
            digits = (str(first + step * n).zfill(width) for n in range(1, len(own) + 1))
            # Without its last zeros, so that equal places are equal texts.
            return [each[:NUMBER_WIDTH] + each[NUMBER_WIDTH:].rstrip("0") for each in digits]
        width += 1
