"""One rule, from a row's values to its lines."""

from collections.abc import Collection

from catalog.content import Line, as_line
from importers.mapping.row_values import RowValues
from importers.mapping.schema import Rule
from importers.mapping.transforms import Context
from importers.problems import Problem
from importers.rows.nodes import Node
from importers.rows.values import clean_value


class CompiledRule:
    """A rule made ready to run on many rows."""

    def __init__(self, rule: Rule, empty: Collection[str], calendar: str) -> None:
        self.rule = rule
        self._source = rule.source
        self.field = "+".join(self._source.fields)
        self._empty = empty
        self._calendar = calendar
        self._transforms = rule.transforms
        self._conditions = [each for each in self._transforms if each.other_fields]
        # Two short cuts, which most rules take.
        is_plain = rule.field and not self._transforms and rule.element != "date"
        self._plain_key = self._source.keys[0] if is_plain else None
        self._constant = None if rule.read_fields else self._lines(RowValues(Node(), empty), [])

    def lines(self, values: RowValues, problems: list[Problem]) -> list[Line]:
        if self._plain_key is not None:
            element, label = self.rule.element, self.rule.label
            return [as_line((element, label, each)) for each in values.get(self._plain_key, ())]
        return self._lines(values, problems) if self._constant is None else self._constant

    def _lines(self, values: RowValues, problems: list[Problem]) -> list[Line]:
        for condition in self._conditions:
            if not condition.allows(values):
                return []
        rule = self.rule
        parts = self._source.fill(values)
        if rule.field is None:
            parts = [text for part in parts if (text := clean_value(part))]
            if parts and self._source.is_uneven(values):
                problems.append(Problem("uneven-fields", self.field, parts[0]))
        context = Context(values, problems, self.field, self._empty, self._calendar)
        for transform in self._transforms:
            parts = transform.apply(parts, context)
        if rule.element == "date":
            parts = [part for part in parts if part.strip("0")]
        return [as_line((rule.element, rule.label, part)) for part in parts]
