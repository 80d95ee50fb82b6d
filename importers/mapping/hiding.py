"""Whether a mapping's `only_if`, `extract` or `replace` hides a line that was public."""

from collections.abc import Iterator

from msgspec.structs import replace

from catalog.content import Line
from catalog.dublin_core import ELEMENTS
from importers.mapping.row_values import RowValues
from importers.mapping.rules import CompiledRule
from importers.mapping.schema import Mapping, Rule
from importers.readers import field_key


class Hiding:
    def __init__(self, mapping: Mapping) -> None:
        self._mapping = mapping
        self._in_record = mapping.record.rules
        rules = (*mapping.rules, *self._in_record)
        self._is_possible = any(each.can_hide for rule in rules for each in rule.transforms)

    def hides(self, line: Line, field: str, values: RowValues) -> bool:
        """Whether every rule that publishes the field now leaves something of the line out."""
        if not self._is_possible:
            return False
        key = field_key(field)
        rules = self._mapping.rules if line.element in ELEMENTS else self._in_record
        heirs = [rule for rule in rules if key in map(field_key, rule.published_fields)]
        return self._all_hide(heirs, line, values)

    def hidden_properties(self, maker: Mapping, values: RowValues) -> Iterator[str]:
        """The fields that another mapping's [record] shows, where this one's options hide them."""
        for rule in maker.record.rules if self._is_possible else ():
            for text in self._texts(rule, values):
                line = Line(rule.element, "", text)
                yield from (
                    each for each in rule.published_fields if self.hides(line, each, values)
                )

    def condition_against(self, line: Line, maker: Rule, values: RowValues) -> str:
        """For a default's line, the field of the condition that now leaves it out, if one does."""
        if not self._is_possible or maker.default is None:
            return ""
        heirs = [
            rule
            for rule in self._mapping.rules
            if (rule.element, rule.default) == (maker.element, maker.default)
        ]
        deciding = (name for rule in heirs for name in rule.read_fields)
        return next(deciding, "") if self._all_hide(heirs, line, values) else ""

    def _all_hide(self, rules: list[Rule], line: Line, values: RowValues) -> bool:
        for rule in rules:
            unhidden = replace(
                rule, **{each.key: None for each in rule.transforms if each.can_hide}
            )
            given = self._texts(rule, values)
            if given == self._texts(unhidden, values) or any(line.value in each for each in given):
                return False
        return bool(rules)

    def _texts(self, rule: Rule, values: RowValues) -> list[str]:
        compiled = CompiledRule(rule, values.empty, self._mapping.record.calendar)
        return [line.value for line in compiled.lines(values, [])]
