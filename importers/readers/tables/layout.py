"""How a table's columns lie within one another: under groups, and in repeated runs."""

from collections import Counter
from collections.abc import Iterator, Sequence

from importers.readers.tables.headers import GridRow, Groups
from importers.rows.nodes import HIDDEN, HREF, Kind, Node
from importers.rows.values import clean_value, field_key


class Layout:
    def __init__(self, names: list[str], groups: Sequence[Groups] = ()) -> None:
        # Shared with the reader, which names a column without a heading once it holds a value.
        self._names = names
        counts = Counter(map(field_key, names))
        self._repeated = [
            at for at, name in enumerate(names) if name and counts[field_key(name)] > 1
        ]
        self._groups = {column: within for column, within in enumerate(groups) if within}
        # The full name of each column that stands under a group heading.
        self.grouped = {
            column: "/".join([*(label for label, _start in within), names[column]])
            for column, within in self._groups.items()
        }
        self._kept_if_blank = {*self._repeated, *self._groups}
        # The project's own export of its source says in a column which rows were hidden.
        self.is_plain = not (self._repeated or self.grouped or HIDDEN in names)

    def spanning(self) -> Iterator[tuple[str, list[str]]]:
        """Each heading that stands under more than one group, with its fuller names."""
        fuller: dict[str, dict[str, None]] = {}
        for column in self._repeated:
            name = self._names[column]
            fuller.setdefault(field_key(name), {})[self.grouped.get(column, name)] = None
        for column in self._repeated:
            names = list(fuller.pop(field_key(self._names[column]), ()))
            if len(set(map(field_key, names))) > 1:
                yield self._names[column], [each for each in names if each != self._names[column]]

    def tree_of(self, row: GridRow) -> Node:
        """The row under its group headings, with its links and its `@hidden`."""
        tree = Node()
        headings: dict[Groups, Node] = {(): tree}
        is_filled = False
        for column, name in enumerate(self._names):
            text = clean_value(row.cells[column]) if column < len(row.cells) else ""
            address = clean_value(row.links.get(column, ""))
            if not name or not (text or address or column in self._kept_if_blank):
                continue
            within = self._groups.get(column, ())
            for depth, (label, _start) in enumerate(within):
                if within[: depth + 1] not in headings:
                    headings[within[: depth + 1]] = heading = Node(label, kind=Kind.HEADING)
                    headings[within[:depth]].children.append(heading)
            link = [Node(HREF, address)] if address else []
            headings[within].children.append(Node(name, text or None, link))
            is_filled = is_filled or bool(text or address)
        is_marked = (HIDDEN, "1") in tree.cells
        if row.is_hidden and is_filled and not is_marked:
            tree.children.append(Node(HIDDEN, "1"))
        if is_marked or (row.is_hidden and is_filled):
            tree.children.append(Node("hidden-row", kind=Kind.NOTE))
        return tree
