"""`only_if`: the conditions that a row must meet, for one rule or for the whole record."""

from collections.abc import Iterable, Iterator

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from importers.mapping.patterns import is_found, pattern_problems
from importers.mapping.row_values import RowValues
from importers.rows.values import FORMULA_ERRORS, clean_value, field_key

EXPECTED = gettext_lazy('a condition, such as { field = "a", is = ["b"] }, or a list of them')


class Condition(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    field: str
    is_in: tuple[str, ...] | None = msgspec.field(default=None, name="is")
    is_not: tuple[str, ...] | None = None
    matches: str | None = None
    filled: bool | None = None

    def holds(self, values: RowValues) -> bool:
        """One value of a repeated field is enough, and one is enough to fail `is_not`."""
        written = values.as_written(field_key(self.field)) or [""]
        if self.filled is False and not FORMULA_ERRORS.isdisjoint(written):
            # Nobody knows whether the formula would have given something.
            return False
        if self.filled is not None:
            return self.filled == any(each and each not in values.empty for each in written)
        if self.matches is not None:
            return any(is_found(self.matches, each) for each in written)
        listed = {field_key(clean_value(each)) for each in self.is_in or self.is_not or ()}
        is_listed = not listed.isdisjoint(map(field_key, written))
        return is_listed if self.is_not is None else not is_listed

    def problems(self) -> Iterator[str]:
        tests = (self.is_in, self.is_not, self.matches, self.filled)
        if not self.field.strip():
            yield _("“%(key)s” is empty") % {"key": "field"}
        if sum(test is not None for test in tests) != 1:
            yield _("needs exactly one of “is”, “is_not”, “matches” and “filled”")
        elif self.matches is not None:
            yield from pattern_problems("matches", self.matches)
        elif () in tests:
            yield _("“%(key)s” is empty") % {"key": "is" if self.is_not is None else "is_not"}

    def in_words(self) -> str:
        """For the mapping report, which is always in Chinese."""
        if self.filled is not None:
            return f"「{self.field}」{'有值' if self.filled else '沒有值'}"
        if self.matches is not None:
            return f"「{self.field}」符合樣式「{self.matches}」"
        listed = "或".join(f"「{each}」" for each in self.is_in or self.is_not or ())
        return f"「{self.field}」{'為' if self.is_not is None else '不是'}{listed}"


# As a mapping writes it.
OnlyIf = Condition | tuple[Condition, ...]


def conditions_in(written: OnlyIf | None) -> tuple[Condition, ...]:
    return (written,) if isinstance(written, Condition) else written or ()


def condition_problems(conditions: Iterable[Condition]) -> Iterator[str]:
    return (f"“only_if”: {problem}" for each in conditions for problem in each.problems())


def conditions_in_words(conditions: Iterable[Condition]) -> str:
    return "，且".join(each.in_words() for each in conditions)
