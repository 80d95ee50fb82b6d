"""The vocabulary that comes with unioncat, from the files in `terms/` and those of people.

A line is a group: `蘇軾 | 蘇東坡 > 東坡`. What follows the `>` is searched for, but does not
lead back. A file's name starts with the kind of its terms. A work's line may end with its maker:
`蘭亭序 | 蘭亭集序 @ 王羲之`.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, cast

from catalog.derived.people import known
from catalog.text.readings import Sounds, readings_of
from catalog.text.tokens import PAUSE, tokens_of

# "name" is one of a person's names in a site's authority file; "" is any other term of a site's.
Kind = Literal["person", "place", "material", "object", "topic", "work", "name", ""]

_FOLDER = Path(__file__).with_name("terms")
_ABROAD = ("place-china.txt", "place-world.txt")


class Entry(NamedTuple):
    """What a vocabulary knows of one term."""

    kind: Kind
    # Terms that mean the same, as written, the most usual first.
    equivalents: tuple[str, ...]
    # Terms that are searched for too, but do not lead back. `銅+鏡` needs both words.
    narrower: tuple[str, ...] = ()
    # Who made the original of a work.
    maker: str = ""


class Group(NamedTuple):
    """One line of the vocabulary."""

    kind: Kind
    terms: tuple[str, ...]
    narrower: tuple[str, ...]
    maker: str


def term_key(term: str) -> str:
    """What a term's spellings have in common: folded, with no spaces or punctuation."""
    return "".join(token for token in tokens_of(term) if token != PAUSE)


def merged(first: Entry, second: Entry) -> Entry:
    """One entry for a term that stands in two groups."""
    return Entry(
        first.kind or second.kind,
        tuple(dict.fromkeys(first.equivalents + second.equivalents)),
        tuple(dict.fromkeys(first.narrower + second.narrower)),
        first.maker or second.maker,
    )


def groups() -> Iterator[Group]:
    paths = [*_FOLDER.glob("*.txt"), *known.TERMS.glob("*.txt")]
    for path in sorted(paths, key=lambda each: each.name):
        yield from _groups_in(path)


def _groups_in(path: Path) -> Iterator[Group]:
    kind = cast(Kind, path.stem.partition("-")[0])
    for line in path.read_text("utf-8").splitlines():
        if line.strip() and not line.startswith("#"):
            terms, _mark, maker = line.partition(" @ ")
            same, _mark, narrower = terms.partition(" > ")
            yield Group(kind, _terms(same), _terms(narrower), maker.strip())


@cache
def entries() -> dict[str, Entry]:
    """The entry of every shipped term, by its key."""
    found: dict[str, Entry] = {}
    for kind, terms, narrower, maker in groups():
        for term in terms:
            entry = Entry(kind, tuple(each for each in terms if each != term), narrower, maker)
            key = term_key(term)
            found[key] = merged(found[key], entry) if key in found else entry
    return found


@cache
def places_abroad() -> dict[str, str]:
    """The usual name of each place outside Taiwan, by the key of each of its names."""
    found = (group for name in _ABROAD for group in _groups_in(_FOLDER / name))
    return {term_key(term): group.terms[0] for group in found for term in group.terms}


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
