"""Reads what was typed. Nothing is a syntax error: what makes no sense is passed over."""

import re
from dataclasses import dataclass

from catalog.text import Phrase, tokens_of
from catalog.text.tokens import is_word

_QUOTES = '"＂“”'
_PIECE = re.compile(rf"([-－−]?)(?:[{_QUOTES}]([^{_QUOTES}]*)[{_QUOTES}]?|([^\s{_QUOTES}]+))")
_STARS = "*＊"


@dataclass(frozen=True, slots=True)
class Term:
    phrase: Phrase
    negated: bool
    # Quoted or starred, so that no close match will do.
    strict: bool


# All groups must hold, and a group holds if any of its terms does.
Groups = tuple[tuple[Term, ...], ...]


def parse(text: str, element: str = "") -> Groups:
    """Space is AND, and OR binds more tightly: `a b OR c` is `a AND (b OR c)`."""
    pieces = list(_PIECE.finditer(text))
    groups: list[list[Term]] = []
    joined = negated = False
    for piece in pieces:
        minus, quoted, bare = piece.groups()
        is_last = piece is pieces[-1]
        if piece[0] in ("OR", "AND") and groups and not is_last:
            joined = piece[0] == "OR"
        elif piece[0] == "NOT" and not is_last:
            negated = True
        elif phrase := _phrase(bare if quoted is None else quoted, element):
            term = Term(phrase, negated or bool(minus), not bare or phrase.match == "prefix")
            if joined:
                groups[-1].append(term)
            else:
                groups.append([term])
            joined = negated = False
    return tuple(dict.fromkeys(map(tuple, groups)))


def asks_for_everything(text: str) -> bool:
    return not text.strip(_STARS + " ")


def unquoted(text: str) -> str:
    return text.strip(_QUOTES)


def _phrase(text: str, element: str) -> Phrase | None:
    if not (tokens := tokens_of(text)):
        return None
    starred = text.endswith(tuple(_STARS)) and text.rstrip(_STARS)[-1].isalnum()
    return Phrase(tokens, "prefix" if starred and is_word(tokens[-1]) else "exact", element, text)
