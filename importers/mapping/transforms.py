"""The options of a rule. To add one, write its class and give it a place in `TRANSFORMS`.

The mapping file's keys, their validation, the mapper, the workbench's form, the report and the
privacy check all loop over that list.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, TypeVar

from django import forms
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from catalog.derived.years.reading import iso_dates
from importers.mapping import condition_form, conditions
from importers.mapping.conditions import extracted, pattern_problems
from importers.mapping.form_fields import Flag, Mark, Marks, Pairs, Paragraph, Replacements
from importers.mapping.row_values import RowValues
from importers.problems import WARNINGS, Problem
from importers.readers.limits import MAX_VALUE_CHARACTERS
from importers.rows.values import clean_value, field_key

T = TypeVar("T")

_UNSEEN = {"\n": "換行", "\t": "定位字元", " ": "空白", "": "不加符號"}


@dataclass(slots=True)
class Context:
    """The row that a rule is working on."""

    values: RowValues
    problems: list[Problem]
    # The rule's source field, for a problem to name.
    field: str
    # From the mapping's [file] and [record] tables.
    empty: Collection[str]
    calendar: str

    def values_of(self, field: str) -> list[str]:
        """The row's values in one of the transform's `other_fields`."""
        return self.values.get(field_key(field), [])


class Transform(Generic[T]):
    """One option of one rule. It is made before its value is validated, so prepare lazily."""

    # Its key in a [[rule]], and the type that msgspec reads the value as.
    key: ClassVar[str]
    value_type: ClassVar[Any]
    # Completes "“key” must be …", for a type that is more than a text or a plain list or table.
    expected: ClassVar[str | Promise] = ""
    # Its fields in the form. While it is set, the first one's label is shown as a badge.
    inputs: ClassVar[dict[str, forms.Field]]
    # False if `other_fields` only decide, and never show in a line. They may then be private.
    publishes_other_fields: ClassVar[bool] = True
    # True if it can keep a value, or a part of one, from the public.
    can_hide: ClassVar[bool] = False
    # The wording of each warning that only it gives, by code. May hold %(field)s and %(detail)s.
    warnings: ClassVar[dict[str, str | Promise]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        WARNINGS.update(cls.warnings)

    def __init__(self, value: T) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transform) and (self.key, self.value) == (other.key, other.value)

    @property
    def other_fields(self) -> tuple[str, ...]:
        """The source fields that it reads besides the rule's own."""
        return ()

    def problems(self) -> Iterable[str]:
        """What is wrong with the value. The caller adds the rule's place."""
        return ()

    def allows(self, values: RowValues) -> bool:
        """Whether the rule applies to a row at all. Asked only if there are `other_fields`."""
        return True

    def apply(self, parts: list[str], context: Context) -> list[str]:
        """Gives a new list of the values, each of which becomes a line after the last option."""
        return parts

    def in_words(self) -> str:
        """A sentence for the mapping report, which is always in Chinese."""
        raise NotImplementedError

    @classmethod
    def to_form(cls, written: Any) -> dict[str, Any]:
        """What `inputs` show for the value in a TOML document, which may not be valid."""
        return {cls.key: written}

    @classmethod
    def from_form(cls, typed: dict[str, Any]) -> Any:
        """The value to write, or None to leave the key out. `typed` lacks the empty inputs."""
        return typed.get(cls.key)


class OnlyIf(Transform[conditions.OnlyIf]):
    key = "only_if"
    value_type = conditions.OnlyIf
    expected = conditions.EXPECTED
    inputs = condition_form.inputs
    publishes_other_fields = False
    can_hide = True

    @cached_property
    def _conditions(self) -> tuple[conditions.Condition, ...]:
        return conditions.conditions_in(self.value)

    @property
    def other_fields(self) -> tuple[str, ...]:
        return tuple(each.field for each in self._conditions)

    def problems(self) -> Iterable[str]:
        return conditions.condition_problems(self._conditions)

    def allows(self, values: RowValues) -> bool:
        return all(each.holds(values) for each in self._conditions)

    def in_words(self) -> str:
        words = conditions.conditions_in_words(self._conditions)
        return words and f"僅在{words}時轉出。"

    @classmethod
    def to_form(cls, written: Any) -> dict[str, Any]:
        return condition_form.to_form(written)

    @classmethod
    def from_form(cls, typed: dict[str, Any]) -> Any:
        return condition_form.from_form(typed)


class Extract(Transform[str]):
    key = "extract"
    value_type = str
    inputs = {
        "extract": Paragraph(
            label=_("Take only what matches"),
            help_text=_("A regular expression. With a group in ( ), only the group is taken."),
        )
    }
    can_hide = True

    def problems(self) -> Iterable[str]:
        return pattern_problems(self.key, self.value)

    def apply(self, parts: list[str], context: Context) -> list[str]:
        pieces = (piece.strip() for part in parts for piece in extracted(self.value, part))
        return [piece for piece in pieces if piece and piece not in context.empty]

    def in_words(self) -> str:
        return f"僅取出符合樣式「{self.value}」的部分。"


class Split(Transform[tuple[str, ...]]):
    key = "split"
    value_type = tuple[str, ...]
    inputs = {
        "split": Marks(
            label=_("Split at"), help_text=_("Marks with spaces between. \\n is a line break.")
        )
    }

    @cached_property
    def _separator(self) -> re.Pattern[str]:
        longest_first = sorted(self.value, key=len, reverse=True)
        return re.compile("|".join(map(re.escape, longest_first)))

    def problems(self) -> Iterable[str]:
        if "" in self.value:
            yield str(_("“split” holds an empty separator"))

    def apply(self, parts: list[str], context: Context) -> list[str]:
        pieces = (piece.strip() for part in parts for piece in self._separator.split(part))
        return [piece for piece in pieces if piece and piece not in context.empty]

    def in_words(self) -> str:
        return f"以{'、'.join(map(_quoted, self.value))}分隔的值分別轉出。"


class Replace(Transform[tuple[tuple[str, str], ...]]):
    key = "replace"
    value_type = tuple[tuple[str, str], ...]
    expected = _('a list of pairs of texts, such as [["台", "臺"]]')
    inputs = {
        "replace": Replacements(
            label=_("Replace text"), help_text=_("One to a line, as in 台 = 臺. \\s is a space.")
        )
    }
    can_hide = True

    def problems(self) -> Iterable[str]:
        if any(not old for old, _new in self.value):
            yield str(_("“replace” has a pair with no text to look for"))

    def apply(self, parts: list[str], context: Context) -> list[str]:
        replaced = (clean_value(self._replaced(part, context)) for part in parts)
        return [part for part in replaced if part and part not in context.empty]

    def _replaced(self, text: str, context: Context) -> str:
        for old, new in self.value:
            # Each pair works on the last one's result, so a few could fill the memory.
            if len(text) + text.count(old) * (len(new) - len(old)) > MAX_VALUE_CHARACTERS:
                limit = f"{MAX_VALUE_CHARACTERS:,}"
                context.problems.append(Problem("long-value", context.field, limit))
                return ""
            text = text.replace(old, new)
        return text

    def in_words(self) -> str:
        changes = [
            f"{_quoted(old)}改為{_quoted(new)}" if new else f"{_quoted(old)}刪除"
            for old, new in self.value
        ]
        return f"請將{'、'.join(changes)}。" if changes else ""


class CodesToWords(Transform[dict[str, str]]):
    key = "values"
    value_type = dict[str, str]
    inputs = {
        "values": Pairs(label=_("Codes to words"), help_text=_("One to a line, as in KS = 歌詩"))
    }

    @cached_property
    def _words(self) -> dict[str, str]:
        return {clean_value(code): clean_value(word) for code, word in self.value.items()}

    def apply(self, parts: list[str], context: Context) -> list[str]:
        unknown = (code for code in parts if code not in self._words)
        context.problems.extend(Problem("unknown-code", context.field, code) for code in unknown)
        return [word for code in parts if (word := self._words.get(code, code))]

    def in_words(self) -> str:
        pairs = "、".join(f"{code}→{word or '（不轉出）'}" for code, word in self.value.items())
        return f"代碼請轉為文字：{pairs}。"


class IsoDates(Transform[str]):
    key = "dates"
    value_type = Literal["", "iso"]
    inputs = {"dates": Flag(label=_("Write dates as 1997-05-16"))}

    def apply(self, parts: list[str], context: Context) -> list[str]:
        return [iso_dates(part, context.calendar) for part in parts]

    def in_words(self) -> str:
        return "日期請以 YYYY-MM-DD 呈現。"

    @classmethod
    def from_form(cls, typed: dict[str, Any]) -> str | None:
        return "iso" if "dates" in typed else None


class Join(Transform[str]):
    key = "join"
    value_type = str
    # Two inputs, since an empty text also joins.
    inputs = {
        "joins": Flag(label=_("Put several values on one line")),
        "join": Mark(label=_("with this between them"), help_text=_("\\s is a space")),
    }

    def apply(self, parts: list[str], context: Context) -> list[str]:
        return [clean_value(self.value.join(parts))] if len(parts) > 1 else parts

    def in_words(self) -> str:
        return f"多個值請以{_quoted(self.value)}併為一行。"

    @classmethod
    def to_form(cls, written: Any) -> dict[str, Any]:
        return {"joins": True, "join": written}

    @classmethod
    def from_form(cls, typed: dict[str, Any]) -> Any:
        return typed.get("join", "" if "joins" in typed else None)


def _quoted(mark: str) -> str:
    return _UNSEEN.get(mark, f"「{mark}」")


# In the order in which they apply.
TRANSFORMS: tuple[type[Transform[Any]], ...] = (
    OnlyIf,
    Extract,
    Split,
    Replace,
    CodesToWords,
    IsoDates,
    Join,
)
