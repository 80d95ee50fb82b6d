"""Finds the delivered image that a row names."""

import posixpath
import shutil
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from catalog.errors import Refused
from catalog.models import Project, Record
from catalog.records import images
from importers.batches.staging.wildcards import PictureNames, natural_order, path_parts
from importers.corrections.overlay import PICTURES
from importers.mapping.mapper import Mapped, Mapper
from importers.mapping.row_values import Cells
from importers.models import Batch, Entry, Upload
from importers.problems import Problem


def _shared_end(one: tuple[str, ...], other: tuple[str, ...]) -> int:
    pairs = zip(reversed(one), reversed(other), strict=False)
    return sum(1 for _pair in takewhile(lambda pair: pair[0] == pair[1], pairs))


class _Listing:
    """An upload's files. A row's text is only ever looked up here, never opened as a path."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._by_name: dict[str, dict[tuple[str, ...], Path]] = defaultdict(dict)
        for path in folder.rglob("*"):
            if path.is_file():
                parts = path_parts(path.relative_to(folder).as_posix())
                self._by_name[parts[-1]][parts] = path

    @cached_property
    def pictures(self) -> PictureNames:
        paths = (path for namesakes in self._by_name.values() for path in namesakes.values())
        return PictureNames(path.relative_to(self._folder).as_posix() for path in paths)

    def find(self, reference: str, source_name: str) -> Path | None:
        wanted = path_parts(reference)
        namesakes = self._by_name.get(wanted[-1], {}) if wanted else {}
        if beside := namesakes.get(path_parts(f"{posixpath.dirname(source_name)}/{reference}")):
            return beside
        # Paths may start anywhere, as D:\photos\1.jpg and box/photos/1.jpg do.
        shared = {path: _shared_end(parts, wanted) for parts, path in namesakes.items()}
        closest = [path for path, length in shared.items() if length == max(shared.values())]
        if len(closest) != 1:
            return None
        # The same name in another folder may well be another object's picture.
        depth = len(closest[0].relative_to(self._folder).parts)
        return closest[0] if shared[closest[0]] >= min(2, len(wanted), depth) else None


class ImageFinder:
    """Looks in a row's own upload, then in the project's earlier ones.

    So a corrected spreadsheet keeps its pictures without their being sent again.
    """

    def __init__(self, project: Project, source_folders: Sequence[Path] = ()) -> None:
        """`source_folders` are the folders of files that were named singly on the command line."""
        self._project = project
        self._source_folders = [folder.resolve() for folder in source_folders]
        self._listings: dict[int, _Listing] = {}
        self._neighbours: dict[Path, PictureNames] = {}

    def map(self, mapper: Mapper, cells: Cells, kind: str, upload: Upload, name: str) -> Mapped:
        """Maps a row of the upload's file `name`, with its images."""

        def find(reference: str) -> str | Problem:
            path = self._locate(reference, upload, name, lambda: mapper.key_of(cells, kind))
            if path is None:
                return Problem("image-not-found", detail=reference)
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
        if not pattern.strip("* "):
            # A mark for "none", which must not give the record every picture there is.
            return []
        names = [*self._listing(upload).pictures.matching(pattern), *self._beside(pattern)]
        for earlier, is_undone in self._published_uploads.items():
            if earlier.pk < upload.pk:
                names += [
                    name
                    for name in self._listing(earlier).pictures.matching(pattern)
                    if not is_undone or self._locate(name, upload, source_name, key)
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
        found = self._listing(upload).find(reference, source_name)
        found = found or self._fetch_neighbour(reference, upload)
        for earlier, is_undone in self._published_uploads.items():
            if not found and earlier.pk < upload.pk:
                found = self._listing(earlier).find(reference, source_name)
                if found and is_undone and not self._was_published_with(found, key()):
                    found = None
        return found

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

    @cached_property
    def _published_uploads(self) -> dict[Upload, bool]:
        """Newest first, with whether each has been undone."""
        batches = Batch.objects.filter(project=self._project, published_move__isnull=False)
        uploads = Upload.objects.filter(batches__in=batches).distinct().order_by("-id")
        live = set(batches.filter(state=Batch.State.PUBLISHED).values_list("upload", flat=True))
        return {upload: upload.pk not in live for upload in uploads}

    def _listing(self, upload: Upload) -> _Listing:
        if upload.pk not in self._listings:
            self._listings[upload.pk] = _Listing(upload.path)
        return self._listings[upload.pk]
