"""Says in which of a project's uploads a row's pictures are looked for, and in what order."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from catalog.models import Project, Record
from importers.batches.staging.listing import Listing, UploadIndex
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
        self._listings: dict[int, Listing] = {}
        self._last_merged: tuple[tuple[int, str], list[PictureSource]] | None = None

    def listing(self, upload: Upload) -> Listing:
        if upload.pk not in self._listings:
            self._listings[upload.pk] = Listing(upload.path)
        return self._listings[upload.pk]

    def arriving(self, upload: Upload) -> list[Upload]:
        """Of a row's upload and the staged one, those whose keys the project may not have yet."""
        both = {upload, self._staged.upload if self._staged else None}
        return [each for each in both if each and each.pk not in self._uploads]

    def of_row(
        self,
        upload: Upload,
        name: str,
        key: Callable[[], str],
        worth_asking: Callable[[UploadIndex, str], Iterable[int]],
    ) -> Iterator[PictureSource]:
        """The row's own uploads come before other earlier ones, but after newer late pictures.

        `worth_asking` picks among the others, given the file whose folder a name starts from.
        """
        own = [PictureSource(upload, name)]
        if upload.pk in self._merged_uploads:
            asked = upload.pk, key()
            if not (self._last_merged and self._last_merged[0] == asked):
                self._last_merged = asked, self._merged_into(upload, key())
            own += self._last_merged[1]
        oldest, home = own[-1].upload.pk, own[-1].beside
        newer = {pk for pk in worth_asking(self._late_index, home) if pk > oldest}
        late = [self._uploads[pk]._replace(beside=home) for pk in newer]
        yield from sorted([*own, *late], key=lambda each: -each.upload.pk)
        earlier = {pk for pk in worth_asking(self._whole_index, home) if pk < upload.pk} - newer
        yield from (self._uploads[pk]._replace(beside=home) for pk in sorted(earlier, reverse=True))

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
            if earlier := self._uploads.get(pk):
                found.append(PictureSource(earlier.upload, name))
            if pk not in self._merged_uploads:
                break
        return found

    @cached_property
    def _merged_uploads(self) -> set[int]:
        merges = Batch.objects.filter(project=self._project, kind=MERGE_KIND)
        return set(merges.values_list("upload", flat=True))

    @cached_property
    def _late_index(self) -> UploadIndex:
        late = (each.upload for each in self._uploads.values() if each.is_late)
        return UploadIndex({each.pk: self.listing(each) for each in late})

    @cached_property
    def _whole_index(self) -> UploadIndex:
        return UploadIndex({pk: self.listing(each.upload) for pk, each in self._uploads.items()})

    @cached_property
    def _uploads(self) -> dict[int, PictureSource]:
        """Those that were ever published, and pictures that are being staged."""
        batches = Batch.objects.filter(project=self._project, published_move__isnull=False)
        batches = batches.exclude(kind__in=_OF_ONE_RECORD)
        if self._staged:
            batches = batches.exclude(pk=self._staged.request.get("undoes", 0))
        live = set(batches.filter(state=Batch.State.PUBLISHED).values_list("upload", flat=True))
        late = set(batches.filter(kind=PICTURES_KIND).values_list("upload", flat=True))
        found = {
            upload.pk: PictureSource(upload, "", upload.pk in late, upload.pk not in live)
            for upload in Upload.objects.filter(batches__in=batches).distinct()
        }
        if (staged := self._staged) and staged.kind == PICTURES_KIND and staged.upload:
            found[staged.upload.pk] = PictureSource(staged.upload, "", is_late=True)
        return found
