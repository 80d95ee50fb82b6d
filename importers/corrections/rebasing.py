"""Says what becomes of corrections when a file brings their row again.

An edit follows the value that it was made to, never its position. By position, a private note could
land where a public one now stands, and values that nobody touched would stop following the file.
"""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from msgspec import structs

from importers.corrections.literals import inner_values, literals_in, with_inner_values
from importers.corrections.overlay import Correction, filled, marks_of, values_of
from importers.rows.nodes import Cells, Node
from importers.rows.structures import objects_in
from importers.rows.values import field_key

# The values, and whether the file has changed one that was edited.
_Placed = tuple[list[str], bool]


def rebased(before: Node, now: Node, corrections: Sequence[Correction]) -> Iterator[Correction]:
    """The corrections that are still needed when the row `now` replaces the row `before`."""
    for each in corrections:
        marks = marks_of(before, each.field) if each.placed is None else each.marks
        field = _name_now(before.cells, now.cells, each)
        yield from _rebased(now, structs.replace(each, field=field, marks=marks))


def _name_now(before: Cells, now: Cells, correction: Correction) -> str:
    """The corrected field's name in the new row, which differs if its column was renamed."""
    was = filled(correction.was)
    if not was or values_of(now, correction.field):
        return correction.field
    earlier = {field_key(name) for name, _value in before}
    fresh = {name for name, _value in now if field_key(name) not in earlier}
    heirs = [name for name in fresh if filled(values_of(now, name)) == was]
    return heirs[0] if len(heirs) == 1 else correction.field


def _rebased(row: Node, correction: Correction) -> Iterator[Correction]:
    theirs, marks = values_of(row.cells, correction.field), marks_of(row, correction.field)
    if filled(theirs) == filled(correction.values):
        return
    if theirs == correction.was:
        yield structs.replace(correction, placed=None)
        return
    placed, is_conflict = within_a_cell(correction, theirs) or _among_values(
        correction.was, correction.values, theirs, is_alike=marks == correction.marks
    )
    if is_conflict:
        yield structs.replace(correction, placed=placed)
    elif filled(placed) != filled(theirs):
        yield structs.replace(correction, values=placed, was=theirs, marks=marks, placed=None)


def _among_values(was: list[str], ours: list[str], theirs: list[str], *, is_alike: bool) -> _Placed:
    """Applies the edits from `was` to `ours` to the file's new values, `theirs`.

    `is_alike` says that the attributes and group headings around the values are unchanged.
    """
    placed, is_conflict = list(theirs), False
    is_single = max(len(was), len(ours), len(theirs)) <= 1
    # For each of the file's values, the places that no edit has taken, in order.
    free: dict[str, OrderedDict[int, None]] = {}
    for at, value in enumerate(theirs):
        free.setdefault(value, OrderedDict())[at] = None
    earlier = set(was)
    for at, (old, new) in enumerate(zip_longest(was, ours, fillvalue="")):
        if old == new or (new and new in free and old not in free):
            continue
        if old and (found := free.get(old)):
            del found[place := at if at in found else next(iter(found))]
            placed[place] = new
        elif is_single:
            is_conflict = True
            placed = [new] if is_alike else placed
        elif not old:
            placed.append(new)
        elif is_alike and len(theirs) == len(was) and theirs[at] not in earlier:
            # Only this occurrence has changed in the file, and it is still the same one.
            is_conflict, placed[at] = True, new
        else:
            # A value that was blanked and has now left the file needs nothing more.
            is_conflict = is_conflict or bool(new)
    return placed, is_conflict


def within_a_cell(correction: Correction, theirs: list[str]) -> _Placed | None:
    """Rebases the edits of the fields inside a cell of JSON. None for any other cell."""
    if not len(correction.was) == len(correction.values) == len(theirs) == 1:
        return None
    was, ours, now = correction.was, correction.values, theirs
    if not all(objects_in(each[0]) and literals_in(each[0]) for each in (was, ours, now)):
        return None
    is_conflict = False
    for name in dict.fromkeys(each.name for text in (*was, *ours) for each in literals_in(text)):
        old, new, current = (inner_values(each, name) for each in (was, ours, theirs))
        if filled(old) == filled(new):
            continue
        if current != old:
            new, differs = _among_values(old, new, current, is_alike=True)
            # Nothing says to which of the file's items an added value belongs.
            is_conflict = is_conflict or differs or len(new) > max(len(current), 1)
            new = new[: max(len(current), 1)]
        now = with_inner_values(now, name, new)
    return now, is_conflict
