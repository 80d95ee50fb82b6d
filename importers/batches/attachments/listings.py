"""Lists an upload's files, and looks them up by name or by a pattern with `*` in it."""

import posixpath
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

from catalog.files.media.kinds import may_be_media
from catalog.files.media.names import folded
from catalog.records.references import is_picture_name
from importers.mapping import Mapping
from importers.models import Upload
from importers.projects.state import state_of
from importers.readers.files.gathering import is_litter
from importers.readers.files.sorting import natural_order, sorted_files

Parts = tuple[str, ...]


class Delivery(NamedTuple):
    """An upload's files in three lists: records, attachments (pictures and media), and others."""

    folder: Path
    records: list[Path]
    attachments: list[Path]
    others: list[Path]
    # Those of the attachments that are not pictures.
    media: frozenset[Path]

    @classmethod
    def of(cls, upload: Upload, mapping: Mapping | None = None) -> Self:
        """Sorts the files as the mapping would, or else the live one."""
        if not mapping and (live := state_of(upload.project).revision):
            mapping = live.mapping
        files = sorted_files(upload.path, mapping.read_options if mapping else None)
        attachments = sorted(files.images + files.media, key=lambda path: natural_order(str(path)))
        return cls(upload.path, files.records, attachments, files.others, frozenset(files.media))

    def name_of(self, path: Path) -> str:
        return "/".join(path.parts[len(self.folder.parts) :])


class FileNames:
    """The names of pictures and media, indexed by folder, prefix and suffix to match patterns."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._paths = {
            path_parts(path): path
            for path in paths
            if (is_picture_name(path) or may_be_media(path))
            and not any(map(is_litter, path.split("/")))
        }
        self._by_start = sorted((parts[-1], parts) for parts in self._paths)
        self._by_end = sorted((parts[-1][::-1], parts) for parts in self._paths)
        self._by_folder: dict[str, list[tuple[str, Parts]]] = defaultdict(list)
        for parts in self._paths:
            for folder in parts[:-1]:
                self._by_folder[folder].append((folder, parts))

    def matching(self, pattern: str) -> Iterator[str]:
        """The ends of the paths that match, with as many folders as the pattern has."""
        depth = len(path_parts(pattern))
        return ("/".join(path.split("/")[-depth:]) for path in self.whole_matches(pattern))

    def whole_matches(self, pattern: str) -> Iterator[str]:
        wanted = path_parts(pattern)
        for _name, parts in self._candidates(wanted) if wanted else ():
            end = parts[-len(wanted) :]
            if len(end) == len(wanted) and all(map(fits, end, wanted)):
                yield self._paths[parts]

    def _candidates(self, wanted: Parts) -> list[tuple[str, Parts]]:
        pieces = wanted[-1].split("*")
        choices = [_starting(self._by_start, pieces[0]), _starting(self._by_end, pieces[-1][::-1])]
        folders = (self._by_folder.get(each, []) for each in wanted[:-1] if "*" not in each)
        choices += [(listed, range(len(listed))) for listed in folders]
        listed, span = min(choices, key=lambda choice: len(choice[1]))
        return listed[span.start : span.stop]


class Listing:
    """An upload's files. A row's text is only ever looked up here, never opened as a path."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        files = (path for path in folder.rglob("*") if path.is_file())
        relative = (path.relative_to(folder).as_posix() for path in files)
        self.paths = {path_parts(path): path for path in relative}
        self._by_end: dict[Parts, list[Parts]] = defaultdict(list)
        for parts in self.paths:
            for start in range(len(parts)):
                self._by_end[parts[start:]].append(parts)

    @cached_property
    def names(self) -> FileNames:
        return FileNames(self.paths.values())

    def find(self, reference: str, source_name: str) -> Path | None:
        """The file that a row of the file `source_name` means by `reference`, if it is clear."""
        parts = self._closest(reference, source_name)
        return self._folder / self.paths[parts] if parts else None

    def _closest(self, reference: str, source_name: str) -> Parts | None:
        wanted = path_parts(reference)
        if wanted[-1:] not in self._by_end:
            return None
        if (beside := _beside(source_name, reference)) in self.paths:
            return beside
        # Paths may start anywhere, as D:\photos\1.jpg and box/photos/1.jpg do.
        shared = next(wanted[at:] for at in range(len(wanted)) if wanted[at:] in self._by_end)
        if len(self._by_end[shared]) != 1:
            return None
        (closest,) = self._by_end[shared]
        # A delivery that was flattened has its files beside the table, with no folders to compare.
        if closest == _beside(source_name, wanted[-1]):
            return closest
        # The same name in another folder may well be another object's picture.
        return closest if len(shared) >= min(2, len(wanted), len(closest)) else None

    def matching_loosely(self, pattern: str, keeps: Callable[[str, str], bool]) -> list[str]:
        """The pictures that came without the pattern's folder, named as if they were in it."""
        within, name = posixpath.split(pattern.replace("\\", "/"))
        loose = (each for each in self._loose_names.matching(name) if keeps(name, each))
        return [each if "*" in within else f"{within}/{each}" for each in loose]

    @cached_property
    def _loose_names(self) -> FileNames:
        return FileNames(path for path in self.paths.values() if "/" not in path)


class UploadIndex:
    """Tells which uploads may hold a file, so that no row has to search them all."""

    def __init__(self, listings: dict[int, Listing]) -> None:
        self._listings = listings
        self._by_end: dict[Parts, set[int]] = defaultdict(set)
        for pk, listing in listings.items():
            for parts in listing.paths:
                self._by_end[parts[-1:]].add(pk)
                self._by_end[_last_two(parts)].add(pk)

    def may_find(self, reference: str, source_name: str) -> set[int]:
        if not (wanted := path_parts(reference)):
            return set()
        near = (_beside(source_name, reference), _beside(source_name, wanted[-1]), wanted[-1:])
        ends = {wanted[-2:], *map(_last_two, near)}
        return {pk for end in ends for pk in self._by_end.get(end, ())}

    def may_match(self, *patterns: str) -> Iterator[int]:
        for pattern in patterns:
            yield from (int(path.partition("/")[0]) for path in self._names.whole_matches(pattern))

    @cached_property
    def _names(self) -> FileNames:
        listings = self._listings.items()
        return FileNames(f"{pk}/{path}" for pk, each in listings for path in each.paths.values())


def fits(name: str, pattern: str) -> bool:
    """Whether the name matches a pattern in which only `*` is special."""
    return fnmatchcase(name, pattern.replace("[", "[[]").replace("?", "[?]"))


def path_parts(path: str) -> Parts:
    plain = folded(path).replace("\\", "/")
    return tuple(filter(None, posixpath.normpath(plain).split("/")))


def _starting(names: list[tuple[str, Parts]], start: str) -> tuple[list[tuple[str, Parts]], range]:
    return names, range(bisect_left(names, (start,)), bisect_left(names, (start + "\U0010ffff",)))


def _beside(source_name: str, reference: str) -> Parts:
    return path_parts(f"{posixpath.dirname(source_name)}/{reference}")


def _last_two(parts: Parts) -> Parts:
    """A file's folder and name. The folder is empty for a file at the top."""
    return ("", *parts)[-2:]
