"""What differs between two mappings, in the words of the form and the report."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from msgspec import Struct, structs

from catalog.dublin_core import ELEMENTS
from importers.mapping import Mapping
from importers.mapping.conditions import conditions_in_words
from importers.mapping.schema import TEMPLATE_KEYS
from importers.report.wording import REASONS, in_words
from workbench.mapping_form import FileForm, ProjectForm, RecordForm


def changes_in_words(before: Mapping, after: Mapping) -> list[tuple[str, str]]:
    """Each line that was "removed" or "added". A rule that has moved is both."""
    old, new = list(_lines(before)), list(_lines(after))
    changes = []
    for tag, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag != "equal":
            changes += [("removed", line) for line in old[i:j]]
            changes += [("added", line) for line in new[k:m]]
    return changes


def _lines(mapping: Mapping) -> Iterator[str]:
    yield from _settings(mapping.project, ProjectForm())
    if order := mapping.project.order:
        yield _line(_("Elements shown first"), "、".join(ELEMENTS[each].heading for each in order))
    yield from _settings(mapping.file, FileForm())
    form = RecordForm()
    for rule in mapping.record.rules:
        options = "".join(each.in_words() for each in rule.transforms)
        source = f"{{{rule.field}}}" if rule.template is None else rule.template
        yield _line(form.fields[rule.element].label, f"{source} {options}".strip())
    for key in TEMPLATE_KEYS:
        del form.fields[key]
    yield from _settings(mapping.record, form)
    if conditions := mapping.record.conditions:
        yield _line(_("Publish only some rows"), conditions_in_words(conditions))
    for rule in mapping.rules:
        source = f"〔{rule.field}〕" if rule.field else ""
        yield _line(ELEMENTS[rule.element].heading, f"{source}{in_words(rule)}{rule.note}")
    for each in mapping.unmapped:
        yield _line(_("Not published"), f"〔{each.field}〕{REASONS[each.reason][1]}。{each.note}")


def _settings(table: Struct, form: forms.Form) -> Iterator[str]:
    for name, value in structs.asdict(table).items():
        if value and (field := form.fields.get(name)):
            yield str(field.label) if value is True else _line(field.label, _shown(value, field))


def _shown(value: Any, field: forms.Field) -> str:
    if isinstance(value, tuple):
        return "、".join(value)
    return str(dict(getattr(field.widget, "choices", ())).get(value, value))


def _line(name: object, value: str) -> str:
    return _("%(name)s: %(value)s") % {"name": name, "value": value}
