"""From the names that a mapping uses, such as `addresses/cityName`, to changes of whole cells."""

import json
from collections.abc import Callable, Iterable, Sequence

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.corrections.overlay import Cells, Changes
from importers.readers import field_key
from importers.readers.fields.paths import fields_behind, has_tests, path_of
from importers.readers.fields.tree import Node, tree_of

# How a list or an object within a cell may have written a text.
_NOTATIONS: tuple[Callable[[str], str], ...] = (
    lambda text: json.dumps(text, ensure_ascii=False),
    json.dumps,
    repr,
)


def values_named(cells: Cells, name: str) -> list[str]:
    return [node.value for node in _nodes(cells, [name])]


def fields_holding(cells: Cells, name: str) -> set[str]:
    """The keys of the row's own fields in which the name's values lie."""
    return {field_key(cells[node.cell or 0][0]) for node in _nodes(cells, [name])}


def setting(cells: Cells, name: str, values: Sequence[str]) -> Changes:
    """Gives the named field these values. Refuses a name that no cell can stand for."""
    nodes = _nodes(cells, [name])
    holders = {field_key(cells[node.cell or 0][0]) for node in nodes}
    if holders <= {field_key(name)} and not has_tests(name) and not _lies_in_a_cell(cells, name):
        return {name: values}
    if not nodes or len(values) > len(nodes):
        raise Refused(_inner_refusal(name))
    padded = [*values, *[""] * (len(nodes) - len(values))]
    changes, failed = _changes(cells, zip(nodes, padded, strict=True))
    if failed:
        raise Refused(_inner_refusal(name))
    return changes


def editing(cells: Cells, names: Iterable[str], edit: Callable[[str], str]) -> Changes:
    """Passes each value of the named fields through `edit`, once however many names reach it."""
    edited = ((node, edit(node.value)) for node in _nodes(cells, names))
    return _changes(cells, ((node, new) for node, new in edited if new != node.value))[0]


def _nodes(cells: Cells, names: Iterable[str]) -> list[Node]:
    found: dict[tuple[int | None, str], Node] = {}
    tree = None
    for name in names:
        key = field_key(name)
        nodes = [Node(key, v, at) for at, (f, v) in enumerate(cells) if field_key(f) == key]
        if not nodes and (has_tests(name) or len(path_of(name)) > 1):
            tree = tree or tree_of(cells)
            nodes = tree.select(path_of(name))
            if any(node.cell is None and node.value for node in nodes):
                # MARC's 245$ab is made of several cells.
                behind = fields_behind(name)
                nodes = [
                    Node(f, v, at) for at, (f, v) in enumerate(cells) if field_key(f) in behind
                ]
        found |= {(node.cell, node.value): node for node in nodes if node.cell is not None}
    return list(found.values())


def _lies_in_a_cell(cells: Cells, name: str) -> bool:
    """Whether a cell that holds a list or an object would have to gain a part."""
    outer = field_key(name).rpartition("/")[0]
    return any(field_key(field) == outer and value[:1] in "[{" for field, value in cells if value)


def _changes(cells: Cells, edits: Iterable[tuple[Node, str]]) -> tuple[Changes, bool]:
    """And whether some value could not be found in its cell's text."""
    texts: dict[int, str] = {}
    failed = False
    for node, new in edits:
        assert node.cell is not None
        whole = cells[node.cell][1]
        text = new if node.value == whole else _within(texts.get(node.cell, whole), node.value, new)
        if text is None:
            failed = True
        else:
            texts[node.cell] = text
    names = {field_key(cells[at][0]): cells[at][0] for at in texts}
    changes: dict[str, list[str]] = {name: [] for name in names.values()}
    for at, (field, value) in enumerate(cells):
        if name := names.get(field_key(field)):
            changes[name].append(texts.get(at, value))
    return changes, failed


def _within(text: str, old: str, new: str) -> str | None:
    for written in _NOTATIONS:
        if written(old) in text:
            return text.replace(written(old), written(new))
    return None


def _inner_refusal(name: str) -> str:
    message = _("“%(field)s” is only a part of another field here. Correct that whole field.")
    return message % {"field": name}
