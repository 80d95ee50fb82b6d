"""Finds the delivered pictures and media that a row names."""

import posixpath
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from catalog.errors import Refused
from catalog.files import images
from catalog.files.media import names, store
from catalog.models import Project, Record
from importers.batches.staging.attachments import MEDIA, PICTURE, Attachment
from importers.batches.staging.claims import Claimants, RowClaim
from importers.batches.staging.picture_sources import PictureSources
from importers.batches.staging.wildcards import FileNames, natural_order
from importers.corrections.overlay import PICTURES
from importers.mapping.mapper import Mapped, Mapper
from importers.mapping.property_row import Finder
from importers.models import Batch, Entry, Upload
from importers.problems import Problem
from importers.rows.nodes import Node

_MOST_REMEMBERED = 1000


class ImageFinder:
    """Looks in pictures that came later, in a row's own upload, then in the project's earlier ones.

    So a corrected spreadsheet keeps its pictures without their being sent again.
    """

    def __init__(
        self, project: Project, source_folders: Sequence[Path] = (), staged: Batch | None = None
    ) -> None:
        """`source_folders` are the folders of files that were named singly on the command line."""
        self._project, self._sources = project, PictureSources(project, staged)
        self._source_folders = [folder.resolve() for folder in source_folders]
        self._claimants = Claimants(project)
        self._neighbours: dict[Path, FileNames] = {}
        self._examined: dict[tuple[Attachment, Path], str | Refused] = {}
        # The files that rows have been given, and with a code and a cause, unusable late ones.
        self.named: set[Path] = set()
        self.passed_over: dict[Path, tuple[str, str]] = {}
        # The kept names of those files, and whether any row has used a name with `*` in it.
        self.given: set[str] = set()
        self.has_matched = False

    def map(self, mapper: Mapper, row: Node, kind: str, upload: Upload, name: str) -> Mapped:
        """Maps a row of the upload's file `name`, with its images and media."""
        claim = self._claim(mapper, row, kind, upload)

        def find(wanted: Attachment, reference: str) -> str | Problem:
            path = self._locate(wanted, reference, upload, name, claim)
            if path is None:
                return Problem(wanted.not_found, detail=reference)
            self.named.add(path)
            kept = self._kept(wanted, path)
            if isinstance(kept, Refused):
                return Problem(wanted.unusable, detail=f"{reference}: {kept}")
            self.given.add(kept)
            if wanted is MEDIA:
                names.note(self._project, claim.key, kept, path.name)
            return kept

        def match(wanted: Attachment, pattern: str) -> list[str]:
            self.has_matched = True
            return self._matching(wanted, pattern, upload, name, claim)

        media = Finder(partial(find, MEDIA), partial(match, MEDIA), store.plays)
        mapped = mapper.map(row, kind, partial(find, PICTURE), partial(match, PICTURE), media)
        if not mapped.excluded_by and (
            added := [v for f, v in mapped.values.cells if f == PICTURES and v]
        ):
            self._add_pictures(mapped, added)
        if any(map(images.may_have_pages, mapped.content.images)):
            pages = (page for each in mapped.content.images for page in images.pages_of(each))
            mapped.content = replace(mapped.content, images=tuple(dict.fromkeys(pages)))
        return mapped

    def names_any_of(self, late: Upload, mapper: Mapper, row: Node, kind: str, name: str) -> bool:
        """Whether a row of the file `name` names one of these files. None is opened."""
        listing, found = self._sources.listing(late), []
        claim = self._claim(mapper, row, kind, late)

        def find(reference: str) -> Problem:
            found.append(listing.find(reference, name))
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

        mapper.map(row, kind, find, partial(match, PICTURE), Finder(find, partial(match, MEDIA)))
        return any(found)

    def _claim(self, mapper: Mapper, row: Node, kind: str, upload: Upload) -> RowClaim:
        return RowClaim(self._claimants, mapper, row, kind, partial(self._sources.arriving, upload))

    def _add_pictures(self, mapped: Mapped, references: list[str]) -> None:
        """Those that a librarian gave the record in its form, whatever the mapping says."""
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
        """The matches in the folder that the pattern names, beside a file that came singly."""
        within, name = posixpath.split(pattern.replace("\\", "/"))
        matches: list[str] = []
        for source_folder in self._source_folders:
            with suppress(OSError, RuntimeError):
                folder = (source_folder / within).resolve()
                if folder.is_relative_to(source_folder):
                    if folder not in self._neighbours:
                        self._neighbours[folder] = FileNames(x.name for x in folder.iterdir())
                    found = self._neighbours[folder].matching(name)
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
                found = self._fetch_neighbour(wanted, reference, upload)
            if not found or (
                source.is_undone and not self._was_published_with(wanted, found, claim.key)
            ):
                continue
            if not source.is_late or self._is_usable(wanted, found):
                return found
            unusable = unusable or found
        return unusable

    def _is_usable(self, wanted: Attachment, path: Path) -> bool:
        """A damaged file that comes later must not take the place of a sound one."""
        if isinstance(kept := self._kept(wanted, path), Refused):
            self.passed_over[path] = wanted.unusable, str(kept)
        return isinstance(kept, str)

    def _kept(self, wanted: Attachment, path: Path) -> str | Refused:
        """A file that many rows name is examined once."""
        if (wanted, path) not in self._examined:
            if len(self._examined) >= _MOST_REMEMBERED:
                self._examined.clear()
            try:
                self._examined[wanted, path] = wanted.keep(path)
            except Refused as refusal:
                self._examined[wanted, path] = Refused(str(refusal))
        return self._examined[wanted, path]

    def _was_published_with(self, wanted: Attachment, path: Path, key: str) -> bool:
        """An undone batch's file goes with it, but for a record that another batch gave it to."""
        entries = Entry.objects.filter(
            batch__in=Batch.objects.filter(project=self._project, state=Batch.State.PUBLISHED),
            record__in=Record.objects.filter(project=self._project, key=key),
            version__isnull=False,
        )
        latest = entries.order_by("batch__published_move").values_list(wanted.stored_in).last()
        return bool(latest and latest[0] and self._kept(wanted, path) in latest[0])

    def _fetch_neighbour(self, wanted: Attachment, reference: str, upload: Upload) -> Path | None:
        """Copies a file from beside the source file into the upload."""
        for folder in self._source_folders:
            try:
                path = (folder / reference.replace("\\", "/")).resolve()
                if not (path.is_relative_to(folder) and path.is_file()):
                    continue
            except (OSError, RuntimeError):
                continue
            if isinstance(self._kept(wanted, path), Refused):
                # Left where it is, or the next staging would read it as a file of records.
                return path
            copy = upload.path / path.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            return copy if copy.exists() else Path(shutil.copyfile(path, copy))
        return None


def _bare_name(pattern: str, key: str) -> str:
    """The pattern without its folders, if it has some and tells the record without them too."""
    within, name = posixpath.split(pattern.replace("\\", "/"))
    return name if within and key.casefold() in name.casefold() else ""


def _means_none(pattern: str) -> bool:
    """A bare star is a mark for "none", which must not give the record every picture there is."""
    return not pattern.strip("* ")
