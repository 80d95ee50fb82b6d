"""Checks a mapping: first its keys and their types, then whether it makes sense."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from msgspec import inspect

from catalog.content import WITHIN
from catalog.dublin_core import ELEMENTS
from importers.mapping.conditions import EXPECTED, Condition, condition_problems
from importers.mapping.schema import (
    TEMPLATE_KEYS,
    FileTable,
    Mapping,
    ProjectTable,
    RecordSource,
    RecordTable,
    Rule,
    Unmapped,
)
from importers.mapping.templates import parse_template
from importers.mapping.transforms import TRANSFORMS
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

# Resolving a schema's annotations takes far longer than checking a mapping against them.
_fields_of = cache(msgspec.structs.fields)
_type_info = cache(inspect.type_info)
_KEPT_BACK = ("internal", "advanced")
SLUG = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


def nearest(word: str, choices: Iterable[str]) -> str:
    return get_close_matches(word.casefold(), list(choices), n=1, cutoff=0)[0]


def place_of(table: str, position: int, *hints: object) -> str:
    """Names a table in a message, as `[[rule]] 3 (title, 品名)`."""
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


def mapping_problems(mapping: Mapping) -> Iterator[str]:
    places = {
        "[project]": _project_problems(mapping),
        "[file]": file_problems(mapping.file),
        "[record]": _record_problems(mapping),
    }
    for position, rule in enumerate(mapping.rules, 1):
        place = place_of("rule", position, rule.element, rule.label or rule.field)
        places[place] = _rule_problems(rule, mapping)
    for place, problems in places.items():
        yield from (f"{place}: {problem}" for problem in problems)


def _project_problems(mapping: Mapping) -> Iterator[str]:
    project = mapping.project
    if not SLUG.fullmatch(project.slug):
        yield _("“slug” takes up to 64 ASCII letters, digits, hyphens and underscores")
    for key in ("name", "institution"):
        if not getattr(project, key).strip():
            yield _("“%(key)s” is empty") % {"key": key}
    for name in project.order:
        yield from _element_problems("order", name)


def file_problems(file: FileTable) -> Iterator[str]:
    try:
        codecs.lookup(file.encoding or "utf-8")
    except (LookupError, ValueError):
        yield _("“encoding” names no known encoding; try utf-8, cp950, big5hkscs or gb18030")
    if len(file.delimiter) > 1:
        yield _('“delimiter” must be one character; a tab is written "\\t"')


def _record_problems(mapping: Mapping) -> Iterator[str]:
    record = mapping.record
    for rule in record.rules:
        if (rule.field is None) == (rule.template is None):
            problems = [_("needs exactly one of “field” and “template”")]
        elif rule.field is not None and not rule.field.strip():
            problems = [_("“%(key)s” is empty") % {"key": "field"}]
        else:
            problems = list(_brace_problems(rule))
        if rule.element == "key" and not (problems or rule.source.fields):
            yield _("“key” must name a field in braces, such as {%(key)s}") % {"key": rule.template}
        if rule.element == WITHIN and not problems:
            # A level's name is on every page below it.
            kept_back = [each for each in mapping.unmapped if each.reason in _KEPT_BACK]
            problems += _privacy_problems(rule, kept_back)
        problems += [problem for each in rule.transforms for problem in each.problems()]
        yield from (f"“{rule.element}”: {problem}" for problem in problems)
    yield from condition_problems(record.conditions)
    if not record.key and not mapping.file.passthrough:
        yield _("“key” is required, unless [file] sets passthrough")


def _rule_problems(rule: Rule, mapping: Mapping) -> Iterator[str]:
    yield from _element_problems("element", rule.element)
    sources = [key for key in ("field", "template", "default") if getattr(rule, key) is not None]
    if len(sources) != 1:
        yield _("needs exactly one of “field”, “template” and “default”")
    elif rule.default is None and not getattr(rule, sources[0]).strip():
        yield _("“%(key)s” is empty") % {"key": sources[0]}
    elif problems := list(_brace_problems(rule)):
        yield from (f"“template”: {problem}" for problem in problems)
    elif not mapping.file.passthrough:
        yield from _privacy_problems(rule, mapping.unmapped)
    for transform in rule.transforms:
        yield from transform.problems()
    if rule.id and not SLUG.fullmatch(rule.id):
        yield _("“id” takes up to 64 ASCII letters, digits, hyphens and underscores")
    elif rule.id and Counter(each.id for each in mapping.rules)[rule.id] > 1:
        yield _("another rule has the same “id”")


def _privacy_problems(rule: Rule, listed: Iterable[Unmapped]) -> Iterator[str]:
    published = set(map(field_key, rule.published_fields))
    behind = published.union(*map(fields_behind, published))
    for unmapped in listed:
        if field_key(unmapped.field) in (behind if unmapped.reason == "internal" else published):
            yield _("publishes the field “%(field)s”, which [[unmapped]] keeps private") % {
                "field": unmapped.field
            }


def _brace_problems(rule: Rule) -> Iterator[str]:
    try:
        parse_template(rule.template or "")
    except ValueError as error:
        yield str(error)


def _element_problems(key: str, name: str) -> Iterator[str]:
    if name not in ELEMENTS:
        names = {
            spelling: element.name
            for element in ELEMENTS.values()
            for spelling in (element.name, element.chinese, element.cns_name)
        }
        yield _("“%(key)s”: “%(name)s” is not an element; the nearest is “%(valid)s”") % {
            "key": key,
            "name": name,
            "valid": names[nearest(name, names)],
        }
