"""What a vocabulary knows of one term."""

from typing import Literal, NamedTuple

from catalog.text.tokens import PAUSE, tokens_of

# "name" is one of a person's names in a site's authority file; "" is any other term of a site's.
Kind = Literal["person", "place", "material", "object", "topic", "name", ""]


class Entry(NamedTuple):
    kind: Kind
    # Terms that mean the same, as written, the most usual first.
    equivalents: tuple[str, ...]
    # Terms that are searched for too, but do not lead back. `銅+鏡` needs both words.
    narrower: tuple[str, ...] = ()


def term_key(term: str) -> str:
    """What a term's spellings have in common: folded, with no spaces or punctuation."""
    return "".join(token for token in tokens_of(term) if token != PAUSE)


def merged(first: Entry, second: Entry) -> Entry:
    """For a term that stands in two groups."""
    return Entry(
        first.kind or second.kind,
        tuple(dict.fromkeys(first.equivalents + second.equivalents)),
        tuple(dict.fromkeys(first.narrower + second.narrower)),
    )
