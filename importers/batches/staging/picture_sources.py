"""Says in which of a project's uploads a row's pictures are looked for, and in what order."""

from functools import cached_property
from typing import NamedTuple

from catalog.models import Project, Record
from importers.models import Batch, Entry, Upload

# The names of two kinds of batch.
PICTURES_KIND, MERGE_KIND = "pictures", "merge"
# Their uploads hold pictures for one record alone.
_OF_ONE_RECORD = ("correct", "add")


class PictureSource(NamedTuple):
    upload: Upload
    # The file of records whose folder a name starts from.
    beside: str
    # Whether it is pictures that came without records.
    is_late: bool = False
    is_undone: bool = False


class PictureSources:
    def __init__(self, project: Project, staged: Batch | None) -> None:
        self._project, self._staged = project, staged

    def is_merged(self, upload: Upload) -> bool:
        return upload.pk in self._merged_uploads

    def of_row(self, upload: Upload, name: str, key: str) -> list[PictureSource]:
        """The row's own uploads come before other earlier ones, but after newer late pictures.

        The key is needed only for a row that was merged.
        """
        own = [PictureSource(upload, name), *(self._merged_into(upload, key) if key else ())]
        oldest, home = own[-1].upload.pk, own[-1].beside
        others = [each._replace(beside=home) for each in self._uploads]
        newer = [each for each in others if each.is_late and each.upload.pk > oldest]
        earlier = [each for each in others if each.upload.pk < upload.pk and each not in newer]
        return sorted([*own, *newer], key=lambda each: -each.upload.pk) + earlier

    def _merged_into(self, upload: Upload, key: str) -> list[PictureSource]:
        """The files behind a merged row, back to the one that brought it whole."""
        entries = Entry.objects.filter(
            batch__in=Batch.objects.filter(project=self._project, state=Batch.State.PUBLISHED),
            record__in=Record.objects.filter(project=self._project, key=key),
            stands=True,
            row__isnull=False,
        ).order_by("-batch__published_move")
        files = list(
            dict.fromkeys(entries.values_list("row__file__batch__upload", "row__file__name"))
        )
        uploads = [pk for pk, _name in files]
        found = []
        for pk, name in files[uploads.index(upload.pk) + 1 if upload.pk in uploads else 0 :]:
            if earlier := self._by_id.get(pk):
                found.append(PictureSource(earlier, name))
            if pk not in self._merged_uploads:
                break
        return found

    @cached_property
    def _merged_uploads(self) -> set[int]:
        merges = Batch.objects.filter(project=self._project, kind=MERGE_KIND)
        return set(merges.values_list("upload", flat=True))

    @cached_property
    def _by_id(self) -> dict[int, Upload]:
        return {each.upload.pk: each.upload for each in self._uploads}

    @cached_property
    def _uploads(self) -> list[PictureSource]:
        """Those that were ever published, and pictures that are being staged. Newest first."""
        batches = Batch.objects.filter(project=self._project, published_move__isnull=False)
        batches = batches.exclude(kind__in=_OF_ONE_RECORD)
        live = set(batches.filter(state=Batch.State.PUBLISHED).values_list("upload", flat=True))
        late = set(batches.filter(kind=PICTURES_KIND).values_list("upload", flat=True))
        found = {
            upload.pk: PictureSource(upload, "", upload.pk in late, upload.pk not in live)
            for upload in Upload.objects.filter(batches__in=batches).distinct()
        }
        if (staged := self._staged) and staged.kind == PICTURES_KIND and staged.upload:
            found[staged.upload.pk] = PictureSource(staged.upload, "", is_late=True)
        return [found[pk] for pk in sorted(found, reverse=True)]
