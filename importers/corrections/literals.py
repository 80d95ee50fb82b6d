"""Finds and rewrites the values within a cell, leaving the rest of its text as it is written."""

import ast
import html
import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from importers.readers import clean_value

_LITERAL = re.compile(
    r"""("(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|-?[0-9][-+.0-9eE]*+)(\s*:)?""", re.DOTALL
)
_OF_A_LINK = re.compile(r"""href\s*=\s*["']?([^"'<>\s]+)|>([^<]+)""", re.IGNORECASE)


class Literal(NamedTuple):
    start: int
    end: int
    value: str
    written: Callable[[str], str]


def literals_in(text: str) -> Iterator[Literal]:
    """The values of a list or an object, but not its names; or the addresses and texts of links."""
    if text[:1] not in "[{":
        for found in _OF_A_LINK.finditer(text):
            part = found.lastindex or 0
            value = found[part].replace("&amp;", "&") if part == 1 else html.unescape(found[part])
            yield Literal(*found.span(part), clean_value(value), html.escape)
        return
    for found in _LITERAL.finditer(text):
        if not found[2]:
            written = repr if found[1][0] == "'" else _as_json
            yield Literal(*found.span(1), clean_value(_value_of(found[1])), written)


def rewritten(text: str, edits: Iterable[tuple[Literal, str]]) -> str:
    for literal, new in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: literal.start] + literal.written(new) + text[literal.end :]
    return text


def _as_json(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _value_of(literal: str) -> str:
    if literal[0] not in "\"'":
        return literal.removesuffix(".0")
    if "\\" in literal:
        for parse in (json.loads, ast.literal_eval):
            try:
                with warnings.catch_warnings(action="ignore"):
                    return str(parse(literal))
            except (ValueError, SyntaxError):
                continue
    return literal[1:-1]
