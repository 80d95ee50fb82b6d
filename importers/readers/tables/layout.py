"""How a table's columns lie within one another: under groups, and in repeated runs."""

from collections import Counter
from collections.abc import Iterator, Sequence

from importers.readers.fields.nesting import HIDDEN, HREF, Nesting, Place, nested, usual_place
from importers.readers.tables.groups import Groups
from importers.readers.tables.headers import GridRow
from importers.readers.values import clean_value, field_key

Cells = list[tuple[str, str]]


class Layout:
    def __init__(self, names: list[str], groups: Sequence[Groups] = ()) -> None:
        # Shared with the reader, which names a column without a heading once it holds a value.
        self._names = names
        counts, seen = Counter(map(field_key, names)), Counter[str]()
        self._repeated: dict[int, Place] = {}
        for column, key in enumerate(map(field_key, names)):
            if key and counts[key] > 1:
                self._repeated[column] = usual_place(key, seen[key])
                seen[key] += 1
        self.grouped = dict(_grouped(names, groups))
        self._grouped_counts = Counter(field_key(name) for name, _place in self.grouped.values())
        # The project's own export of its source says in a column which rows were hidden.
        self.is_plain = not (self._repeated or self.grouped or HIDDEN in names)

    def spanning(self) -> Iterator[tuple[str, list[str]]]:
        """Each heading that stands under more than one group, with its fuller names."""
        fuller: dict[str, dict[str, None]] = {}
        for column in self._repeated:
            name = self._names[column]
            whole = self.grouped[column][0] if column in self.grouped else name
            fuller.setdefault(field_key(name), {})[whole] = None
        for column in self._repeated:
            names = list(fuller.pop(field_key(self._names[column]), ()))
            if len(set(map(field_key, names))) > 1:
                yield self._names[column], [each for each in names if each != self._names[column]]

    def cells_of(self, row: GridRow) -> Cells:
        """With the row's links, its `@hidden`, and whatever nesting it has."""
        cells: Cells = []
        nesting, kept = Nesting(), Counter[str]()
        for column, name in enumerate(self._names):
            place, grouped = self._repeated.get(column), self.grouped.get(column)
            if value := name and column < len(row.cells) and clean_value(row.cells[column]):
                if place and place[-1] != kept[field_key(name)]:
                    nesting.places[len(cells)] = place
                if grouped:
                    nesting.grouped[len(cells)] = grouped
                kept[field_key(name)] += 1
                cells.append((name, value))
            else:
                nesting.gaps += [(name, place)] if place else []
                if grouped and self._grouped_counts[field_key(grouped[0])] > 1:
                    nesting.gaps.append(grouped)
            if name and (address := clean_value(row.links.get(column, ""))):
                if place:
                    nesting.places[len(cells)] = (*place, 0)
                if grouped:
                    nesting.grouped[len(cells)] = (f"{grouped[0]}/{HREF}", (*grouped[1], 0))
                cells.append((f"{name}/{HREF}", address))
        if row.is_hidden and cells and (HIDDEN, "1") not in cells:
            cells.append((HIDDEN, "1"))
        nesting.is_hidden = (HIDDEN, "1") in cells
        return nested(cells, nesting)


def _grouped(
    names: Sequence[str], groups: Sequence[Groups]
) -> Iterator[tuple[int, tuple[str, Place]]]:
    starts: dict[tuple[Groups, str], list[int]] = {}
    for column, within in enumerate(groups):
        if within:
            steps, place = (*within, (names[column], column)), list[int]()
            for depth, (label, start) in enumerate(steps):
                namesakes = starts.setdefault((steps[:depth], field_key(label)), [])
                namesakes += [] if start in namesakes else [start]
                place += usual_place(field_key(label), namesakes.index(start))
            yield column, ("/".join(label for label, _start in steps), tuple(place))
