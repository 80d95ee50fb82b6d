"""Stages pictures and media that came without records, for the records that name them."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.context import Staging
from importers.batches.staging.delivery import Delivery, note_unused
from importers.batches.staging.from_kept_rows import KeptRowStaging
from importers.batches.staging.key_states import untouched_key_states
from importers.models import Holding, SourceRow
from importers.problems import Problem
from importers.readers.files.sorting import is_media


def stage_pictures(staging: Staging) -> None:
    batch, mapping = staging.batch, staging.mapper.mapping
    assert batch.upload
    delivery, templates = Delivery.of(batch.upload), mapping.record.templates()
    are_media = list(map(is_media, delivery.attachments))
    if all(are_media) and "media" not in templates:
        raise Refused(
            _(
                "The mapping does not say what a record's sound, film or PDF is called, so no "
                "record can take these: %(files)s. Fill in “Sound, film or PDF” in the mapping "
                "first."
            )
            % {"files": ", ".join(map(delivery.name_of, delivery.attachments[:10]))}
        )
    takes_media = any(are_media) and "media" in templates
    if not (takes_media or "image" in templates or mapping.file.passthrough):
        raise Refused(
            _(
                "The mapping does not say what a record's pictures are called, so no record can "
                "take these. Fill in “Image” in the mapping first."
            )
        )
    kept_rows = KeptRowStaging(staging)
    for name in map(delivery.name_of, delivery.others):
        staging.writer.note_file(name, [Problem("file-passed-over", detail=name)])
    total = Holding.objects.filter(record__project=batch.project_id, entry__absence="").count()
    done = 0
    for states in untouched_key_states(batch):
        naming = _rows_naming(
            staging, {row for s in states for row in (s.row, s.published_row) if row}
        )
        kept_rows.stage([each for each in states if {each.row, each.published_row} & naming])
        done += len(states)
        staging.progress(_("Finding the records that name the pictures"), done, total)
    note_unused(staging, delivery)


def _rows_naming(staging: Staging, ids: Iterable[int]) -> set[int]:
    rows = SourceRow.objects.filter(id__in=ids).prefetch_related("file")
    finder, upload = staging.kept_images, staging.batch.upload
    assert upload
    return {
        row.pk
        for row in rows
        if finder.names_any_of(upload, staging.mapper, row.tree, row.file.format, row.file.name)
    }
