"""Checks that a well-formed mapping makes sense."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from importers.mapping.conditions import condition_problems
from importers.mapping.key_validation import nearest, place_of
from importers.mapping.schema import FileTable, Mapping, Rule
from importers.mapping.templates import parse_template
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

SLUG = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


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
        yield from _privacy_problems(rule, mapping)
    for transform in rule.transforms:
        yield from transform.problems()
    if rule.id and not SLUG.fullmatch(rule.id):
        yield _("“id” takes up to 64 ASCII letters, digits, hyphens and underscores")
    elif rule.id and Counter(each.id for each in mapping.rules)[rule.id] > 1:
        yield _("another rule has the same “id”")


def _privacy_problems(rule: Rule, mapping: Mapping) -> Iterator[str]:
    published = set(map(field_key, rule.published_fields))
    behind = published.union(*map(fields_behind, published))
    for unmapped in mapping.unmapped:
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
