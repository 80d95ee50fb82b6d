"""One rule, from a row's values to its lines."""

import re
from collections.abc import Collection

from catalog.content import Line, as_line
from catalog.years import iso_dates
from importers.mapping.schema import Rule
from importers.mapping.templates import Values
from importers.problems import Problem
from importers.readers import clean_value


class Step:
    """A rule made ready to run on many rows."""

    def __init__(self, rule: Rule, empty: Collection[str], calendar: str) -> None:
        self.rule = rule
        self._source = rule.source
        self.field = "+".join(self._source.fields)
        self._empty = empty
        self._calendar = calendar
        longest_first = sorted(rule.split, key=len, reverse=True)
        self._separator = (
            re.compile("|".join(map(re.escape, longest_first))) if rule.split else None
        )
        self._words = {clean_value(code): clean_value(word) for code, word in rule.values.items()}
        is_reshaped = rule.split or rule.values or rule.dates or rule.join is not None
        self._plain_key = self._source.keys[0] if rule.field and not is_reshaped else None
        self._constant = None if self._source.fields else self._lines({}, [])

    def lines(self, values: Values, problems: list[Problem]) -> list[Line]:
        if self._plain_key is not None:
            element, label = self.rule.element, self.rule.label
            return [as_line((element, label, each)) for each in values.get(self._plain_key, ())]
        return self._lines(values, problems) if self._constant is None else self._constant

    def _lines(self, values: Values, problems: list[Problem]) -> list[Line]:
        rule = self.rule
        parts = self._source.fill(values)
        if rule.field is None:
            parts = [text for part in parts if (text := clean_value(part))]
            if parts and self._source.is_uneven(values):
                problems.append(Problem("uneven-fields", self.field, parts[0]))
        if self._separator:
            pieces = (piece.strip() for part in parts for piece in self._separator.split(part))
            parts = [piece for piece in pieces if piece and piece not in self._empty]
        if self._words:
            parts = self._in_words(parts, problems)
        if rule.dates:
            parts = [iso_dates(part, self._calendar) for part in parts]
        if rule.join is not None and len(parts) > 1:
            parts = [clean_value(rule.join.join(parts))]
        return [Line(rule.element, rule.label, part) for part in parts]

    def _in_words(self, codes: list[str], problems: list[Problem]) -> list[str]:
        unknown = (code for code in codes if code not in self._words)
        problems.extend(Problem("unknown-code", self.field, code) for code in unknown)
        return [word for code in codes if (word := self._words.get(code, code))]
