"""One row's values, by the names that a mapping uses for them."""

from collections.abc import Collection, Iterable
from functools import cached_property

from importers.rows.evaluator import Evaluator
from importers.rows.nodes import Cells, Kind, Node, fields_of
from importers.rows.paths import has_tests, joins_subfields, path_of
from importers.rows.values import field_key


class RowValues(dict[str, list[str]]):
    """The values that are not empty, by field key.

    It has the row's own fields from the start, which is all that most rows of tables need.
    """

    def __init__(self, row: Node, empty: Collection[str], pruned: Evaluator | None = None) -> None:
        """With `pruned`, the values are what is left of the row without its private parts."""
        self.row, self.empty, self.is_pruned = row, empty, pruned is not None
        self.cells: Cells = row.cells
        if pruned:
            self.evaluator = pruned
            filled = (each for each in fields_of(row) if each.node.text is not None)
            self.cells = [(each.name, pruned.text(each.node)) for each in filled]
        for field, value in self.cells:
            if value not in empty:
                self.setdefault(field_key(field), []).append(value)

    @cached_property
    def evaluator(self) -> Evaluator:
        return Evaluator(self.row)

    @cached_property
    def is_flat(self) -> bool:
        return self.row.is_flat

    def as_written(self, key: str) -> list[str]:
        """A field's values with their private parts, and with those that only count as empty."""
        cells = self.row.cells if self.is_pruned else self.cells
        found = [value for field, value in cells if field_key(field) == key]
        if not found and (has_tests(key) or len(path_of(key)) > 1):
            found = [node.text or "" for node in self.evaluator.find(key)]
        return [value for value in found if value]

    def add_selected(self, names: "InnerNames") -> None:
        """Adds the values of the names that only the evaluator can find."""
        for key in names.not_among(self):
            texts = map(self.evaluator.text, self.evaluator.find(key))
            if found := [text for text in texts if text not in self.empty]:
                self[key] = found


class InnerNames:
    """The mapping's field names that need the evaluator: `作者/姓名`, `245$ab`, `a[test]`."""

    def __init__(self, names: Iterable[str]) -> None:
        # Each with the fields that it could lie in. With none, it is always looked for.
        self._holders: dict[str, list[str]] = {}
        for key in map(field_key, names):
            steps = [step.name for step in path_of(key)]
            if has_tests(key) or joins_subfields(key):
                self._holders[key] = []
            elif len(steps) > 1:
                holders = ("/".join(steps[:depth]) for depth in range(1, len(steps)))
                self._holders[key] = [each.replace("/$", "$") for each in holders]

    def __bool__(self) -> bool:
        return bool(self._holders)

    def not_among(self, values: RowValues) -> list[str]:
        """The keys that are no field of this row, but may be found within it."""
        has_headings = any(each.kind is Kind.HEADING for each in values.row.children)
        # A pruned cell is blank, and may still hold public fields.
        is_anywhere = has_headings or values.is_pruned
        return [
            key
            for key, holders in self._holders.items()
            if key not in values
            if is_anywhere or not holders or any(each in values for each in holders)
        ]
