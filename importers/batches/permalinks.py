"""A number that was ever public keeps its object, so a project's key keeps its meaning."""

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapper, Mapping
from importers.mapping.templates import TransformedTemplate
from importers.models import Batch, Entry, Outcome, SourceRow
from importers.rows.values import field_key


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
