"""Refuses a mapping in which a mistyped field name would lose a field, or void a condition."""

from difflib import get_close_matches

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapping
from importers.models import Batch, Holding, SourceFile
from importers.readers.dialect import is_foreseen
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

# Of difflib's ratio: 是否公開 against 是否工開, or against 公開.
_ALIKE = 0.66


def require_known_fields(batch: Batch) -> None:
    """Call it once the batch's own files are read. A later file's field may still be added."""
    mapping, base = batch.revision.mapping, batch.base_revision
    has_rows = Holding.objects.filter(record__project=batch.project_id).exists()
    if has_rows and not batch.changes_mapping:
        return
    fields, headings = _fields_in_files(batch)
    old = base.mapping if base and has_rows else None
    known = {*fields, *map(field_key, old.mapped_fields if old else ())}
    unknown = [name for name in mapping.mapped_fields if known.isdisjoint(fields_behind(name))]
    for name in unknown if fields else ():
        if is_foreseen(name, fields):
            continue
        if old and (replaced := _replaced_by(name, old, mapping, fields)):
            message = _(
                "The mapping has “%(name)s” in place of “%(old)s”, but none of the project's files "
                "has that field. The nearest is “%(nearest)s”. If later files will have it, keep "
                "the rule for “%(old)s” and add another."
            )
            is_like_old = _nearest(name, {field_key(replaced): replaced}, 0.5)
            nearest = is_like_old or _nearest(name, fields, 0.3) or replaced
            raise Refused(message % {"name": name, "old": replaced, "nearest": nearest})
        if name in mapping.deciding_fields and (nearest := _nearest(name, headings, _ALIKE)):
            message = _(
                "A condition tests “%(name)s”, but none of the project's files has that field. "
                "The nearest is “%(nearest)s”."
            )
            raise Refused(message % {"name": name, "nearest": nearest})


def _fields_in_files(batch: Batch) -> tuple[dict[str, str], dict[str, str]]:
    """All the project's fields by key, and those that are a table's headings."""
    fields: dict[str, str] = {}
    headings: dict[str, str] = {}
    files = SourceFile.objects.filter(batch__project=batch.project_id)
    for file_format, names in files.values_list("format", "fields").iterator(CHUNK):
        fields.update(by_key := {field_key(name): name for name in names})
        headings.update(by_key if file_format in TABLE_FORMATS else {})
    return fields, headings


def _replaced_by(name: str, old: Mapping, new: Mapping, fields: dict[str, str]) -> str:
    """A field that the name's element or key of [record] had, unless it is now unmapped."""
    before, after = _readers(old), _readers(new)
    listed = {field_key(each.field) for each in new.unmapped}
    for place, names in after.items():
        kept = listed.union(map(field_key, names))
        for each in before.get(place, ()) if name in names else ():
            if field_key(each) not in kept and not fields_behind(each).isdisjoint(fields):
                return each
    return ""


def _readers(mapping: Mapping) -> dict[str, list[str]]:
    names = {"only_if": [each.field for each in mapping.record.conditions]}
    for rule in (*mapping.record.rules, *mapping.rules):
        names.setdefault(rule.element, []).extend(rule.read_fields)
    return names


def _nearest(name: str, fields: dict[str, str], cutoff: float) -> str:
    close = get_close_matches(field_key(name), fields, n=1, cutoff=cutoff)
    return fields[close[0]] if close else ""
