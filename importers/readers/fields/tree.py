"""A row as a tree, for the names that its cells alone cannot answer."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from importers.readers.fields import structures
from importers.readers.fields.nesting import Place, nesting_of, steps_of, usual_place
from importers.readers.fields.paths import Path, Step, Test
from importers.readers.values import clean_value, field_key

_SUBFIELDS = re.compile(r"\$[a-z0-9]{2,}").fullmatch
_POSITIONS = re.compile(r"([0-9]{1,3})(?:-([0-9]{1,3}))?").fullmatch
_FIXED_FIELD = re.compile(r"[0-9]{3}|leader|\$[a-z0-9]").fullmatch


class Node:
    """One occurrence of a field, or of a group of fields."""

    __slots__ = ("_items", "cell", "children", "name", "value")

    def __init__(self, name: str = "", value: str = "", cell: int | None = None) -> None:
        self.name, self.value = name, value
        # The position of the cell that holds it.
        self.cell = cell
        # By key, then by which occurrence.
        self.children: dict[str, dict[int, Node]] = {}
        self._items: list[Node] | None = None

    def select(self, path: Path) -> list["Node"]:
        nodes = [self]
        for depth, step in enumerate(path, 1):
            goes_on = depth < len(path)
            nodes = [each for node in nodes for each in node.occurrences(step, goes_on=goes_on)]
        return nodes

    def occurrences(self, step: Step, *, goes_on: bool) -> list["Node"]:
        """Those that meet the step's tests, empty ones included.

        With tests or `goes_on`, a cell that holds a list gives one for each of its items.
        """
        found = self.children.get(step.name)
        nodes = (
            [found.get(n) or Node() for n in range(max(found) + 1)] if found else self._made(step)
        )
        if goes_on or step.tests:
            nodes = [each for node in nodes for each in node.opened()]
        return [node for node in nodes if all(map(node._meets, step.tests))]

    def below(self) -> Iterator["Node"]:
        """Itself and all within it."""
        yield self
        for occurrences in self.children.values():
            for child in occurrences.values():
                yield from child.below()

    def _meets(self, test: Test) -> bool:
        found = [each for node in self.opened() for each in node.select(test.path)]
        if test.value is None:
            return any(each.value or each.children for each in found) != test.is_negated
        return (test.value in [field_key(each.value) for each in found]) != test.is_negated

    def opened(self) -> list["Node"]:
        """The items of a cell that holds a list or an object. Any other node is its own."""
        if self._items is None:
            if self.children or (objects := structures.objects_in(self.value)) is None:
                return [self]
            self._items = [_node_of(self.name, each, self.cell) for each in objects]
        return self._items

    def _made(self, step: Step) -> list["Node"]:
        """MARC's `$ab`, and the positions in `008/35-37`."""
        if _SUBFIELDS(step.name):
            wanted = [
                each
                for each in self.below()
                if each.name[:1] == "$" and each.name[1:] in step.name and each.value
            ]
            wanted.sort(key=lambda each: each.cell or 0)
            return [Node(step.name, " ".join(each.value for each in wanted))]
        if _FIXED_FIELD(self.name) and (span := _POSITIONS(step.name)):
            text = self.value[int(span[1]) : int(span[2] or span[1]) + 1]
            # These are MARC's ways to write a blank, and a position that was not filled in.
            return [Node(step.name, text.strip(" #|^"), self.cell)]
        return []

    def _at(self, name: str, place: Place) -> "Node":
        node = self
        for step, occurrence in zip(steps_of(field_key(name)), place, strict=False):
            namesakes = node.children.setdefault(step, {})
            if occurrence not in namesakes:
                namesakes[occurrence] = Node(step)
            node = namesakes[occurrence]
        return node


def tree_of(cells: Sequence[tuple[str, str]]) -> Node:
    root, nesting, seen = Node(), nesting_of(cells), Counter[str]()
    for position, (name, value) in enumerate(cells):
        key = field_key(name)
        names = [(name, nesting.places.get(position) or usual_place(key, seen[key]))]
        names += [nesting.grouped[position]] if position in nesting.grouped else []
        seen[key] += 1
        for each in names:
            node = root._at(*each)
            node.value, node.cell = value, position
    for gap in nesting.gaps:
        root._at(*gap)
    return root


def inner_cells(name: str, value: str) -> Iterator[tuple[str, str]]:
    """The fields within one cell, by their whole names."""
    for each in structures.objects_in(value) or ():
        yield from _cells_of(name, each)


def _cells_of(name: str, value: Any) -> Iterator[tuple[str, str]]:
    for item in structures.items_of(value):
        if isinstance(item, dict):
            for key, within in item.items():
                yield from _cells_of(f"{name}/{clean_value(str(key))}", within)
        elif text := clean_value(structures.text_of(item)):
            yield name, text


def _node_of(name: str, value: Any, cell: int | None) -> Node:
    if not isinstance(value, dict):
        return Node(name, clean_value(structures.text_of(value)), cell)
    node = Node(name, cell=cell)
    for written, within in value.items():
        key = field_key(clean_value(str(written)))
        items = structures.items_of(within)
        node.children[key] = {n: _node_of(key, item, cell) for n, item in enumerate(items)}
    return node
