"""Batches that bring files: whole rows, some of their fields, pictures, or a harvest's pages."""

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from catalog.errors import Refused
from catalog.models import Record
from catalog.support import bulk
from importers.batches.attachments.listings import Delivery
from importers.batches.kinds.base import BatchKind
from importers.batches.staging.entries import for_absence
from importers.batches.staging.file_checks import note_unused
from importers.batches.staging.key_states import CHUNK, key_states_of, untouched_key_states
from importers.batches.staging.rows import KeptRows, Staging
from importers.batches.staging.upload import UploadStaging
from importers.mapping import Mapping
from importers.models import Absence, Batch, Outcome, SourceRow
from importers.problems import Problem


class Import(BatchKind):
    name = Batch.Kind.IMPORT
    label = pgettext_lazy("kind of batch", "import")
    takes_mapping_edits = True

    def stage(self, staging: Staging) -> None:
        UploadStaging(staging).run()
        if staging.batch.complete:
            for states in untouched_key_states(staging.batch, from_files=True):
                staging.writer.write([for_absence(before, Absence.SOURCE) for before in states])
        _restage_former_claimants(staging)


class Merge(Import):
    """The files' fields replace those of the kept rows, and the other fields stay."""

    name = Batch.Kind.MERGE
    label = pgettext_lazy("kind of batch", "update of some fields")


class Pictures(BatchKind):
    """Gives pictures and media that came without records to the records that name them."""

    name = Batch.Kind.PICTURES
    label = pgettext_lazy("kind of batch", "pictures sent later")
    compares_titles = False

    def stage(self, staging: Staging) -> None:
        upload, finder, mapper = staging.batch.upload, staging.kept_images, staging.mapper
        assert upload
        _require_file_names(mapper.mapping, delivery := Delivery.of(upload, mapper.mapping))
        for states in staging.other_keys(_("Finding the records that name the pictures")):
            ids = {row for each in states for row in (each.row, each.published_row) if row}
            rows = SourceRow.objects.filter(id__in=ids).prefetch_related("file")
            naming = {row.pk for row in rows if finder.names_any_of(upload, mapper, row)}
            KeptRows(staging, [s for s in states if {s.row, s.published_row} & naming]).stage()
        note_unused(staging, delivery)


class Harvest(Import):
    name = Batch.Kind.HARVEST
    label = pgettext_lazy("kind of batch", "harvest")
    # A record that is edited during the harvest comes twice.
    last_row_wins = True

    def stage(self, staging: Staging) -> None:
        doubts = staging.batch.request.get("doubts", [])
        staging.writer.note_file("", [Problem("doubtful-list", detail=doubt) for doubt in doubts])
        super().stage(staging)


def _require_file_names(mapping: Mapping, delivery: Delivery) -> None:
    """Refuses files that no record could take, since the mapping does not name their kind."""
    templates = mapping.record.templates()
    are_media = [path in delivery.media for path in delivery.attachments]
    if all(are_media) and "media" not in templates:
        message = _(
            "The mapping does not say what a record's sound, film or PDF is called, so no record "
            "can take these: %(files)s. Fill in “Sound, film or PDF” in the mapping first."
        )
        names = map(delivery.name_of, delivery.attachments[:10])
        raise Refused(message % {"files": ", ".join(names)})
    takes_media = any(are_media) and "media" in templates
    if not (takes_media or "image" in templates or mapping.file.passthrough):
        message = _(
            "The mapping does not say what a record's pictures are called, so no record can "
            "take these. Fill in “Image” in the mapping first."
        )
        raise Refused(message)


def _restage_former_claimants(staging: Staging) -> None:
    """Restages records that lose a file to a new key, as `A1*` loses `A12.jpg` to the key A12."""
    batch, finder = staging.batch, staging.delivered_images
    entries = batch.entries.filter(record__isnull=False)
    if not (finder.has_matched and entries.filter(previous=None).exists()):
        return
    others = Record.objects.public().filter(
        ~Q(pk__in=entries.values("record")), project=batch.project
    )
    files = others.values_list("key", "version__images", "version__extras__media")
    sharing = [
        key
        for key, images, media in files.iterator(CHUNK)
        if not finder.given.isdisjoint([*(images or ()), *(media or ())])
    ]
    for keys in bulk.chunks(sharing, CHUNK):
        states = list(key_states_of(batch.project, keys).values())
        again = filter(None, map(KeptRows(staging, states).from_published, states))
        KeptRows(staging, [e.before for e in again if e.outcome == Outcome.CHANGED]).stage()
