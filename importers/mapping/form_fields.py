"""Form fields for a mapping's values. They accept anything; the mapping's own checks judge it."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext as _

_ESCAPES = {"n": "\n", "t": "\t", "s": " ", "\\": "\\"}
_PAIR_MARK = re.compile(r" = |[=＝]")


def _escaped(text: str, spaces: bool = True) -> str:
    """Writes line breaks, tabs and spaces as escapes. A backslash is doubled only if ambiguous."""
    text = re.sub(r"\\(?=[nts\\\n\t ])", r"\\\\", text).replace("\n", r"\n").replace("\t", r"\t")
    return text.replace(" ", r"\s") if spaces else text


def _unescaped(text: str) -> str:
    return re.sub(r"\\([nts\\])", lambda found: _ESCAPES[found[1]], text)


class Text(forms.Field):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, label_suffix="", **options)

    def to_python(self, value: str | None) -> Any:
        return (value or "").replace("\r\n", "\n").replace("\0", "")


class Flag(forms.BooleanField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, label_suffix="", **options)


class YesOrNo(Text):
    """A menu for a key that is true unless the mapping says otherwise."""

    def to_python(self, value: str | None) -> bool:
        return str(value) != "False"


class Paragraph(Text):
    """A one-row text area, since a plain input would drop line breaks."""

    widget = forms.Textarea({"rows": 1})


class Count(Text):
    widget = forms.NumberInput({"min": 0})

    def to_python(self, value: str | None) -> int | str:
        text = super().to_python(value).strip() or "0"
        return int(text) if text.isdecimal() and len(text) < 10 else text


class PictureSize(Text):
    """A choice among usual sizes, and the one that a mapping's file gives if it is another."""

    widget = forms.Select

    def offer(self, given: object, usual: int) -> None:
        numbers = {400, 800, usual, 3200, 6400} | ({given} if type(given) is int else set())
        words = _("Up to %(pixels)d pixels on the longer side")
        self.widget.choices = [
            *((number, words % {"pixels": number}) for number in sorted(numbers)),
            ("full", _("Every pixel that was delivered")),
        ]

    def to_python(self, value: str | None) -> int | str:
        text: str = super().to_python(value).strip()
        return int(text) if text.isdecimal() and len(text) < 10 else text


class Mark(Text):
    """Text in which a space, a tab or a line break is written \\s, \\t or \\n."""

    def prepare_value(self, value: Any) -> str:
        return _escaped(value or "")

    def to_python(self, value: str | None) -> str:
        return _unescaped(super().to_python(value))


class Marks(Text):
    def prepare_value(self, value: Any) -> str:
        return " ".join(map(_escaped, value or ()))

    def to_python(self, value: str | None) -> list[str]:
        return [_unescaped(mark) for mark in super().to_python(value).split(" ") if mark]


class Lines(Text):
    widget = forms.Textarea({"rows": 2})

    def prepare_value(self, value: Any) -> str:
        return "\n".join(_escaped(line, spaces=False) for line in value or ())

    def to_python(self, value: str | None) -> list[str]:
        text = super().to_python(value).rstrip("\n")
        return [_unescaped(line) for line in text.split("\n")] if text else []


class Pairs(Lines):
    """`code = word` on each line. A code alone stands for itself."""

    def prepare_value(self, value: Any) -> str:
        return super().prepare_value([f"{code} = {word}" for code, word in (value or {}).items()])

    def to_python(self, value: str | None) -> Any:
        pairs = {}
        for line in filter(str.strip, super().to_python(value)):
            parts = line.split(" = ", 1) if " = " in line else _PAIR_MARK.split(line, 1)
            pairs[parts[0].strip()] = parts[-1].strip()
        return pairs


class Replacements(Text):
    """`old = new` on each line. A space within either is written \\s."""

    widget = forms.Textarea({"rows": 2})

    def prepare_value(self, value: Any) -> str:
        return "\n".join(" = ".join(map(_escaped, pair)) for pair in value or ())

    def to_python(self, value: str | None) -> list[list[str]]:
        lines = [line for line in super().to_python(value).split("\n") if line.strip(" ")]
        pairs = (
            line.split(" = ", 1) if " = " in line else _PAIR_MARK.split(line, 1) for line in lines
        )
        return [[_unescaped(text.strip(" ")) for text in pair] for pair in pairs]


class Templates(Text):
    """One template, or a list with one to a line. A backslash is itself, as in a Windows path."""

    widget = forms.Textarea({"rows": 1, "data-template": ""})

    def prepare_value(self, value: Any) -> Any:
        # A last line break tells a list of one from a text.
        return "".join(f"{each}\n" for each in value) if isinstance(value, list | tuple) else value

    def to_python(self, value: str | None) -> str | list[str]:
        text: str = super().to_python(value)
        return list(filter(str.strip, text.split("\n"))) if "\n" in text else text
