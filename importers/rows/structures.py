"""Fields within a cell: a JSON or Python list or object, or HTML's links."""

import ast
import html
import json
import re
import warnings
from functools import lru_cache
from typing import Any

# How deeply lists and objects may lie within one another.
MAX_NESTING = 100
# The name of a list's plain values: `tags/@item`.
ITEM = "@item"
# All that is known to be within a structure that is cut short or malformed.
UNREADABLE = "@unreadable"

_STARTS_AN_OBJECT = re.compile(r"""\[*\s*\{\s*["'][^"']*["']\s*:""").match
_REFERENCE = re.compile(r"&#?\w+;")
_LINK = re.compile(
    r"""<a\s[^<>]*?(?<![\w-])href\s*=\s*(?:"([^"<>]*)"|'([^'<>]*)'|([^\s"'<>]+))[^<>]*>([^<]*)""",
    re.IGNORECASE,
)
_HAS_ITEMS = re.compile(r"""\[\s*[\[{"'\]]|\{\s*["'}]|\[[-0-9. ]+,""").match


def may_hold_fields(text: str) -> bool:
    """A quick test that nearly every value fails."""
    return text[:1] in ("[", "{") or "<a" in text or "<A" in text


def is_list_or_object(text: str) -> bool:
    return bool(_HAS_ITEMS(text)) and isinstance(_parsed(text), list | dict)


@lru_cache(maxsize=64)
def objects_in(text: str) -> tuple[dict[str, Any], ...] | None:
    """A dict for each item or link in a cell of JSON, Python or HTML. None for ordinary text."""
    if not may_hold_fields(text):
        return None
    if _HAS_ITEMS(text) and isinstance(parsed := _parsed(text), list | dict):
        return tuple(each if isinstance(each, dict) else {ITEM: each} for each in items_of(parsed))
    if _STARTS_AN_OBJECT(text):
        return ({UNREADABLE: "…"},)
    links = (
        {"@href": _in_attribute("".join(found.groups("")[:3])), "@text": html.unescape(found[4])}
        for found in _LINK.finditer(text)
    )
    return tuple(links) or None


def items_of(value: Any) -> list[Any]:
    """Flattens nested lists. Any other value becomes a list of one."""
    if not isinstance(value, list | tuple):
        return [value]
    return [item for each in value for item in items_of(each)]


def text_of(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else str(value)


def _in_attribute(text: str) -> str:
    """Unescapes an HTML attribute as browsers do, leaving the `&copy=2` of an address alone."""
    return _REFERENCE.sub(lambda found: html.unescape(found[0]), text)


def _json(text: str) -> Any:
    """Parses JSON, with numbers as text so that they keep their digits."""
    return json.loads(
        text,
        parse_float=lambda digits: digits.removesuffix(".0"),
        parse_int=str,
        parse_constant=lambda name: None,
    )


def _python(text: str) -> Any:
    """Parses a Python literal without running it. Pandas' blanks are None; numbers are text."""

    def value_of(node: ast.expr) -> Any:
        match node:
            case ast.List(elts=items) | ast.Tuple(elts=items):
                return list(map(value_of, items))
            case ast.Dict(keys=keys, values=values):
                return {
                    str(key and value_of(key)): value_of(each)
                    for key, each in zip(keys, values, strict=True)
                }
            case ast.Constant(value=str() | bool() | None as value):
                return value
            case ast.Name(id="nan" | "NaN" | "NaT" | "null"):
                return None
        return ast.unparse(node).removesuffix(".0")

    return value_of(ast.parse(text, mode="eval").body)


def _parsed(text: str) -> Any:
    for parse in (_json, _python):
        try:
            # Python warns of a backslash that escapes nothing.
            with warnings.catch_warnings(action="ignore"):
                parsed = parse(text)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
        return parsed if _is_shallow(parsed, MAX_NESTING) else None
    return None


def _is_shallow(value: Any, room: int) -> bool:
    within = value.values() if isinstance(value, dict) else value
    if not isinstance(value, dict | list | tuple):
        return True
    return room > 0 and all(_is_shallow(each, room - 1) for each in within)
