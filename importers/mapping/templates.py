"""Texts with `{field}` in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.files.media.kinds import may_be_media
from catalog.records.references import is_picture_name, may_be_several, references_in
from importers.mapping.row_values import RowValues
from importers.mapping.transforms import Context, Transform
from importers.problems import Problem
from importers.rows.occurrences import Occurrences
from importers.rows.values import clean_value, field_key

# A row's non-empty values, by field key.
Values = dict[str, list[str]]

_PIECE = re.compile(r"\{\{|\}\}|\{([^{}]*)\}|[{}]")


@dataclass(frozen=True, slots=True)
class Template:
    fields: tuple[str, ...]
    keys: tuple[str, ...]
    # The text with `{}` for each field, for str.format.
    pattern: str

    def fill(self, values: Values, problems: list[Problem] | None = None) -> list[str]:
        """Gives one text for each occurrence of the fields, and none if one of them is empty."""
        if self.pattern == "{}":
            return values.get(self.keys[0], [])
        if len(self.keys) == 1:
            return list(map(self.pattern.format, values.get(self.keys[0], ())))
        return [self.pattern.format(*filling) for filling in self._fillings(values)]

    def several_in(self, text: str, values: Values) -> list[str] | None:
        """Splits a text that `fill` gave into one for each file name or address in its values."""
        for filling in self._fillings(values):
            if self.pattern.format(*filling) == text:
                return self._for_each_reference(filling) or references_in(text)
        return None

    def _for_each_reference(self, filling: Sequence[str]) -> list[str]:
        several = [at for at, value in enumerate(filling) if may_be_several(value)]
        if len(several) != 1:
            return []
        (at,) = several
        references = references_in(filling[at])
        texts = [
            self.pattern.format(*filling[:at], each, *filling[at + 1 :]) for each in references
        ]
        # Within an address, a value is a list only if it is plainly one of files.
        is_list = not any(map(is_web_url, texts)) or all(
            is_picture_name(each) or may_be_media(each) for each in references
        )
        return texts if is_list else []

    def _fillings(self, values: Values) -> Sequence[Sequence[str]]:
        if not all(key in values for key in self.keys):
            return []
        if len(self.keys) == 1:
            return [(value,) for value in values[self.keys[0]]]
        if found := self._occurrences(values):
            return found.fillings
        return [[values[key][0] for key in self.keys]]

    def is_uneven(self, values: Values) -> bool:
        """Whether repeated fields have different numbers of values, and so cannot be paired."""
        found = self._occurrences(values) if len(self.keys) > 1 else None
        return found is not None and found.is_uneven

    def _occurrences(self, values: Values) -> Occurrences | None:
        """Pairs the fields' repeated values. None if nothing repeats, as in most tables."""
        if not isinstance(values, RowValues) or not self.keys:
            return None
        if values.is_flat:
            names = [field_key(name) for name, _value in values.cells]
            if all(names.count(key) == 1 for key in self.keys):
                return None
        return Occurrences(values.evaluator, self.keys, values.empty)


@dataclass(frozen=True, slots=True)
class TemplateList(Template):
    """Gives what each of several templates gives, in turn."""

    templates: tuple[Template, ...]

    def fill(self, values: Values, problems: list[Problem] | None = None) -> list[str]:
        return [text for template in self.templates for text in template.fill(values, problems)]

    def several_in(self, text: str, values: Values) -> list[str] | None:
        return next(filter(None, (each.several_in(text, values) for each in self.templates)), None)


@dataclass(frozen=True, slots=True)
class TransformedTemplate(Template):
    """A template of [record] whose texts go through a rule's options."""

    transforms: tuple[Transform[Any], ...]
    calendar: str

    def fill(self, values: Values, problems: list[Problem] | None = None) -> list[str]:
        assert isinstance(values, RowValues)
        if not all(each.allows(values) for each in self.transforms):
            return []
        parts = [text for part in Template.fill(self, values) if (text := clean_value(part))]
        noted = [] if problems is None else problems
        context = Context(values, noted, "+".join(self.fields), values.empty, self.calendar)
        for transform in self.transforms:
            parts = transform.apply(parts, context)
        return parts

    def several_in(self, text: str, values: Values) -> list[str] | None:
        if len(self.keys) == 1 and text in self.fill(values):
            # The options may have changed the value, so it is read back from within the text.
            before, _mark, after = self.pattern.format("\0").partition("\0")
            if text.startswith(before) and text.endswith(after):
                value = text.removeprefix(before).removesuffix(after)
                return self._for_each_reference([value]) or references_in(text)
        return Template.several_in(self, text, values)


def in_turn(templates: Sequence[Template]) -> Template:
    if len(templates) == 1:
        return templates[0]
    fields = tuple(dict.fromkeys(name for each in templates for name in each.fields))
    return TemplateList(fields, tuple(map(field_key, fields)), "", tuple(templates))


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
