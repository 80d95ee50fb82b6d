"""Refuses a mapping that would break permalinks, or that has a mistyped field name."""

from difflib import get_close_matches

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapper, Mapping
from importers.mapping.templates import TransformedTemplate
from importers.models import Batch, Entry, Holding, Outcome, SourceFile, SourceRow
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.paths import fields_behind
from importers.rows.values import field_key
from importers.standards.registry import is_foreseen

# The difflib ratio from which two names are alike: 是否公開 and 是否工開, or 公開.
_ALIKE = 0.66


def key_change_refusal() -> Refused:
    return Refused(
        _("[record]: “key” cannot change once records are published: permalinks would break.")
    )


def require_published_key(project: Project, mapping: Mapping) -> None:
    """Refuses a mapping whose key is not that of the records, even if all have been undone."""
    publishers = Batch.objects.filter(
        project=project, published_move__isnull=False, counts__has_key=Outcome.NEW
    )
    if not (last := publishers.order_by("published_move").last()):
        return
    old, new = (each.record.templates().get("key") for each in (last.revision.mapping, mapping))
    if old and new and not any(isinstance(each, TransformedTemplate) for each in (old, new)):
        is_same = (old.keys, old.pattern) == (new.keys, new.pattern)
        is_same = is_same and not _swaps_columns(last.revision.mapping, mapping, new.keys)
    else:
        # Where passthrough supplies either key, or it has options, only the rows can tell.
        is_same = old == new or _gives_same_keys(mapping, list(publishers))
    if not is_same:
        advice = _("Batch %(batch)d published them with the key “%(key)s”.")
        key = old.pattern.format(*(f"{{{name}}}" for name in old.fields)) if old else "passthrough"
        raise Refused(f"{key_change_refusal()} {advice % {'batch': last.pk, 'key': key}}")


def _swaps_columns(old: Mapping, new: Mapping, key_fields: tuple[str, ...]) -> bool:
    """Whether `columns` has the same names, but gives one of the key's to another column."""
    before, after = (list(map(field_key, each.file.columns)) for each in (old, new))
    return sorted(before) == sorted(after) and any(
        one != other and one in key_fields for one, other in zip(before, after, strict=True)
    )


def _gives_same_keys(mapping: Mapping, publishers: list[Batch]) -> bool:
    mapper = Mapper(mapping)
    entries = Entry.objects.filter(batch__in=publishers, outcome=Outcome.NEW)
    keys = entries.values_list("published_row", "record__key")
    for some in map(dict, bulk.chunks(keys.iterator(CHUNK), CHUNK)):
        for row in SourceRow.objects.filter(id__in=some).prefetch_related("file"):
            if mapper.key_of(row.tree, row.file.format) != some[row.pk]:
                return False
    return True


def require_known_fields(batch: Batch) -> None:
    """Refuses a mistyped name that would lose a field or void a condition.

    Call it once the batch's own files are read. A field of later files may still be added.
    """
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
    """The field in whose place the new mapping reads `name`, unless it is listed as unmapped."""
    before, after = _readers(old), _readers(new)
    listed = {field_key(each.field) for each in new.unmapped}
    for place, names in after.items():
        kept = listed.union(map(field_key, names))
        for each in before.get(place, ()) if name in names else ():
            if field_key(each) not in kept and not fields_behind(each).isdisjoint(fields):
                return each
    return ""


def _readers(mapping: Mapping) -> dict[str, list[str]]:
    """The fields that each element, and each key of [record], reads."""
    names = {"only_if": [each.field for each in mapping.record.conditions]}
    for rule in (*mapping.record.rules, *mapping.rules):
        names.setdefault(rule.element, []).extend(rule.read_fields)
    return names


def _nearest(name: str, fields: dict[str, str], cutoff: float) -> str:
    close = get_close_matches(field_key(name), fields, n=1, cutoff=cutoff)
    return fields[close[0]] if close else ""
