"""The vocabulary that comes with unioncat, from the files in `terms/`.

A line is a group: `蘇軾 | 蘇東坡 > 東坡`. What follows the `>` is searched for, but does not
lead back. A file's name starts with the kind of its terms.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple, cast

from catalog.search.vocabulary.entries import Entry, Kind, merged, term_key
from catalog.text.spellings.mandarin import Sounds, readings_of

_FOLDER = Path(__file__).with_name("terms")


class Group(NamedTuple):
    kind: Kind
    terms: tuple[str, ...]
    narrower: tuple[str, ...]


def groups() -> Iterator[Group]:
    for path in sorted(_FOLDER.glob("*.txt")):
        kind = cast(Kind, path.stem.partition("-")[0])
        for line in path.read_text("utf-8").splitlines():
            if line.strip() and not line.startswith("#"):
                same, _mark, narrower = line.partition(" > ")
                yield Group(kind, _terms(same), _terms(narrower))


@cache
def entries() -> dict[str, Entry]:
    """By term key."""
    found: dict[str, Entry] = {}
    for kind, terms, narrower in groups():
        for term in terms:
            entry = Entry(kind, tuple(each for each in terms if each != term), narrower)
            key = term_key(term)
            found[key] = merged(found[key], entry) if key in found else entry
    return found


@cache
def terms_by_sound() -> dict[Sounds, list[str]]:
    found = defaultdict(list)
    for term in dict.fromkeys(term for group in groups() for term in group.terms):
        if len(term) > 1 and not term.isascii():
            for sounds in readings_of(term_key(term)):
                found[sounds].append(term)
    return dict(found)


def _terms(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split("|"))))
