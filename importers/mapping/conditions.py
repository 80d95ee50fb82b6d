"""`only_if`'s conditions, and a mapping's regular expressions.

RE2 runs the expressions, so that none can stall an import.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import msgspec
import re2
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from importers.mapping.row_values import RowValues
from importers.rows.values import FORMULA_ERRORS, clean_value, field_key

EXPECTED = gettext_lazy('a condition, such as { field = "a", is = ["b"] }, or a list of them')
_QUIET = re2.Options()
_QUIET.log_errors = False


class Condition(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    field: str
    is_in: tuple[str, ...] | None = msgspec.field(default=None, name="is")
    is_not: tuple[str, ...] | None = None
    matches: str | None = None
    filled: bool | None = None

    def holds(self, values: RowValues) -> bool:
        """Whether the row meets it. Of a repeated field, any value passes, or fails `is_not`."""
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


@lru_cache(maxsize=1024)
def _compiled(pattern: str) -> Any:
    # On bytes, which spares the library from counting characters for each match.
    return re2.compile(pattern.encode(), _QUIET)


def pattern_problems(key: str, pattern: str) -> Iterator[str]:
    if not pattern:
        yield _("“%(key)s” is empty") % {"key": key}
    try:
        _compiled(pattern)
    except re2.error as error:
        (cause,) = error.args
        text = cause.decode(errors="replace") if isinstance(cause, bytes) else cause
        # RE2 gives its reason in English, and then the part of the pattern that is at fault.
        message = _(
            "“%(key)s” is not a regular expression that RE2 accepts, at “%(part)s”. Check its "
            "brackets and backslashes; look-arounds and back-references are not supported"
        )
        yield message % {"key": key, "part": text.partition(": ")[2] or pattern}


def is_found(pattern: str, text: str) -> bool:
    return _compiled(pattern).search(text.encode()) is not None


def extracted(pattern: str, text: str) -> Iterator[str]:
    """Gives each match's first matched group, or the whole match if it has none."""
    for match in _compiled(pattern).finditer(text.encode()):
        found = next((group for group in match.groups() if group is not None), match.group())
        yield found.decode(errors="ignore")
