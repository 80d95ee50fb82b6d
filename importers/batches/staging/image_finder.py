"""Finds the delivered image that a row names."""

import posixpath
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from catalog.errors import Refused
from catalog.models import Project, Record
from catalog.records import images
from importers.batches.staging.listing import Listing
from importers.batches.staging.picture_sources import PictureSource, PictureSources
from importers.batches.staging.wildcards import PictureNames, natural_order
from importers.corrections.overlay import PICTURES
from importers.mapping.mapper import Mapped, Mapper
from importers.mapping.row_values import Cells
from importers.models import Batch, Entry, Upload
from importers.problems import Problem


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
        self._listings: dict[int, Listing] = {}
        self._neighbours: dict[Path, PictureNames] = {}
        self._last_asked: tuple[tuple[int, str, str], list[PictureSource]] | None = None
        # The files that rows have been given, and with the cause, late ones that are unusable.
        self.named: set[Path] = set()
        self.passed_over: dict[Path, str] = {}

    def map(self, mapper: Mapper, cells: Cells, kind: str, upload: Upload, name: str) -> Mapped:
        """Maps a row of the upload's file `name`, with its images."""

        def find(reference: str) -> str | Problem:
            path = self._locate(reference, upload, name, lambda: mapper.key_of(cells, kind))
            if path is None:
                return Problem("image-not-found", detail=reference)
            self.named.add(path)
            try:
                return images.keep(path)
            except Refused as refusal:
                return Problem("bad-image", detail=f"{reference}: {refusal}")

        def match(pattern: str) -> list[str]:
            return self._matching(pattern, upload, name, lambda: mapper.key_of(cells, kind))

        mapped = mapper.map(cells, kind, find, match)
        if not mapped.excluded_by and (added := [v for f, v in cells if f == PICTURES and v]):
            self._add_pictures(mapped, added)
        return mapped

    def names_any_of(
        self, late: Upload, mapper: Mapper, cells: Cells, kind: str, name: str
    ) -> bool:
        """Whether a row of the file `name` names one of these pictures. No picture is opened."""
        listing, found = self._listing(late), []

        def find(reference: str) -> Problem:
            found.append(listing.find(reference, name))
            return Problem("image-not-found")

        def match(pattern: str) -> list[str]:
            if _means_none(pattern):
                return []
            return listing.matching_loosely(pattern, lambda: mapper.key_of(cells, kind))

        mapper.map(cells, kind, find, match)
        return any(found)

    def _add_pictures(self, mapped: Mapped, references: list[str]) -> None:
        """Those that a librarian gave the record in its form, whatever the mapping says."""
        kept = []
        for folder, _slash, name in (each.partition("/") for each in references):
            upload = Upload.objects.filter(project=self._project, folder=folder).first()
            try:
                if path := upload and self._listing(upload).find(name, ""):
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
        self, pattern: str, upload: Upload, source_name: str, key: Callable[[], str]
    ) -> list[str]:
        if _means_none(pattern):
            return []
        names = self._beside(pattern)
        for source in self._sources_of(upload, source_name, key):
            listing = self._listing(source.upload)
            names += [
                name
                for name in (
                    listing.matching_loosely(pattern, key)
                    if source.is_late
                    else listing.pictures.matching(pattern)
                )
                if not source.is_undone or self._locate(name, upload, source_name, key)
            ]
        return sorted(sorted(set(names)), key=natural_order)

    def _beside(self, pattern: str) -> list[str]:
        """The matches in the folder that the pattern names, beside a file that came singly."""
        within, name = posixpath.split(pattern.replace("\\", "/"))
        names: list[str] = []
        for source_folder in self._source_folders:
            with suppress(OSError, RuntimeError):
                folder = (source_folder / within).resolve()
                if folder.is_relative_to(source_folder):
                    if folder not in self._neighbours:
                        self._neighbours[folder] = PictureNames(x.name for x in folder.iterdir())
                    found = self._neighbours[folder].matching(name)
                    names += [posixpath.join(within, each) for each in found]
        return names

    def _locate(
        self, reference: str, upload: Upload, source_name: str, key: Callable[[], str]
    ) -> Path | None:
        unusable = None
        for source in self._sources_of(upload, source_name, key):
            found = self._listing(source.upload).find(reference, source.beside)
            if not found and source.upload.pk == upload.pk:
                found = self._fetch_neighbour(reference, upload)
            if not found or (source.is_undone and not self._was_published_with(found, key())):
                continue
            if not source.is_late or self._is_usable(found):
                return found
            unusable = unusable or found
        return unusable

    def _sources_of(self, upload: Upload, name: str, key: Callable[[], str]) -> list[PictureSource]:
        asked = (upload.pk, name, key() if self._sources.is_merged(upload) else "")
        if not (self._last_asked and self._last_asked[0] == asked):
            self._last_asked = asked, self._sources.of_row(upload, name, asked[2])
        return self._last_asked[1]

    def _is_usable(self, path: Path) -> bool:
        """A damaged picture that comes later must not take the place of a sound one."""
        if path not in self.named and path not in self.passed_over:
            try:
                images.keep(path)
            except Refused as refusal:
                self.passed_over[path] = str(refusal)
        return path not in self.passed_over

    def _was_published_with(self, path: Path, key: str) -> bool:
        """An undone batch's image goes with it, but for a record that another batch gave it to."""
        entries = Entry.objects.filter(
            batch__in=Batch.objects.filter(project=self._project, state=Batch.State.PUBLISHED),
            record__in=Record.objects.filter(project=self._project, key=key),
            version__isnull=False,
        )
        latest = entries.order_by("batch__published_move").values_list("version__images").last()
        with suppress(Refused):
            return bool(latest and images.keep(path) in latest[0])
        return False

    def _fetch_neighbour(self, reference: str, upload: Upload) -> Path | None:
        """Copies an image from beside the source file into the upload."""
        for folder in self._source_folders:
            try:
                path = (folder / reference.replace("\\", "/")).resolve()
                if not (path.is_relative_to(folder) and path.is_file()):
                    continue
            except (OSError, RuntimeError):
                continue
            try:
                images.keep(path)
            except Refused:
                # Left where it is, or the next staging would read it as a file of records.
                return path
            copy = upload.path / path.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            return Path(shutil.copyfile(path, copy))
        return None

    def _listing(self, upload: Upload) -> Listing:
        if upload.pk not in self._listings:
            self._listings[upload.pk] = Listing(upload.path)
        return self._listings[upload.pk]


def _means_none(pattern: str) -> bool:
    """A bare star is a mark for "none", which must not give the record every picture there is."""
    return not pattern.strip("* ")
