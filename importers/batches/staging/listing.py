"""Finds a file of one upload by the name that a row gives it."""

import posixpath
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from importers.batches.staging.wildcards import FileNames, path_parts


def _shared_end(one: tuple[str, ...], other: tuple[str, ...]) -> int:
    pairs = zip(reversed(one), reversed(other), strict=False)
    return sum(1 for _pair in takewhile(lambda pair: pair[0] == pair[1], pairs))


class Listing:
    """An upload's files. A row's text is only ever looked up here, never opened as a path."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._by_name: dict[str, dict[tuple[str, ...], Path]] = defaultdict(dict)
        for path in folder.rglob("*"):
            if path.is_file():
                parts = path_parts(path.relative_to(folder).as_posix())
                self._by_name[parts[-1]][parts] = path

    @cached_property
    def names(self) -> FileNames:
        paths = (path for namesakes in self._by_name.values() for path in namesakes.values())
        return FileNames(path.relative_to(self._folder).as_posix() for path in paths)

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
        # A delivery that was flattened has its files beside the table, with no folders to compare.
        flat = path_parts(f"{posixpath.dirname(source_name)}/{wanted[-1]}")
        if len(namesakes) == 1 and flat in namesakes:
            return closest[0]
        # The same name in another folder may well be another object's picture.
        depth = len(closest[0].relative_to(self._folder).parts)
        return closest[0] if shared[closest[0]] >= min(2, len(wanted), depth) else None

    def matching_loosely(self, pattern: str, key: Callable[[], str]) -> list[str]:
        """Also pictures that came without the pattern's folder, if their names hold the key."""
        names = list(self.names.matching(pattern))
        within, name = posixpath.split(pattern.replace("\\", "/"))
        loose = list(self._loose_names.matching(name)) if within else []
        if loose and key().casefold() in name.casefold():
            names += [each if "*" in within else f"{within}/{each}" for each in loose]
        return names

    @cached_property
    def _loose_names(self) -> FileNames:
        return FileNames(path.name for path in self._folder.glob("*"))
