"""Texts with `{field}` in them."""

import re
from dataclasses import dataclass
from functools import cache

from django.utils.translation import gettext as _

from importers.readers import field_key

# A row's non-empty values, by field key.
Values = dict[str, list[str]]

_PIECE = re.compile(r"\{\{|\}\}|\{([^{}]*)\}|[{}]")


@dataclass(frozen=True, slots=True)
class Template:
    fields: tuple[str, ...]
    keys: tuple[str, ...]
    # The text with `{}` for each field, for str.format.
    pattern: str

    def fill(self, values: Values) -> list[str]:
        """Nothing if a field is empty, and one text for each value of a repeated field."""
        if self.pattern == "{}":
            return values.get(self.keys[0], [])
        if len(self.keys) == 1:
            return list(map(self.pattern.format, values.get(self.keys[0], ())))
        columns = [values.get(key, []) for key in self.keys]
        if not all(columns):
            return []
        if self.is_uneven(values):
            return [self.pattern.format(*map("、".join, columns))]
        count = max(map(len, columns), default=1)
        return [
            self.pattern.format(*(column[place % len(column)] for column in columns))
            for place in range(count)
        ]

    def is_uneven(self, values: Values) -> bool:
        """Whether repeated fields have different numbers of values, and so cannot be paired."""
        return len({len(values.get(key, ())) for key in self.keys} - {0, 1}) > 1


def for_field(name: str) -> Template:
    return Template((name,), (field_key(name),), "{}")


def for_text(text: str) -> Template:
    return Template((), (), text.replace("{", "{{").replace("}", "}}"))


@cache
def parse_template(text: str) -> Template:
    fields: list[str] = []

    def placeholder(piece: re.Match[str]) -> str:
        if piece[0] in ("{{", "}}"):
            return piece[0]
        if not (piece[1] or "").strip():
            raise ValueError(_("a brace encloses no field name; write {{ or }} for a brace itself"))
        fields.append(piece[1].strip())
        return "{}"

    pattern = _PIECE.sub(placeholder, text)
    return Template(tuple(fields), tuple(map(field_key, fields)), pattern)
