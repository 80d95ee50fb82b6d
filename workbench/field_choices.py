"""The published fields that may be changed across a project, named as a librarian knows them."""

import re

from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from catalog.models import Project
from catalog.records.properties import STORED
from importers.mapping import Mapping, passthrough
from importers.mapping.privacy import Privacy
from importers.models import Batch, SourceFile
from importers.projects.state import state_of
from importers.readers import field_key
from importers.readers.fields.paths import has_tests

_TESTS = re.compile(r"\[[^\]]*\]")


def field_choices(project: Project) -> dict[str, str]:
    """Each field's label by its name. There are none until the project has a mapping."""
    if not (revision := state_of(project).revision):
        return {}
    mapping = revision.mapping
    uses = [
        (name, rule.label or ELEMENTS[rule.element].heading)
        for rule in mapping.rules
        for name in rule.published_fields
    ]
    uses += _passed_through(project, mapping) if mapping.file.passthrough else []
    templates = mapping.record.templates()
    for each in STORED:
        if template := templates.get(each.key):
            uses += [(name, str(each.label)) for name in template.fields]
    seen = set(templates["key"].keys if "key" in templates else ())
    choices: dict[str, str] = {}
    for name, use in uses:
        if field_key(name) not in seen:
            seen.add(field_key(name))
            brief = _label(use, _TESTS.sub("", name) if has_tests(name) else name)
            choices[name] = _label(use, name) if brief in choices.values() else brief
    return choices


def _label(use: str, field: str) -> str:
    return field if use == field else _("%(use)s (%(field)s)") % {"use": use, "field": field}


def _passed_through(project: Project, mapping: Mapping) -> list[tuple[str, str]]:
    files = SourceFile.objects.filter(batch__project=project, batch__state=Batch.State.PUBLISHED)
    privacy = Privacy(mapping)
    fields = dict.fromkeys(
        (name, file_format)
        for names, file_format in files.values_list("fields", "format").iterator()
        for name in names
    )
    return [
        (name, passed[1] or ELEMENTS[passed[0]].heading)
        for name, file_format in fields
        if privacy.gives_lines(name, file_format)
        if (passed := passthrough.element_and_label(name))
    ]
