"""Finds a file of one upload by the name that a row gives it, and the uploads that may have it."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

from importers.batches.staging.wildcards import FileNames, Parts, path_parts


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
    """Says which of many uploads are worth asking, so that no row tries them all."""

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


def _beside(source_name: str, reference: str) -> Parts:
    return path_parts(f"{posixpath.dirname(source_name)}/{reference}")


def _last_two(parts: Parts) -> Parts:
    """With an empty folder for a file that is in none."""
    return ("", *parts)[-2:]
