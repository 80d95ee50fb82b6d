"""One row's values, by the names that a mapping uses for them."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from importers.readers import field_key
from importers.readers.fields.nesting import NestedCells
from importers.readers.fields.paths import has_tests, path_of
from importers.readers.fields.tree import Node, tree_of

Cells = Sequence[tuple[str, str]]


class RowValues(dict[str, list[str]]):
    """The values that are not empty, by field key."""

    # The whole row, if this one has its private parts blanked. A blank cell may then hold fields.
    cut_from: "RowValues | None" = None

    def __init__(self, cells: Cells, empty: Collection[str]) -> None:
        self.cells, self.empty = cells, empty
        for field, value in cells:
            if value not in empty:
                self.setdefault(field_key(field), []).append(value)

    @cached_property
    def tree(self) -> Node:
        return tree_of(self.cells)

    def as_written(self, key: str) -> list[str]:
        """A field's values with their private parts, and with those that only count as empty."""
        if self.cut_from is not None:
            return self.cut_from.as_written(key)
        found = [value for field, value in self.cells if field_key(field) == key]
        if not found and (has_tests(key) or len(path_of(key)) > 1):
            found = [node.value for node in self.tree.select(path_of(key))]
        return [value for value in found if value]

    def add_selected(self, names: "InnerNames") -> None:
        for key in names.not_among(self):
            nodes = self.tree.select(path_of(key))
            if found := [node.value for node in nodes if node.value not in self.empty]:
                self[key] = found


class InnerNames:
    """Those of some field names that may reach within a row, and so need its tree."""

    def __init__(self, names: Iterable[str]) -> None:
        # Each with the fields that it could lie in. With none, it is always looked for.
        self._holders: dict[str, list[str]] = {}
        for key in map(field_key, names):
            steps = [step.name for step in path_of(key)]
            if has_tests(key) or (len(steps) == 2 and steps[1][:1] == "$" and len(steps[1]) > 2):
                self._holders[key] = []
            elif len(steps) > 1:
                holders = ("/".join(steps[:depth]) for depth in range(1, len(steps)))
                self._holders[key] = [each.replace("/$", "$") for each in holders]

    def __bool__(self) -> bool:
        return bool(self._holders)

    def not_among(self, values: RowValues) -> list[str]:
        """The keys that are no cell of the row, but may be found within it."""
        has_groups = isinstance(values.cells, NestedCells) and values.cells.nesting.grouped
        is_anywhere = has_groups or values.cut_from is not None
        return [
            key
            for key, holders in self._holders.items()
            if key not in values
            if is_anywhere or not holders or any(each in values for each in holders)
        ]
