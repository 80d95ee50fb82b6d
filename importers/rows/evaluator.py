"""Finds the nodes of a row that a path names. Mappings, corrections and privacy all ask here."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

from importers.rows import structures
from importers.rows.nodes import Kind, Node, steps_of
from importers.rows.paths import Path, Step, Test, exact_path, path_of, positions_in
from importers.rows.values import clean_value, field_key

# One node's place: the key of each step, and which of its namesakes it is, from 0.
Address = tuple[tuple[str, int], ...]

_SUBFIELDS = re.compile(r"\$[a-z0-9]{2,}").fullmatch
_FIXED_FIELD = re.compile(r"[0-9]{3}|leader|\$[a-z0-9]").fullmatch


class Evaluator:
    """Answers paths over one row, which must not change meanwhile.

    Some of what it finds is not in the row itself, but implied: the fields of a cell that holds
    JSON, the group `作者` of a heading `作者/姓名`, and MARC's `245$ab` and `008/35-37`.
    """

    def __init__(self, row: Node) -> None:
        self.row = row
        # What is left of the nodes that lost private text. A path's tests still read all of it.
        self.pruned: dict[Node, str] = {}
        self._named: dict[Node, dict[str, list[Node]]] = {}
        self._items: dict[Node, list[Node]] = {}
        # Each implied node, with those that its text was taken from.
        self._sources: dict[Node, list[Node]] = {}

    def text(self, node: Node) -> str:
        return self.pruned.get(node, node.text) or ""

    def path(self, name: str) -> Path:
        """Parses a name. Its brackets are tests, unless the row has a field of that very name."""
        parsed, exact = path_of(name), exact_path(name)
        return exact if exact != parsed and self.select(exact) else parsed

    def find(self, name: str) -> list[Node]:
        return self.select(self.path(name))

    def select(self, path: Path, start: Node | None = None, *, words: bool = False) -> list[Node]:
        """Blank nodes are included. With `words`, so are the parts of a text that are no fields."""
        nodes = [start or self.row]
        for depth, step in enumerate(path, 1):
            goes_on = depth < len(path)
            nodes = [
                each
                for node in nodes
                for each in self.occurrences(node, step, goes_on=goes_on, words=words)
            ]
        return nodes

    def occurrences(
        self, node: Node, step: Step, *, goes_on: bool, words: bool = False
    ) -> list[Node]:
        """The node's children that meet one step.

        With tests or `goes_on`, a cell that holds a list gives one for each of its items.
        """
        found = self.named(node).get(step.name) or self._computed(node, step.name)
        nodes = [each for each in found if words or each.kind is not Kind.WORDS]
        if step.tests and step.has_position:
            return self._counted(nodes, step, goes_on=goes_on)
        if goes_on or step.tests:
            nodes = [item for each in nodes for item in self.opened(each)]
        for test in step.tests:
            nodes = [each for each in nodes if self._meets(each, test)]
        return nodes

    def named(self, node: Node) -> dict[str, list[Node]]:
        """The node's children, by their key."""
        if (named := self._named.get(node)) is None:
            named = self._named[node] = {}
            longer = []
            for child in _named_children(node):
                key, outer = _key_and_outer_steps(child.name)
                if outer:
                    longer.append((outer, key, child))
                else:
                    named.setdefault(key, []).append(child)
            for outer, key, child in longer:
                self.named(self._group(node, outer)).setdefault(key, []).append(child)
        return named

    def opened(self, node: Node) -> list[Node]:
        """The items of a cell that holds a list, an object or links; otherwise just the node."""
        if node not in self._items:
            objects = structures.objects_in(node.text) if node.text else None
            if objects is None or self.named(node):
                return [node]
            self._items[node] = [self._item(node.name, each, node) for each in objects]
        return self._items[node]

    def children(self, node: Node) -> list[Node]:
        """The fields directly within a node, in the row's order."""
        found = (each for namesakes in self.named(node).values() for each in namesakes)
        return sorted((each for each in found if each.kind is not Kind.WORDS), key=self.position)

    def below(self, node: Node) -> Iterator[Node]:
        """The node and all that lies within it."""
        yield node
        for namesakes in self.named(node).values():
            for child in namesakes:
                yield from self.below(child)

    def addresses(
        self, node: Node | None = None, at: Address = ()
    ) -> Iterator[tuple[Address, Node]]:
        """Every field and group. A column under a group heading comes with and without it."""
        for key, namesakes in self.named(node or self.row).items():
            fields = (each for each in namesakes if each.kind is not Kind.WORDS)
            for nth, child in enumerate(fields):
                yield (address := (*at, (key, nth))), child
                yield from self.addresses(child, address)

    def is_implied(self, node: Node) -> bool:
        return node in self._sources

    def sources(self, node: Node) -> Iterator[Node]:
        """The nodes that hold an implied node's text, from the nearest outwards."""
        for source in self._sources.get(node, ()):
            yield source
            yield from self.sources(source)

    def holders(self, node: Node) -> list[Node]:
        """The row's own nodes that hold this one's text: itself, unless it is implied."""
        return [each for each in (node, *self.sources(node)) if not self.is_implied(each)]

    def position(self, node: Node) -> int:
        """Orders nodes as the row has them."""
        return min((self._positions[each] for each in self.holders(node)), default=0)

    @cached_property
    def _positions(self) -> dict[Node, int]:
        positions: dict[Node, int] = {}
        waiting = [self.row]
        while waiting:
            positions[node := waiting.pop()] = len(positions)
            waiting += reversed(node.children)
        return positions

    def _counted(self, namesakes: list[Node], step: Step, *, goes_on: bool) -> list[Node]:
        """The namesakes that a step with a position picks. Blanks count, as do a list's items."""
        nodes = [item for each in namesakes for item in self._listed_in(each)]
        for test in step.tests:
            nodes = [
                each
                for position, each in enumerate(nodes, 1)
                if (
                    (position == test.position) != test.is_negated
                    if test.position
                    else self._meets(each, test)
                )
            ]
        return [item for each in nodes for item in self.opened(each)] if goes_on else nodes

    def _listed_in(self, node: Node) -> list[Node]:
        """The objects and plain values of a cell that holds a list; otherwise just the node."""
        if not (node.text or "").startswith("["):
            return [node]
        return [self.named(each).get(structures.ITEM, [each])[0] for each in self.opened(node)]

    def _meets(self, node: Node, test: Test) -> bool:
        found = [each for item in self.opened(node) for each in self.select(test.path, item)]
        if test.value is None:
            is_met = any(each.text or self.named(each) for each in found)
        else:
            is_met = any(field_key(each.text or "") == test.value for each in found)
        return is_met != test.is_negated

    def _group(self, node: Node, steps: tuple[str, ...]) -> Node:
        """The first group at these steps, which is implied if the row has none."""
        for step in steps:
            namesakes = self.named(node).setdefault(field_key(step), [])
            if not namesakes:
                namesakes.append(self._implied(Node(step), []))
            node = namesakes[0]
        return node

    def _computed(self, node: Node, key: str) -> list[Node]:
        """MARC's `$ab`, and the positions in `008/35-37`."""
        if _SUBFIELDS(key):
            parts = [
                each
                for each in self.children(node)
                if (code := _key_and_outer_steps(each.name)[0])[:1] == "$" and code[1:] in key
            ]
            made = Node(key, " ".join(each.text for each in parts if each.text))
            self.pruned[made] = " ".join(filter(None, map(self.text, parts)))
            return [self._implied(made, parts)]
        if (span := positions_in(key)) and _FIXED_FIELD(_key_and_outer_steps(node.name)[0]):
            # These are MARC's ways to write a blank, and a position that was not filled in.
            made = Node(key, (node.text or "")[span].strip(" #|^"))
            self.pruned[made] = self.text(node)[span].strip(" #|^")
            return [self._implied(made, [node])]
        return []

    def _item(self, name: str, value: Any, cell: Node) -> Node:
        if not isinstance(value, dict):
            return self._implied(Node(name, clean_value(structures.text_of(value))), [cell])
        children = [
            self._item(clean_value(str(key)), item, cell)
            for key, within in value.items()
            for item in structures.items_of(within)
        ]
        return self._implied(Node(name, None, children), [cell])

    def _implied(self, node: Node, sources: list[Node]) -> Node:
        self._sources[node] = sources
        return node


def last_step(node: Node) -> str:
    """The node's own name as its file spells it: `姓名` for a column `作者/姓名`."""
    return steps_of(unicodedata.normalize("NFKC", node.name))[-1]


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


def _named_children(node: Node) -> Iterator[Node]:
    for child in node.children:
        if child.name and child.kind is not Kind.NOTE:
            yield child
        if child.kind is Kind.HEADING:
            yield from (each for each in _named_children(child) if each.kind is not Kind.HEADING)


@lru_cache(maxsize=8192)
def _key_and_outer_steps(name: str) -> tuple[str, tuple[str, ...]]:
    *outer, last = steps_of("".join(unicodedata.normalize("NFKC", name).split()))
    return field_key(last), tuple(outer)
