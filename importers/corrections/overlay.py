"""Lays corrections over a row."""

from collections.abc import Sequence

from msgspec import Struct

from importers.rows.nodes import Cells, Node, by_key, fields_of, steps_of
from importers.rows.patches import Patch, Patcher, words_for
from importers.rows.values import clean_value, field_key

# No file has this field. Each value is a picture added by hand: its upload's folder, and its name.
PICTURES = "@unioncat-picture"


class Correction(Struct, frozen=True, omit_defaults=True):
    """A patch of one field, with what is needed to lay it over a later file's row."""

    field: str
    values: list[str]
    # What the file said when it was made. A file that says something else is in conflict with it.
    was: list[str]
    author: str = ""
    # The parts of each value that is running text, so that a private one stays private.
    words: dict[str, list[Node]] = {}
    # The attributes and group headings around the field, which may say whether it is public.
    marks: Cells = []
    # In a conflict, the values that lie over this row: as much of it as could safely be placed.
    placed: list[str] | None = None

    @property
    def shown(self) -> list[str]:
        return self.values if self.placed is None else self.placed


def values_of(cells: Cells, field: str) -> list[str]:
    key = field_key(field)
    return [value for name, value in cells if field_key(name) == key]


def by_field(cells: Cells) -> dict[str, list[str]]:
    """The filled values, by their field's key."""
    return by_key(cell for cell in cells if cell[1])


def corrected(source: Node, corrections: Sequence[Correction]) -> Node:
    patcher = Patcher(source)
    for each in corrections:
        old = [field for field in patcher.fields(each.field) if field.node.text is not None]
        old = [field for field in old if field_key(field.name) == field_key(each.field)]
        # A blanked value keeps its place, so that its neighbours stay paired as they were.
        values = [*each.shown, *[""] * (len(old) - len(each.shown))]
        patcher.set(each.field, values, old, each.words)
    return patcher.result()


def revised(
    source: Node, corrections: Sequence[Correction], patch: Patch, author: str
) -> list[Correction]:
    """The corrections once a patch is added to them.

    Giving a field the file's values drops its correction. Giving it any others resolves a conflict.
    """
    cells, shown = source.cells, dict[str, list[Node]]()
    for each in fields_of(corrected(source, corrections)):
        if each.node.text is not None:
            shown.setdefault(field_key(each.name), []).append(each.node)
    by_key = {field_key(each.field): each for each in corrections}
    for field, typed in patch.items():
        key, values, was = field_key(field), list(map(clean_value, typed)), values_of(cells, field)
        while values and not values[-1]:
            values.pop()
        by_key.pop(key, None)
        if filled(values) != filled(was):
            words = words_for(shown.get(key, []), values)
            by_key[key] = Correction(field, values, was, author, words, marks_of(source, field))
    return list(by_key.values())


def marks_of(row: Node, field: str) -> Cells:
    within = steps_of(own := field_key(field))[0]
    keyed = ((field_key(name), value) for name, value in row.cells if "@" in name)
    marks = [(key, value) for key, value in keyed if key != own and steps_of(key)[0] == within]
    columns = [each for each in fields_of(row) if field_key(each.name) == own]
    if len({each.full_name for each in columns}) > 1:
        marks += [(field_key(each.full_name), "") for each in columns if each.node.text]
    return marks


def in_conflict(cells: Cells, corrections: Sequence[Correction]) -> list[Correction]:
    return [c for c in corrections if filled(c.was) != filled(values_of(cells, c.field))]


def filled(values: Sequence[str]) -> list[str]:
    return list(filter(None, values))
