"""Finds the delivered files that a name with `*` in it stands for."""

import posixpath
import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase

from catalog.files.media.kinds import is_media_name
from catalog.records.references import is_picture_name
from importers.readers.files.gathering import is_litter

Parts = tuple[str, ...]


def folded(name: str) -> str:
    """As Windows and macOS compare names."""
    return unicodedata.normalize("NFC", name).casefold()


def fits(name: str, pattern: str) -> bool:
    """Only `*` is special."""
    return fnmatchcase(name, pattern.replace("[", "[[]").replace("?", "[?]"))


def path_parts(path: str) -> Parts:
    plain = folded(path).replace("\\", "/")
    return tuple(filter(None, posixpath.normpath(plain).split("/")))


def natural_order(name: str) -> list[str | tuple[int, str]]:
    """a.jpg comes before a_2.jpg, and that before a_10.jpg."""
    pieces = re.split(r"([0-9]+)", posixpath.splitext(name.casefold())[0])
    return [
        (len(piece.lstrip("0")), piece.lstrip("0")) if place % 2 else piece
        for place, piece in enumerate(pieces)
    ]


class FileNames:
    """Of pictures and media. Indexed by folder and by both ends, so that no row tries them all."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._paths = {
            path_parts(path): path
            for path in paths
            if (is_picture_name(path) or is_media_name(path))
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


def _starting(names: list[tuple[str, Parts]], start: str) -> tuple[list[tuple[str, Parts]], range]:
    return names, range(bisect_left(names, (start,)), bisect_left(names, (start + "\U0010ffff",)))
