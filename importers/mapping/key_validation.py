"""Checks a mapping's keys and the types of their values, in words that name the place."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from msgspec import inspect

from importers.mapping.conditions import EXPECTED, Condition
from importers.mapping.schema import (
    TEMPLATE_KEYS,
    Mapping,
    ProjectTable,
    RecordSource,
    RecordTable,
    Rule,
)
from importers.mapping.transforms import TRANSFORMS

# Resolving a schema's annotations takes far longer than checking a mapping against them.
_fields_of = cache(msgspec.structs.fields)
_type_info = cache(inspect.type_info)


def nearest(word: str, choices: Iterable[str]) -> str:
    return get_close_matches(word.casefold(), list(choices), n=1, cutoff=0)[0]


def place_of(table: str, position: int, *hints: object) -> str:
    """Such as `[[rule]] 3 (title, 品名)`."""
    hint = ", ".join(each for each in hints if each and isinstance(each, str))
    return f"[[{table}]] {position}" + (f" ({hint})" if hint else "")


def key_problems(document: dict[str, Any]) -> Iterator[str]:
    return _table_problems(document, Mapping, _("top level"))


def _table_problems(
    table: dict[str, Any], struct: type[msgspec.Struct], place: str
) -> Iterator[str]:
    fields = {field.encode_name: field for field in _fields_of(struct)}
    expected = {each.key: each.expected for each in TRANSFORMS if struct in (Rule, RecordSource)}
    if struct is ProjectTable:
        expected["image_size"] = _('a number of pixels from 1 to 1000000, or "full"')
    for key, value in table.items():
        if key == "only_if" and key in fields:
            yield from _condition_problems(value, place)
        elif struct is RecordTable and key in TEMPLATE_KEYS:
            yield from _source_problems(key, value, fields[key].type, place)
        elif expected.get(key):
            yield from _type_problems(key, value, fields[key].type, place, str(expected[key]))
        elif key in fields:
            yield from _value_problems(key, value, fields[key].type, place)
        else:
            yield _("%(place)s: unknown key “%(key)s”; the nearest valid key is “%(valid)s”") % {
                "place": place,
                "key": key,
                "valid": nearest(key, fields),
            }
    for key, field in fields.items():
        if field.required and key not in table:
            yield _("%(place)s: the key “%(key)s” is missing") % {"place": place, "key": key}


def _condition_problems(value: Any, place: str) -> Iterator[str]:
    for each in value if isinstance(value, list) else [value]:
        if isinstance(each, dict):
            yield from _table_problems(each, Condition, f"{place}: “only_if”")
        else:
            yield from _type_problems("only_if", each, Condition, place, str(EXPECTED))


def _source_problems(key: str, value: Any, annotation: Any, place: str) -> Iterator[str]:
    sources = value if isinstance(value, list) else [value]
    tables = (each for each in sources if isinstance(each, dict))
    within = f"{place}: “{key}”"
    problems = [found for each in tables for found in _table_problems(each, RecordSource, within)]
    yield from problems or _value_problems(key, value, annotation, place)


def _value_problems(key: str, value: Any, annotation: Any, place: str) -> Iterator[str]:
    kind = _type_info(annotation)
    if isinstance(kind, inspect.StructType) and isinstance(value, dict):
        yield from _table_problems(value, kind.cls, f"[{key}]")
    elif (
        isinstance(kind, inspect.VarTupleType)
        and isinstance(kind.item_type, inspect.StructType)
        and isinstance(value, list)
        and all(isinstance(each, dict) for each in value)
    ):
        for position, each in enumerate(value, 1):
            hints = (each.get("element"), each.get("label") or each.get("field"))
            yield from _table_problems(each, kind.item_type.cls, place_of(key, position, *hints))
    else:
        yield from _type_problems(key, value, annotation, place, _in_words(kind, key))


def _type_problems(
    key: str, value: Any, annotation: Any, place: str, expected: str
) -> Iterator[str]:
    try:
        msgspec.convert(value, annotation)
    except msgspec.ValidationError:
        yield _("%(place)s: “%(key)s” must be %(expected)s, not %(value).60r") % {
            "place": place,
            "key": key,
            "expected": expected,
            "value": value,
        }


def _in_words(kind: inspect.Type, key: str) -> str:
    match kind:
        case inspect.StructType() if kind.cls is RecordSource:
            return _('a table with options, such as { field = "a", split = [";"] }')
        case inspect.LiteralType(values=values):
            return " / ".join(msgspec.json.encode(each).decode() for each in values if each)
        case inspect.StructType():
            return _("a table headed %(heading)s") % {"heading": f"[{key}]"}
        case inspect.VarTupleType(item_type=inspect.StructType()):
            return _("a table headed %(heading)s") % {"heading": f"[[{key}]]"}
        case inspect.VarTupleType():
            return _('a list of texts, such as ["a", "b"]')
        case inspect.UnionType(types=types):
            given = (each for each in types if not isinstance(each, inspect.NoneType))
            return " / ".join(_in_words(each, key) for each in given)
        case inspect.DictType():
            return _('a table of texts, such as { A = "a" }')
        case inspect.BoolType():
            return "true / false"
        case inspect.IntType():
            return _("a whole number, 0 or more")
        case _:
            return _("a text in quotes")
