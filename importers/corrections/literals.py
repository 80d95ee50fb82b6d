"""Finds and rewrites the values within a cell, leaving the rest of its text as it is written."""

import ast
import html
import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, NamedTuple

from importers.rows.nodes import HREF
from importers.rows.structures import ITEM, UNREADABLE, objects_in
from importers.rows.values import clean_value, field_key

_TOKEN = re.compile(
    r"""("(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|-?\w[-+.\w]*+)(\s*:)?|[][{}()]""", re.DOTALL
)
_LINK = re.compile(
    r"""<a\s[^<>]*?(?<![\w-])href\s*=\s*("[^"<>]*"|'[^'<>]*'|[^\s"'<>]+)[^<>]*>([^<]*)""",
    re.IGNORECASE,
)
_WORDS = dict.fromkeys(["None", "null", "nan", "NaN", "NaT"], "")
_WORDS |= {"True": "true", "False": "false"}
# In a cell with more objects, one that lacks a field gets no empty place for it.
_MOST_PADDED = 100


class Literal(NamedTuple):
    start: int
    end: int
    value: str
    written: Callable[[str], str]
    # Its field within the cell, such as `cityName`.
    name: str = ""


@dataclass
class _Object:
    # The start of its fields' names: empty, or such as `owner/`.
    prefix: str
    keys: list[str] = field(default_factory=list)
    # Where another field would be written.
    end: int = 0


def is_structure(text: str) -> bool:
    """Whether it is a list or an object that can be read."""
    objects = objects_in(text) if text[:1] in ("[", "{") else None
    return objects is not None and not any(UNREADABLE in each or HREF in each for each in objects)


def has_links(text: str) -> bool:
    return not is_structure(text) and _LINK.search(text) is not None


def literals_in(text: str) -> Sequence[Literal]:
    """The values of a list or an object, but not its names; or the addresses and texts of links."""
    return _read(text)[0]


def inner_values(texts: Sequence[str], name: str) -> list[str]:
    """One field's values in a row's cells. Each object that lacks it gives an empty one."""
    return [each.value for text in texts for each in _places(text, name)]


def with_inner_values(texts: Sequence[str], name: str, values: Sequence[str]) -> list[str]:
    """The cells' texts with new values for one inner field. Further values add items."""
    edited, taken = [], 0
    for text in texts:
        places = _places(text, name)
        own = [*values[taken : taken + len(places)], *[""] * len(places)]
        pairs = zip(places, own, strict=False)
        edited.append(rewritten(text, [(each, new) for each, new in pairs if new != each.value]))
        taken += len(places)
    if any(further := list(values[taken:])):
        while not further[-1]:
            further.pop()
        edited[-1:] = [_with_items("".join(edited[-1:]) or "[]", name, further)]
    return edited


def rewritten(text: str, edits: Iterable[tuple[Literal, str]]) -> str:
    pieces, at = [], 0
    for literal, new in sorted(edits, key=lambda edit: edit[0].start):
        pieces += [text[at : literal.start], literal.written(new)]
        at = literal.end
    return "".join([*pieces, text[at:]])


def _places(text: str, name: str) -> list[Literal]:
    _literals, by_key, objects = _read(text)
    key, gaps = field_key(name), []
    for each in objects if len(objects) <= _MOST_PADDED else ():
        steps = name.split("/")[each.prefix.count("/") :]
        if key.startswith(field_key(each.prefix)) and steps and not _has(each, "/".join(steps)):
            written = partial(_another_field, _writer(text), steps, ", " if each.keys else "")
            gaps.append(Literal(each.end, each.end, "", written, name))
    return sorted([*by_key.get(key, ()), *gaps], key=lambda each: each.start)


def _has(within: _Object, name: str) -> bool:
    return any(f"{field_key(name)}/".startswith(f"{field_key(key)}/") for key in within.keys)


def _another_field(write: Callable[[Any], str], steps: list[str], comma: str, value: str) -> str:
    return comma + write(_within(steps, value))[1:-1]


def _within(steps: Sequence[str], value: str) -> Any:
    return {steps[0]: _within(steps[1:], value)} if steps else value


def _with_items(text: str, name: str, values: Sequence[str]) -> str:
    if has_links(text):
        link = ' <a href="{}"></a>' if name == HREF else ' <a href="">{}</a>'
        return text + "".join(link.format(html.escape(each)) for each in values)
    steps = [] if name == ITEM else name.split("/")
    items = [text[1:-1].strip().removesuffix(",") if text[0] == "[" else text]
    items += [_writer(text)(_within(steps, each)) for each in values]
    return f"[{', '.join(filter(None, items))}]"


@lru_cache(maxsize=64)
def _read(text: str) -> tuple[list[Literal], dict[str, list[Literal]], list[_Object]]:
    """The cell's values in order, the same by their field's key, and its objects."""
    objects: list[_Object] = []
    literals = list(_in_links(text) if has_links(text) else _in_structure(text, objects))
    by_key: dict[str, list[Literal]] = {}
    for each in literals:
        by_key.setdefault(field_key(each.name), []).append(each)
    return literals, by_key, objects


def _in_links(text: str) -> Iterator[Literal]:
    for found in _LINK.finditer(text):
        address = clean_value(found[1].strip("\"'").replace("&amp;", "&"))
        yield Literal(*found.span(1), address, lambda new: f'"{html.escape(new)}"', HREF)
        yield Literal(*found.span(2), clean_value(html.unescape(found[2])), html.escape, "@text")


def _in_structure(text: str, objects: list[_Object]) -> Iterator[Literal]:
    around: list[_Object] = []
    write, end = _writer(text), 0
    for found in _TOKEN.finditer(text):
        name = around[-1].prefix + "".join(around[-1].keys[-1:]) if around else ""
        if found[0] == "{":
            around.append(_Object(name and f"{name}/"))
            objects.append(around[-1])
        elif found[0] == "}" and around:
            around.pop().end = end
        elif found[2] and around:
            around[-1].keys.append(clean_value(_value_of(found[1])))
        elif found[1]:
            yield Literal(*found.span(1), clean_value(_value_of(found[1])), write, name or ITEM)
        end = found.end()


def _writer(text: str) -> Callable[[Any], str]:
    """The function that writes a value as the cell does: as Python or as JSON."""
    quote = re.search("[\"']", text)
    return repr if quote and quote[0] == "'" else _as_json


def _as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _value_of(literal: str) -> str:
    if literal[0] not in "\"'":
        return _WORDS.get(literal, literal.removesuffix(".0"))
    if "\\" in literal:
        for parse in (json.loads, ast.literal_eval):
            try:
                with warnings.catch_warnings(action="ignore"):
                    return str(parse(literal))
            except (ValueError, SyntaxError):
                continue
    return literal[1:-1]
