"""The file that holds a document's text, from which one passage is read without the others.

It has the number of passages, where each one starts, and then a line of JSON for each.
"""

import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import accumulate
from pathlib import Path

import msgspec

_NUMBER = struct.Struct("<I")


class Passage(msgspec.Struct, array_like=True, frozen=True, omit_defaults=True, gc=False):
    """A page of a PDF, a cue of a timed transcript, or a paragraph of a plain one."""

    # A page's number, or the second at which a cue starts. A paragraph has 0.
    place: float
    # As it is searched, with wrapped lines joined.
    text: str
    # The second at which a cue ends.
    end: float = 0
    # A transcript's own lines, where they differ from `text`.
    lines: str = ""

    @property
    def as_written(self) -> str:
        return self.lines or self.text


_decode = msgspec.json.Decoder(Passage).decode


def write_passages(path: Path, passages: Iterable[Passage]) -> None:
    lines = [msgspec.json.encode(each) + b"\n" for each in passages]
    starts = list(accumulate(map(len, lines), initial=_NUMBER.size * (len(lines) + 1)))
    with path.open("wb") as file:
        file.writelines(map(_NUMBER.pack, [len(lines), *starts[:-1]]))
        file.writelines(lines)


def read_passages(path: Path, start: int = 0) -> Iterator[Passage]:
    """The passages from the one at `start` on. A lost or damaged file, which `verify` reports,
    gives what can be read.
    """
    with suppress(FileNotFoundError, struct.error, msgspec.DecodeError), path.open("rb") as file:
        if 0 <= start < _NUMBER.unpack(file.read(_NUMBER.size))[0]:
            file.seek(_NUMBER.size * (start + 1))
            file.seek(_NUMBER.unpack(file.read(_NUMBER.size))[0])
            yield from map(_decode, file)
