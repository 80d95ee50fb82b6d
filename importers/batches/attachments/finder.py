"""Maps a row together with the delivered pictures and media that it names."""

import posixpath
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from catalog.content import SEARCHED
from catalog.errors import Refused
from catalog.files import images
from catalog.files.media import names, store
from catalog.files.media.kinds import is_transcript_name, kind_of, may_be_media, suffix_of
from catalog.models import Project
from catalog.records.references import is_picture_name
from importers.batches.attachments.claims import Claimants, RowClaim
from importers.batches.attachments.listings import FileNames
from importers.batches.attachments.sources import PictureSources
from importers.batches.attachments.texts import WAITS, TextReader, keep_media
from importers.corrections.overlay import PICTURES
from importers.mapping.mapper import Mapped, Mapper
from importers.mapping.property_row import Finder
from importers.models import Batch, SourceFile, SourceRow, Upload
from importers.problems import Problem
from importers.readers.files.sorting import has_fields, is_readme, natural_order
from importers.rows.nodes import Node


class Attachment(NamedTuple):
    """One of the two kinds of delivered file that a row can name."""

    # Stores a file and gives its kept name, or refuses it.
    keep: Callable[[Path], str]
    # Whether a name with `*` in it may stand for this one.
    is_named: Callable[[str], bool]
    # Where a version lists the kept names, as a lookup from an entry.
    stored_in: str
    # The codes of its warnings.
    not_found: str
    unusable: str


PICTURE = Attachment(
    images.keep, is_picture_name, "version__images", "image-not-found", "bad-image"
)
MEDIA = Attachment(
    keep_media, may_be_media, "version__extras__media", "media-not-found", "bad-media"
)


class ImageFinder:
    """Looks for a row's files in later pictures, its own upload, then the project's earlier ones.

    So a corrected spreadsheet keeps its pictures without their being sent again.
    """

    def __init__(
        self,
        project: Project,
        source_folders: Sequence[Path] = (),
        staged: Batch | None = None,
        *,
        is_unseen: bool = False,
    ) -> None:
        """`source_folders` are the folders of files that were named singly on the command line.

        What `is_unseen` goes public without a preview, so it brings out no text anew.
        """
        self._is_unseen, self._texts = is_unseen, TextReader()
        self._has_fields = lru_cache(maxsize=1000)(_has_fields)
        self._project, self._sources = project, PictureSources(project, staged)
        self._source_folders = [folder.resolve() for folder in source_folders]
        self._claimants = Claimants(project)
        self._names_in = cache(lambda folder: FileNames(each.name for each in folder.iterdir()))
        # A file that many rows name is examined once.
        self._kept = lru_cache(maxsize=1000)(_keep)
        # The files that rows have named, and the unusable late ones with a code and a cause.
        self.named: set[Path] = set()
        self.passed_over: dict[Path, tuple[str, str]] = {}
        # The kept names of those files, and whether any row has used a name with `*` in it.
        self.given: set[str] = set()
        self.has_matched = False

    def map_from(self, mapper: Mapper, row: Node, file: SourceFile) -> Mapped:
        """Maps a row of a file that a batch has read."""
        assert file.batch.upload
        return self.map(mapper, row, file.format, file.batch.upload, file.name)

    def leaves_a_transcript(self, mapper: Mapper, source: SourceRow) -> bool:
        """Whether a kept row names a transcript that waits. No other file is opened."""
        file = source.file
        assert file.batch.upload
        mapped = self.map(
            mapper, source.tree, file.format, file.batch.upload, file.name, is_transcript_name
        )
        return any(each.code == WAITS for each in mapped.problems)

    def map(
        self,
        mapper: Mapper,
        row: Node,
        kind: str,
        upload: Upload,
        name: str,
        is_sought: Callable[[str], bool] = lambda _reference: True,
    ) -> Mapped:
        """Maps a row of the upload's file `name`, with its images and media."""
        claim, delivered = self._claim(mapper, row, kind, upload), dict[str, str]()
        waiting: set[str] = set()

        def find(wanted: Attachment, reference: str) -> str | Problem:
            path = is_sought(reference) and self._locate(wanted, reference, upload, name, claim)
            if not path or self._has_fields(path, mapper):
                return Problem(wanted.not_found, detail=reference)
            self.named.add(path)
            kept = self._kept(wanted, path)
            if isinstance(kept, Refused):
                return Problem(wanted.unusable, detail=f"{reference}: {kept}")
            if self._is_unseen and self._is_a_new_transcript(kept, claim.key):
                return Problem(wanted.not_found, detail=reference)
            if wanted is MEDIA and self._sources.holds_back(path, kept, claim.key, mapper.mapping):
                if kind_of(kept) == "transcript":
                    return Problem(WAITS, detail=path.name)
                waiting.add(kept)
            self.given.add(kept)
            if wanted is MEDIA:
                delivered.setdefault(kept, path.name)
                names.note(self._project, claim.key, kept, path.name)
            return kept

        match = partial(self._meant, upload=upload, name=name, claim=claim)
        media = Finder(partial(find, MEDIA), partial(match, MEDIA), _is_shown)
        pictures = Finder(partial(find, PICTURE), partial(match, PICTURE))
        mapped = mapper.map(row, kind, pictures, media)
        if delivered:
            only = self._sources.once_public(claim.key, SEARCHED) if self._is_unseen else None
            self._texts.add_texts(mapped, mapper, delivered, waiting, only)
        if not mapped.excluded_by and (
            added := [v for f, v in mapped.values.cells if f == PICTURES and v]
        ):
            self._add_pictures(mapped, added)
        _open_pages(mapped)
        return mapped

    def names_any_of(self, late: Upload, mapper: Mapper, source: SourceRow) -> bool:
        """Whether a kept row names a file of the late upload. No file is opened."""
        listing, found = self._sources.listing(late), []
        row, kind = source.tree, source.file.format
        claim = self._claim(mapper, row, kind, late)

        def find(reference: str) -> Problem:
            found.append(listing.find(reference, source.file.name))
            return Problem("image-not-found")

        def match(wanted: Attachment, pattern: str) -> list[str]:
            if _means_none(pattern):
                return []
            matches = list(listing.names.matching(pattern))
            if _bare_name(pattern, claim.key):
                matches += listing.matching_loosely(pattern, claim.keeps)
            return [
                each for each in matches if wanted.is_named(each) and claim.keeps(pattern, each)
            ]

        mapper.map(row, kind, *(Finder(find, partial(match, each)) for each in (PICTURE, MEDIA)))
        return any(found)

    def _is_a_new_transcript(self, kept: str, key: str) -> bool:
        return kind_of(kept) == "transcript" and kept not in self._sources.once_public(key, "media")

    def _meant(
        self, wanted: Attachment, pattern: str, upload: Upload, name: str, claim: RowClaim
    ) -> list[str]:
        """The names that a pattern with `*` in it stands for."""
        self.has_matched = True
        locate = partial(self._locate, wanted, upload=upload, source_name=name, claim=claim)
        return [
            each
            for each in self._matching(wanted, pattern, upload, name, claim)
            if suffix_of(each) != "txt" or self._is_meant(locate(each), pattern, claim.mapper)
        ]

    def _is_meant(self, path: Path | None, pattern: str, mapper: Mapper) -> bool:
        """Whether a .txt that a `*` matches is a transcript.

        One that a batch has said it would not read needs a pattern with its ending.
        """
        if not path or is_readme(path.name) or self._has_fields(path, mapper):
            return False
        return suffix_of(pattern) == "txt" or path not in self._sources.passed_over_texts

    def _claim(self, mapper: Mapper, row: Node, kind: str, upload: Upload) -> RowClaim:
        return RowClaim(self._claimants, mapper, row, kind, partial(self._sources.arriving, upload))

    def _add_pictures(self, mapped: Mapped, references: list[str]) -> None:
        """Adds the pictures that a librarian uploaded in the form, whatever the mapping says."""
        kept = []
        for folder, _slash, name in (each.partition("/") for each in references):
            upload = Upload.objects.filter(project=self._project, folder=folder).first()
            try:
                if path := upload and self._sources.listing(upload).find(name, ""):
                    kept.append(images.keep(path))
                else:
                    mapped.problems.append(Problem("image-not-found", detail=name))
            except Refused as refusal:
                mapped.problems.append(Problem("bad-image", detail=f"{name}: {refusal}"))
        if kept:
            mapped.problems[:] = [each for each in mapped.problems if each.code != "no-image"]
            every = tuple(dict.fromkeys([*mapped.content.images, *kept]))
            mapped.content = replace(mapped.content, images=every)

    def _matching(
        self,
        wanted: Attachment,
        pattern: str,
        upload: Upload,
        source_name: str,
        claim: RowClaim,
    ) -> list[str]:
        if _means_none(pattern):
            return []
        bare = _bare_name(pattern, claim.key)
        found = set(filter(wanted.is_named, self._beside(pattern)))
        for source in self._sources.of_row(
            upload, source_name, lambda: claim.key, lambda index, _: index.may_match(pattern, bare)
        ):
            listing = self._sources.listing(source.upload)
            matches = list(listing.names.matching(pattern))
            if source.is_late and bare:
                matches += listing.matching_loosely(pattern, claim.keeps)
            found.update(
                name
                for name in filter(wanted.is_named, matches)
                if not source.is_undone or self._locate(wanted, name, upload, source_name, claim)
            )
        own = (name for name in sorted(found) if claim.keeps(pattern, name))
        return sorted(own, key=natural_order)

    def _beside(self, pattern: str) -> list[str]:
        """The files that match the pattern, next to a source file named on the command line."""
        within, name = posixpath.split(pattern.replace("\\", "/"))
        matches: list[str] = []
        for source_folder in self._source_folders:
            with suppress(OSError, RuntimeError):
                folder = (source_folder / within).resolve()
                if folder.is_relative_to(source_folder):
                    found = self._names_in(folder).matching(name)
                    matches += [posixpath.join(within, each) for each in found]
        return matches

    def _locate(
        self,
        wanted: Attachment,
        reference: str,
        upload: Upload,
        source_name: str,
        claim: RowClaim,
    ) -> Path | None:
        unusable = None
        for source in self._sources.of_row(
            upload,
            source_name,
            lambda: claim.key,
            lambda index, home: index.may_find(reference, home),
        ):
            found = self._sources.listing(source.upload).find(reference, source.beside)
            if not found and source.upload.pk == upload.pk:
                found = self._fetch_neighbour(wanted, reference, upload, claim.mapper)
            if not found or (
                source.is_undone and not self._was_published_with(wanted, found, claim.key)
            ):
                continue
            if not source.is_late or self._is_usable(wanted, found):
                return found
            unusable = unusable or found
        return unusable

    def _is_usable(self, wanted: Attachment, path: Path) -> bool:
        """Whether a late file can be kept. A damaged one must not replace a good one."""
        if isinstance(kept := self._kept(wanted, path), Refused):
            self.passed_over[path] = wanted.unusable, str(kept)
        return isinstance(kept, str)

    def _was_published_with(self, wanted: Attachment, path: Path, key: str) -> bool:
        """Whether another batch gave the record this file, which an undone batch delivered."""
        entries = self._sources.history_of(key).filter(version__isnull=False)
        latest = entries.values_list(wanted.stored_in).first()
        return bool(latest and latest[0] and self._kept(wanted, path) in latest[0])

    def _fetch_neighbour(
        self, wanted: Attachment, reference: str, upload: Upload, mapper: Mapper
    ) -> Path | None:
        """Copies a file from beside the source file into the upload."""
        for folder in self._source_folders:
            try:
                path = (folder / reference.replace("\\", "/")).resolve()
                if not (path.is_relative_to(folder) and path.is_file()):
                    continue
            except (OSError, RuntimeError):
                continue
            if self._has_fields(path, mapper) or isinstance(self._kept(wanted, path), Refused):
                # Left where it is, or the next staging would read it as a file of records.
                return path
            copy = upload.path / path.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            return copy if copy.exists() else Path(shutil.copyfile(path, copy))
        return None


def map_row(mapper: Mapper, row: SourceRow, finder: ImageFinder | None = None) -> Mapped:
    return (finder or ImageFinder(row.file.batch.project)).map_from(mapper, row.tree, row.file)


def _keep(wanted: Attachment, path: Path) -> str | Refused:
    try:
        return wanted.keep(path)
    except Refused as refusal:
        # A new one, so that the cache holds no traceback.
        return Refused(str(refusal))


def _open_pages(mapped: Mapped) -> None:
    """Puts its pages in the place of a picture that has several."""
    if any(map(images.may_have_pages, mapped.content.images)):
        pages = (page for each in mapped.content.images for page in images.pages_of(each))
        mapped.content = replace(mapped.content, images=tuple(dict.fromkeys(pages)))


def _has_fields(path: Path, mapper: Mapper) -> bool:
    return suffix_of(path.name) == "txt" and has_fields(path, mapper.mapping.read_options)


def _is_shown(kept: str) -> bool:
    return kind_of(kept) == "transcript" or store.plays(kept)


def _bare_name(pattern: str, key: str) -> str:
    """The pattern without its folders, if it has some and still holds the key without them."""
    within, name = posixpath.split(pattern.replace("\\", "/"))
    return name if within and key.casefold() in name.casefold() else ""


def _means_none(pattern: str) -> bool:
    """A bare star is a mark for "none", which must not give the record every picture there is."""
    return not pattern.strip("* ")
