"""Reads a term as an accession number, typed with other punctuation or without its zeros."""

import re

from catalog.search.index.loose_forms import IDENTIFIERS, identifier_tokens
from catalog.search.query.broad import meanings as points
from catalog.search.query.broad.meanings import Fact, Meaning
from catalog.search.query.clauses import DisMax, PhraseQuery
from catalog.text import Phrase, tokens_of
from catalog.text.tokens import PAUSE

_ENDS_IN_A_NUMBER = re.compile(r"\d[a-z]{0,2}$", re.IGNORECASE)
# Fewer would stand for too many.
_LONG_START = re.compile(r"\d{3}$")
# Fewer zeros would make another number of the same series.
_SUFFIXES = range(4, 10)


def meanings(text: str) -> list[Meaning]:
    """None unless it ends in a number that something comes before."""
    loose = identifier_tokens(text)
    if not any(map(str.isdigit, loose[1:])) or not _ENDS_IN_A_NUMBER.search(text):
        return []
    whole = PhraseQuery((IDENTIFIERS,), loose)
    marks = (Phrase(loose, "loose", "identifier"),)
    found: list[Meaning] = [Fact(whole, points.TITLE * points.RESPELT, marks)]
    if _LONG_START.search(text):
        # The number may run on into a suffix of zeros: 故扇985 for 故扇00098500000.
        *head, number = loose
        padded = (PhraseQuery((IDENTIFIERS,), (*head, number + "0" * n)) for n in _SUFFIXES)
        found.append(Fact(DisMax(tuple(padded)), points.TITLE * points.EQUIVALENT))
        # 故銅0023 is also the start of 故銅002378.
        tokens = tuple(token for token in tokens_of(text) if token != PAUSE)
        start = PhraseQuery(("identifier",), tokens, prefix=True)
        # Zeros that were typed say where the digits stand.
        is_padded = re.search(r"(?<!\d)0\d*$", text) is not None
        worth = points.TITLE * (points.PARTS if is_padded else points.NARROWER)
        found.append(Fact(start, worth, (Phrase(tokens, "prefix", "identifier"),)))
    return found
