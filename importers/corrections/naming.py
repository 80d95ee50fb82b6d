"""From the names that a mapping uses, such as `addresses/cityName`, to changes of whole cells."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.corrections.literals import Literal, literals_in, rewritten
from importers.corrections.overlay import Cells, Changes
from importers.readers import field_key
from importers.readers.fields.nesting import nested, nesting_of
from importers.readers.fields.paths import has_tests, path_of
from importers.readers.fields.structures import objects_in
from importers.readers.fields.tree import Node, inner_cells, tree_of

_POSITIONS = re.compile(r"([0-9]{1,3})(?:-([0-9]{1,3}))?").fullmatch
# Put in the place of a value, to see whether a name reaches that place.
_PROBE = "unioncat-probe"


class _Found(NamedTuple):
    """A value that a name reaches, which may be only a part of its cell."""

    name: str
    cell: int
    value: str


def values_named(cells: Cells, name: str) -> list[str]:
    return [each.value for each in _found(cells, [name])]


def fields_holding(cells: Cells, name: str) -> set[str]:
    """The keys of the row's own fields in which the name's values lie."""
    return {field_key(cells[each.cell][0]) for each in _found(cells, [name])}


def setting(cells: Cells, name: str, values: Sequence[str]) -> Changes:
    """Gives the named field these values. Refuses a name that no cell can stand for."""
    found = _found(cells, [name])
    holders = {field_key(cells[each.cell][0]) for each in found}
    if holders <= {field_key(name)} and not has_tests(name) and not _lies_in_a_cell(cells, name):
        return {name: values}
    if not found or len(values) > len(found):
        raise Refused(_inner_refusal(name))
    padded = [*values, *[""] * (len(found) - len(values))]
    edits = [(each, new) for each, new in zip(found, padded, strict=True) if new != each.value]
    texts, failed = _texts(cells, edits)
    if failed:
        raise Refused(_inner_refusal(name))
    return _changes(cells, {each.cell: cells[each.cell][1] for each in found} | texts)


def editing(cells: Cells, names: Iterable[str], edit: Callable[[str], str]) -> Changes:
    """Passes each value of the named fields through `edit`, once however many names reach it."""
    edited = ((each, _keeping_its_fields(each.value, edit)) for each in _found(cells, names))
    texts, _failed = _texts(cells, [(each, new) for each, new in edited if new != each.value])
    return _changes(cells, texts)


def _found(cells: Cells, names: Iterable[str]) -> list[_Found]:
    places: dict[str, list[int]] = {}
    for at, (field, _value) in enumerate(cells):
        places.setdefault(field_key(field), []).append(at)
    found: list[_Found] = []
    tree = None
    for name in names:
        if own := places.get(field_key(name)):
            found += [_Found(name, at, cells[at][1]) for at in own]
        elif has_tests(name) or len(path_of(name)) > 1:
            tree = tree or tree_of(cells)
            nodes = _selected(tree, name)
            found += [
                _Found(name, each.cell, each.value) for each in nodes if each.cell is not None
            ]
    return list(dict.fromkeys(found))


def _selected(tree: Node, name: str) -> list[Node]:
    path = path_of(name)
    nodes = tree.select(path)
    if not any(node.cell is None and node.value for node in nodes):
        return nodes
    # MARC's 245$ab is made of several cells.
    return [
        each
        for field in tree.select(path[:-1])
        for each in field.below()
        if each.name[:1] == "$" and each.name[1:] in path[-1].name
    ]


def _keeping_its_fields(value: str, edit: Callable[[str], str]) -> str:
    """A list or an object keeps its names, since the mapping may keep one of them private."""
    new = edit(value)
    if new == value or value[:1] not in "[{" or not objects_in(value):
        return new
    if new[:1] not in "[{" or _inner_names(new) == _inner_names(value):
        return new
    edits = ((each, edit(each.value)) for each in literals_in(value))
    return rewritten(value, [(each, text) for each, text in edits if text != each.value])


def _inner_names(value: str) -> list[str]:
    return [name for name, _value in inner_cells("", value)]


def _lies_in_a_cell(cells: Cells, name: str) -> bool:
    """Whether a cell that holds a list or an object would have to gain a part."""
    outer = field_key(name).rpartition("/")[0]
    return any(field_key(field) == outer and value[:1] in "[{" for field, value in cells if value)


def _texts(cells: Cells, edits: Sequence[tuple[_Found, str]]) -> tuple[dict[int, str], bool]:
    """Each changed cell's new text, and whether some value could not be found in its cell."""
    texts = {each.cell: new for each, new in edits if each.value == cells[each.cell][1]}
    within: dict[int, dict[Literal, str]] = {}
    failed = False
    for each, new in edits:
        if each.cell not in texts:
            literals = _literals_of(cells, each, new)
            failed = failed or not literals
            for literal in literals:
                within.setdefault(each.cell, {})[literal] = new
    texts |= {at: rewritten(cells[at][1], parts.items()) for at, parts in within.items()}
    return texts, failed


def _literals_of(cells: Cells, found: _Found, new: str) -> list[Literal]:
    text = cells[found.cell][1]
    if not objects_in(text):
        # A code in MARC's 008/35-37 may change, if all that follows keeps its position.
        span = _POSITIONS(path_of(found.name)[-1].name)
        if not span or not found.value or len(new) != len(found.value):
            return []
        start = text.index(found.value, int(span[1]))
        return [Literal(start, start + len(new), found.value, str)]
    alike = _by_value(text).get(found.value, [])
    if len(alike) == 1:
        return alike
    if not has_tests(found.name):
        cell, key = cells[found.cell][0], field_key(found.name)
        if named := [each for each in alike if field_key(f"{cell}/{each.name}") == key]:
            return named
    return [each for each in alike if _is_reached(cells, found, each)]


@lru_cache(maxsize=8)
def _by_value(text: str) -> dict[str, list[Literal]]:
    found: dict[str, list[Literal]] = {}
    for each in literals_in(text):
        found.setdefault(each.value, []).append(each)
    return found


def _is_reached(cells: Cells, found: _Found, literal: Literal) -> bool:
    """Another inner field may hold the same text."""
    probed, (field, text) = list(cells), cells[found.cell]
    probed[found.cell] = (field, rewritten(text, [(literal, _PROBE)]))
    return _PROBE in values_named(nested(probed, nesting_of(cells)), found.name)


def _changes(cells: Cells, texts: dict[int, str]) -> Changes:
    names = {field_key(cells[at][0]): cells[at][0] for at in texts}
    changes: dict[str, list[str]] = {name: [] for name in names.values()}
    for at, (field, value) in enumerate(cells if texts else ()):
        if name := names.get(field_key(field)):
            changes[name].append(texts.get(at, value))
    return changes


def _inner_refusal(name: str) -> str:
    message = _("“%(field)s” is only a part of another field here. Correct that whole field.")
    return message % {"field": name}
