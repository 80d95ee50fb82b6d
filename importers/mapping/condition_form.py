"""`only_if` in a form, for a rule and for [record] alike. The names are those of `Transform`.

One condition has an input for each of its parts. A list is shown as TOML, one to a line.
"""

import tomllib
from typing import Any

import tomlkit
from django import forms
from django.utils.translation import gettext_lazy as _

from importers.mapping.form_fields import Lines, Paragraph, Text

_TESTS = [
    ("", _("is one of")),
    ("is_or_blank", _("is blank, or one of")),
    ("is_not", _("is none of")),
    ("matches", _("matches the pattern")),
    ("filled", _("is filled")),
    ("empty", _("is empty")),
]

inputs: dict[str, forms.Field] = {
    "only_if": Text(label=_("Only if the field")),
    "only_if_test": Text(label=_("Condition"), widget=forms.Select(choices=_TESTS)),
    "only_if_values": Lines(label=_("Values"), help_text=_("One to a line")),
    "only_if_pattern": Paragraph(label=_("Pattern"), help_text=_("A regular expression")),
    "only_if_list": Paragraph(
        label=_("Further conditions"),
        help_text=_('One to a line, as in { field = "狀態", is = ["完成"] }'),
    ),
}


def to_form(written: Any) -> dict[str, Any]:
    """What `inputs` show for the value in a TOML document, which may not be valid."""
    match written:
        case {"field": str(field), **test} if shown := _test_to_form(test):
            return {"only_if": field, **shown}
        case None:
            return {}
    listed = written if isinstance(written, list) else [written]
    return {"only_if_list": "\n".join(map(_as_line, listed))}


def from_form(typed: dict[str, Any]) -> Any:
    """The value to write, or None to leave the key out. `typed` lacks the empty inputs."""
    lines = filter(str.strip, typed.get("only_if_list", "").split("\n"))
    listed = [_from_line(line) for line in lines]
    if typed.keys().isdisjoint(("only_if", "only_if_values", "only_if_pattern")):
        return listed or None
    first = {"field": typed.get("only_if", ""), **_test_from_form(typed)}
    return [first, *listed] if listed else first


def _test_to_form(test: dict[Any, Any]) -> dict[str, Any] | None:
    """None for a test that the inputs could not give back as it is."""
    match list(test.items()):
        case [("filled", bool(filled))]:
            return {"only_if_test": "filled" if filled else "empty"}
        case [("matches", str(pattern))]:
            return {"only_if_test": "matches", "only_if_pattern": pattern}
        case [("is", ["", *values])] if values and all(
            each and isinstance(each, str) for each in values
        ):
            return {"only_if_test": "is_or_blank", "only_if_values": values}
        case [("is" | "is_not" as key, list(values))] if all(
            each and isinstance(each, str) for each in values
        ):
            return {"only_if_test": "" if key == "is" else key, "only_if_values": values}
    return None


def _test_from_form(typed: dict[str, Any]) -> dict[str, Any]:
    test = typed.get("only_if_test", "is")
    if test in ("filled", "empty"):
        return {"filled": test == "filled"}
    if test == "matches":
        return {"matches": typed.get("only_if_pattern", "")}
    if test == "is_or_blank":
        return {"is": ["", *typed.get("only_if_values", [])]}
    return {test: typed.get("only_if_values", [])}


def _as_line(condition: Any) -> str:
    if not isinstance(condition, dict):
        return str(condition)
    table = tomlkit.inline_table()
    table.update(condition)
    return table.as_string()


def _from_line(line: str) -> Any:
    """A line that is not TOML stays as text, for the mapping's checks to name."""
    try:
        value = tomllib.loads(f"condition = {line}")["condition"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return line
    return value if isinstance(value, dict) else line
