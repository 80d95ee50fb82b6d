"""Reads kept rows again from their upload, where an earlier release kept too little of them."""

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapping, passthrough
from importers.mapping.privacy import Privacy
from importers.models import Batch, SourceFile, SourceRow
from importers.readers import field_key, open_source
from importers.readers.dialects.plain_xml import PlainXml
from importers.readers.source import RunningText, running_text_of

_KEPT = (Batch.State.STAGED, Batch.State.PUBLISHED, Batch.State.UNDONE)


def recover_running_text(project: Project, mapping: Mapping) -> list[int]:
    """Gives an earlier release's rows the parts of their running text.

    Returns the files in which the mapping may hide such a part. No cell changes, so this is safe to
    repeat, or to run beside a batch.
    """
    listed = Privacy(mapping).listed
    # These formats give no cell to an inner field, so only the mapping can hint at one.
    hinted = passthrough.FORMATS if any("/" in key for key in listed) else ()
    files = SourceFile.objects.filter(
        Q(inner_fields__isnull=True) | ~Q(inner_fields=[]),
        batch__project=project,
        batch__state__in=_KEPT,
        batch__privacy_checked=False,
        format__in=(PlainXml.name, *hinted),
    )
    hiding = []
    for ids in bulk.chunks(list(files.values_list("id", flat=True)), CHUNK):
        flat = []
        for file in SourceFile.objects.filter(id__in=ids).prefetch_related("batch__revision"):
            hidden = _within_text(file, listed)
            hiding += [file.pk] if hidden else []
            if file.inner_fields is not None:
                continue
            if hidden or _within_text(file, frozenset(map(field_key, file.filled_fields))):
                _recover(file, hidden)
            elif file.format == PlainXml.name:
                flat.append(file.pk)
        SourceFile.objects.filter(id__in=flat).update(inner_fields=[])
    return hiding


def _within_text(file: SourceFile, keys: frozenset[str]) -> list[tuple[str, str]]:
    """(outer, inner) for each of the fields that lies within one that has text of its own."""
    filled = set(map(field_key, file.filled_fields))
    own = field_key(file.choices.get("record", "")) if file.format == PlainXml.name else ""
    return [
        (outer, key)
        for key in keys
        if "@" not in key and key != own
        for outer in (own, *(key[:at] for at, mark in enumerate(key) if mark == "/"))
        if outer in filled
    ]


def _recover(file: SourceFile, hidden: list[tuple[str, str]]) -> None:
    try:
        _read_again(file)
    except Refused:
        # The upload is lost. Until it is back, all of a text counts as its private part.
        for rows in bulk.chunks(file.rows.iterator(CHUNK) if hidden else (), CHUNK):
            _store([(row, _as_all_hidden(row.cells, dict(hidden))) for row in rows])


def _as_all_hidden(cells: list[tuple[str, str]], inner_of: dict[str, str]) -> RunningText:
    return {
        place: [(inner_of[field_key(field)], value)]
        for place, (field, value) in enumerate(cells)
        if field_key(field) in inner_of
    }


def _read_again(file: SourceFile) -> None:
    assert file.batch.upload
    path, last = file.batch.upload.path / file.name, 0
    with open_source(path, file.name, file.batch.revision.mapping.read_options) as source:
        for rows in bulk.chunks((row for row in source.rows if not row.deleted), CHUNK):
            kept = list(file.rows.filter(id__gt=last).order_by("id")[: len(rows)])
            if [each.cells for each in kept] != [row.cells for row in rows]:
                raise Refused(_("%(file)s: the file has changed.") % {"file": file.name})
            _store(
                [(each, running_text_of(row.cells)) for each, row in zip(kept, rows, strict=True)]
            )
            last = kept[-1].pk
    file.inner_fields = list(source.inner_fields)
    file.save(update_fields=["inner_fields"])


@transaction.atomic
def _store(rows: list[tuple[SourceRow, RunningText]]) -> None:
    for row, running_text in rows:
        stored = bulk.as_json(running_text) if running_text else None
        if stored != row.stored_running_text:
            SourceRow.objects.filter(pk=row.pk).update(stored_running_text=stored)
