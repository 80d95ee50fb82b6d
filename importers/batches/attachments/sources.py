"""Decides which of a project's uploads a row's files may come from, and in what order."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from django.db.models import QuerySet

from catalog.content import SEARCHED
from catalog.files.media.kinds import is_transcript_name, kind_of, suffix_of
from catalog.models import Project
from importers.batches.attachments.listings import Listing, UploadIndex
from importers.mapping import Mapping
from importers.models import Batch, Entry, Problem, Upload
from importers.projects.state import published_batches, state_of

# The kind of batch that brings out the text of files that are already kept.
READS_DOCUMENTS = "documents"
# The uploads of these kinds of batch hold pictures for one record alone.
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
        self.listing = cache(lambda upload: Listing(upload.path))
        # A row asks once for each file that it names.
        self._last_merged_into = lru_cache(maxsize=1)(self._merged_into)

    def history_of(self, key: str) -> QuerySet[Entry]:
        """The key's entries in published batches, newest first."""
        entries = Entry.objects.filter(
            batch__in=published_batches(self._project),
            record__in=self._project.records.filter(key=key),
        )
        return entries.order_by("-batch__published_move")

    def once_public(self, key: str, extra: str) -> set[str]:
        """The files that one of `extras` has named in the key's batches, but one being undone."""
        undone = self._staged.request.get("undoes", 0) if self._staged else 0
        entries = self.history_of(key).exclude(batch=undone).filter(stands=True)
        stored = entries.values_list("version__extras", flat=True)
        return {name for extras in stored if extras for name in extras.get(extra, ())}

    @cached_property
    def passed_over_texts(self) -> set[Path]:
        """The files with a transcript's ending that a published batch has said are not read."""
        said = Problem.objects.filter(
            batch__in=published_batches(self._project), code="file-passed-over"
        )
        return {
            self._uploads[pk].upload.path / name
            for pk, name in said.values_list("batch__upload", "file_name").iterator()
            if pk in self._uploads and is_transcript_name(name)
        }

    def holds_back(self, path: Path, kept: str, key: str, mapping: Mapping) -> bool:
        """Whether a transcript that was passed over, or the text of a public PDF, must wait.

        It waits for a batch that delivers it again or asks for it, so that no other shows it.
        """
        staged = self._staged
        if staged and (staged.kind == READS_DOCUMENTS or self._is_delivered_now(path)):
            return False
        if kind_of(kept) == "transcript":
            return (
                path in self.passed_over_texts
                and not self._newly_takes(mapping, suffix_of(path.name))
                and kept not in self.once_public(key, "media")
            )
        return (
            kind_of(kept) == "document"
            and bool(self._live and self._live.project.search_documents)
            and kept not in self.once_public(key, SEARCHED)
            and kept in self.once_public(key, "media")
        )

    def _is_delivered_now(self, path: Path) -> bool:
        upload = self._staged and self._staged.upload
        return bool(upload and path.is_relative_to(upload.path))

    def _newly_takes(self, mapping: Mapping, suffix: str) -> bool:
        """Whether the mapping, unlike the live one, names media at all, or files of this kind."""
        old, new = (
            {(rule.template or "")[-3:].lower() for rule in rules if rule.element == "media"}
            for rules in (self._live.record.rules if self._live else (), mapping.record.rules)
        )
        return not old or suffix in new - old

    @cached_property
    def _live(self) -> Mapping | None:
        revision = state_of(self._project).revision
        return revision.mapping if revision else None

    def arriving(self, upload: Upload) -> list[Upload]:
        """The row's upload and the staged one, if unpublished, since they may have new keys."""
        both = {upload, self._staged.upload if self._staged else None}
        return [each for each in both if each and each.pk not in self._uploads]

    def of_row(
        self,
        upload: Upload,
        name: str,
        key: Callable[[], str],
        candidates: Callable[[UploadIndex, str], Iterable[int]],
    ) -> Iterator[PictureSource]:
        """Where to look for a row's files: its uploads and later pictures, then older uploads.

        `candidates` picks the other uploads that may have the file, given a source's `beside`.
        """
        own = [PictureSource(upload, name)]
        if upload.pk in self._merged_uploads:
            own += self._last_merged_into(upload, key())
        oldest, home = own[-1].upload.pk, own[-1].beside
        newer = {pk for pk in candidates(self._late_index, home) if pk > oldest}
        late = [self._uploads[pk]._replace(beside=home) for pk in newer]
        yield from sorted([*own, *late], key=lambda each: -each.upload.pk)
        earlier = {pk for pk in candidates(self._whole_index, home) if pk < upload.pk} - newer
        yield from (self._uploads[pk]._replace(beside=home) for pk in sorted(earlier, reverse=True))

    def _merged_into(self, upload: Upload, key: str) -> list[PictureSource]:
        """The files behind a merged row, back to the one that brought it whole."""
        entries = self.history_of(key).filter(stands=True, row__isnull=False)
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
        merges = Batch.objects.filter(project=self._project, kind=Batch.Kind.MERGE)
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
        """The uploads that were ever published, and the staged one if it is late pictures."""
        batches = Batch.objects.filter(project=self._project, published_move__isnull=False)
        batches = batches.exclude(kind__in=_OF_ONE_RECORD)
        if self._staged:
            batches = batches.exclude(pk=self._staged.request.get("undoes", 0))
        live = set(batches.filter(state=Batch.State.PUBLISHED).values_list("upload", flat=True))
        late = set(batches.filter(kind=Batch.Kind.PICTURES).values_list("upload", flat=True))
        found = {
            upload.pk: PictureSource(upload, "", upload.pk in late, upload.pk not in live)
            for upload in Upload.objects.filter(batches__in=batches).distinct()
        }
        if (staged := self._staged) and staged.kind == Batch.Kind.PICTURES and staged.upload:
            found[staged.upload.pk] = PictureSource(staged.upload, "", is_late=True)
        return found
