"""Batches that bring files: whole rows, some of their fields, pictures, or a harvest's pages."""

from django.utils.translation import pgettext_lazy

from importers.batches.kinds.base import BatchKind
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.from_pictures import stage_pictures
from importers.batches.staging.from_upload import UploadStaging
from importers.batches.staging.key_states import untouched_key_states
from importers.batches.staging.outclaimed import stage_outclaimed
from importers.batches.staging.picture_sources import MERGE_KIND, PICTURES_KIND
from importers.models import Absence
from importers.problems import Problem


class Import(BatchKind):
    name = "import"
    label = pgettext_lazy("kind of batch", "import")
    takes_mapping_edits = True
    # Whether a machine sent the files, so that nobody can mend them or needs notes about them.
    is_fetched = False

    def stage(self, staging: Staging) -> None:
        UploadStaging(staging, is_fetched=self.is_fetched).run()
        if staging.batch.complete:
            for states in untouched_key_states(staging.batch, from_files=True):
                gone = [outcomes.for_absence(before, Absence.SOURCE) for before in states]
                staging.writer.write(gone)
        stage_outclaimed(staging)


class Merge(BatchKind):
    """The files' fields replace those of the kept rows, and the other fields stay."""

    name = MERGE_KIND
    label = pgettext_lazy("kind of batch", "update of some fields")
    takes_mapping_edits = True

    def stage(self, staging: Staging) -> None:
        UploadStaging(staging, is_fetched=False, merges=True).run()
        stage_outclaimed(staging)


class Pictures(BatchKind):
    name = PICTURES_KIND
    label = pgettext_lazy("kind of batch", "pictures sent later")
    compares_titles = False

    def stage(self, staging: Staging) -> None:
        stage_pictures(staging)


class Harvest(Import):
    name = "harvest"
    label = pgettext_lazy("kind of batch", "harvest")
    is_fetched = True
    # A record that is edited during the harvest comes twice.
    last_row_wins = True

    def stage(self, staging: Staging) -> None:
        doubts = staging.batch.request.get("doubts", [])
        staging.writer.note_file("", [Problem("doubtful-list", detail=doubt) for doubt in doubts])
        super().stage(staging)
