"""Reads kept rows again from their upload, where an earlier release kept too little of them."""

from contextlib import suppress

from django.db import transaction
from django.utils.translation import gettext as _

from catalog import bulk
from catalog.errors import Refused
from catalog.models import Project
from importers.batches.standings import CHUNK
from importers.mapping import Mapping, passthrough
from importers.mapping.privacy import Privacy
from importers.models import Batch, SourceFile
from importers.readers import field_key, open_source
from importers.readers.source import running_text_of

_KEPT = (Batch.State.STAGED, Batch.State.PUBLISHED, Batch.State.UNDONE)


def recover_running_text(project: Project, mapping: Mapping) -> None:
    """Gives rows the parts of their running text, wherever the mapping could hide one.

    It only adds to rows, so it is safe to repeat, or to run beside a batch.
    """
    listed = Privacy(mapping).listed
    # These formats give no cell to an inner field, so only the mapping can hint at one.
    hinted = passthrough.FORMATS if any("/" in key for key in listed) else ()
    files = SourceFile.objects.filter(
        batch__project=project,
        batch__state__in=_KEPT,
        format__in=("xml", *hinted),
        inner_fields__isnull=True,
    )
    for ids in bulk.chunks(list(files.values_list("id", flat=True)), CHUNK):
        plain = []
        for file in SourceFile.objects.filter(id__in=ids).prefetch_related("batch__revision"):
            if _has_text_around(file, listed):
                _read_again(file)
            elif file.format != "xml":
                continue
            elif not _has_text_around(file, frozenset(map(field_key, file.filled_fields))):
                plain.append(file.pk)
            else:
                _try_to_read_again(file)
        SourceFile.objects.filter(id__in=plain).update(inner_fields=[])


def _has_text_around(file: SourceFile, keys: frozenset[str]) -> bool:
    """Whether one of the fields lies within another that has text of its own."""
    filled = set(map(field_key, file.filled_fields))
    elements = [key for key in keys if "@" not in key]
    if file.format == "xml" and field_key(file.choices.get("record", "")) in filled:
        return bool(elements)
    return any(key[:at] in filled for key in elements for at, mark in enumerate(key) if mark == "/")


def _try_to_read_again(file: SourceFile) -> None:
    """Only a warning's wording depends on it, so a lost upload stops nothing."""
    with suppress(Refused):
        _read_again(file)


def _read_again(file: SourceFile) -> None:
    assert file.batch.upload
    path, last = file.batch.upload.path / file.name, 0
    try:
        with open_source(path, file.name, file.batch.revision.mapping.read_options) as source:
            for rows in bulk.chunks((row for row in source.rows if not row.deleted), CHUNK):
                kept = list(file.rows.filter(id__gt=last).order_by("id")[: len(rows)])
                if [each.cells for each in kept] != [row.cells for row in rows]:
                    raise Refused(_("%(file)s: the file has changed.") % {"file": file.name})
                last = kept[-1].pk
                with transaction.atomic():
                    for each, row in zip(kept, rows, strict=True):
                        if running_text := running_text_of(row.cells):
                            each.stored_running_text = bulk.as_json(running_text)
                            each.save(update_fields=["stored_running_text"])
    except Refused as refusal:
        message = _(
            "The upload of batch %(batch)d must be read again, to tell its private parts from the "
            "rest. Put uploads/%(folder)s back from a backup. %(cause)s"
        )
        facts = {"batch": file.batch_id, "folder": file.batch.upload.folder, "cause": refusal}
        raise Refused(message % facts) from refusal
    file.inner_fields = list(source.inner_fields)
    file.save(update_fields=["inner_fields"])
