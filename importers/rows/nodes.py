"""The tree of a source row, the names of its fields, and the form in which it is stored."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec

from importers.rows.values import field_key

# A workbook's hidden row has this field, and a cell's link is the step below the cell.
HIDDEN, HREF = "@hidden", "@href"

# Each filled field of a row, by its whole name: `("作者/姓名", "王甲")`.
Cells = list[tuple[str, str]]

_STEP_ENDS = re.compile(r"/|(?<=^[0-9]{3})(?=\$)")
_POSITION = re.compile(r"\[[0-9]+\]")


class Kind(IntEnum):
    """Stored by number, so a number never changes."""

    FIELD = 0
    # A field whose text is also part of its parent's running text.
    PART = 1
    # An XML record's own running text. Its parts have the names that they have in the row.
    RECORD_TEXT = 2
    # A part of its parent's running text that is no field. Without a name, the parent's own words.
    WORDS = 3
    # A table's group heading. A column under it is found with or without the heading's name.
    HEADING = 4
    # What the reader found wrong with the row: a problem's code, and its field or detail.
    NOTE = 5


class Node(msgspec.Struct, array_like=True, eq=False, gc=False):
    """A field, or a group of fields. A row is a node without a name.

    A name may have several steps, as a table's heading `作者/姓名` has. Nodes compare by identity.
    """

    name: str = ""
    # None for a group, or a blank that keeps its neighbours paired. A correction may leave "".
    text: str | None = None
    children: list["Node"] = []
    kind: Kind = Kind.FIELD

    @property
    def cells(self) -> Cells:
        """The row's values in order, for whoever only lists them."""
        children = self.children
        cells = [
            (each.name, each.text)
            for each in children
            if each.text is not None and not (each.children or each.kind)
        ]
        if len(cells) < len(children):
            cells.clear()
            _add_cells(self, "", cells)
        return cells

    @property
    def is_flat(self) -> bool:
        """Whether the row is only a list of filled fields, as most rows of tables are."""
        return not [1 for each in self.children if each.children or each.kind or each.text is None]

    @property
    def notes(self) -> dict[str, str]:
        """The reader's notes on the row, by their code."""
        return {each.name: each.text or "" for each in self.children if each.kind is Kind.NOTE}

    def copy(self) -> "Node":
        return Node(self.name, self.text, [each.copy() for each in self.children], self.kind)


class Field(NamedTuple):
    """A node with its place in the row."""

    name: str
    # With any group headings in front: `捐贈者/名稱` for `名稱`.
    full_name: str
    # The nodes from the top of the row down to this one.
    chain: tuple[Node, ...]

    @property
    def node(self) -> Node:
        return self.chain[-1]


_TOP = Field("", "", ())


def flat_row(cells: Iterable[tuple[str, str]]) -> Node:
    return Node(children=[Node(name, text) for name, text in cells])


def by_key(cells: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """The values, by their field's key."""
    values: dict[str, list[str]] = {}
    for name, value in cells:
        values.setdefault(field_key(name), []).append(value)
    return values


def fields_of(row: Node, above: Field = _TOP) -> Iterator[Field]:
    """Every field and group in order, blank ones too."""
    for node in row.children:
        if node.kind in (Kind.WORDS, Kind.NOTE):
            continue
        is_heading = node.kind is Kind.HEADING
        name = above.name if is_heading else name_below(above.name, node.name)
        field = Field(name, name_below(above.full_name, node.name), (*above.chain, node))
        if not is_heading:
            yield field
        if node.children:
            yield from fields_of(node, field)


def drop_blanks(parent: Node) -> None:
    """Removes blank fields, except under a group heading or among repeated values.

    A blank `尺寸[1]` stays too, or its name would be taken for the first `尺寸`.
    """
    counts = Counter(field_key(each.name) for each in parent.children)
    kept = []
    for node in parent.children:
        is_single = counts[field_key(node.name)] == 1
        if is_single and node.children and node.kind is not Kind.HEADING:
            drop_blanks(node)
        is_blank = not (node.text or node.children or node.kind is Kind.NOTE)
        if not (is_blank and is_single) or _POSITION.search(field_key(node.name)):
            kept.append(node)
    parent.children = kept


def named_like_positions(headings: Sequence[str]) -> list[str]:
    """The headings such as `尺寸[1]`, which could be taken for a position in another, `尺寸`."""
    keys = set(map(field_key, headings))
    others = keys.union(*map(holders_of, keys))
    return [
        each
        for each in headings
        if (found := _POSITION.search(key := field_key(each))) and key[: found.start()] in others
    ]


def name_below(outer: str, name: str) -> str:
    """Joins a group's name and a field's: `作者/姓名`, or for MARC `245$a`."""
    if not outer:
        return name
    is_subfield = name[:1] == "$" and len(outer) == 3 and outer.isdigit()
    return outer + name if is_subfield else f"{outer}/{name}"


@lru_cache(maxsize=8192)
def steps_of(name: str) -> tuple[str, ...]:
    """Splits a field's name: `作者/姓名` into `作者` and `姓名`, `245$a` into `245` and `$a`."""
    return tuple(_STEP_ENDS.split(name))


def holders_of(name: str) -> list[str]:
    """The paths that a field lies within: a/b/c gives a and a/b."""
    steps = steps_of(name)
    return ["/".join(steps[:depth]) for depth in range(1, len(steps))]


def encode(row: Node) -> str:
    """As JSON. A flat row is `[[name, text], ...]`; other nodes add their children and kind."""
    return msgspec.json.encode(_shortened(row.children)).decode()


def decode(stored: str) -> Node:
    return Node("", None, _children_in(stored))


_children_in = msgspec.json.Decoder(list[Node]).decode


def _shortened(nodes: Sequence[Node]) -> list[Any]:
    return [
        (each.name, each.text, _shortened(each.children), each.kind)
        if each.children or each.kind
        else (each.name, each.text)
        for each in nodes
    ]


def _add_cells(parent: Node, outer: str, cells: Cells) -> None:
    for node in parent.children:
        if node.kind < Kind.WORDS:
            name = name_below(outer, node.name)
            if node.text is not None:
                cells.append((name, node.text))
            if node.children:
                _add_cells(node, name, cells)
        elif node.kind is Kind.HEADING:
            _add_cells(node, outer, cells)
