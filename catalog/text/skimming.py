"""Passes over the parts of a long text that cannot hold a phrase, without folding them."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from catalog.text.folding import fold_character, foldable_characters
from catalog.text.tokens import PAUSE, Phrase


class Skimmer:
    """Looks for each of a phrase's characters in all its spellings, each place only once."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._next: dict[str, int] = {}

    def earliest_end(self, phrases: Iterable[Phrase], start: int) -> int:
        """No match from `start` on ends before this. The text's length if there can be none.

        `start` must not go back from one call to the next.
        """
        return min(self._all_met_by(phrase, start) for phrase in phrases)

    def _all_met_by(self, phrase: Phrase, start: int) -> int:
        place = start
        for character in set("".join(phrase.tokens)) - {PAUSE}:
            place = max(place, min(self._find(each, start) for each in _spellings(character)))
            if place == len(self._text):
                break
        return place

    def _find(self, character: str, start: int) -> int:
        if self._next.get(character, -1) < start:
            found = self._text.find(character, start)
            self._next[character] = found if found >= 0 else len(self._text)
        return self._next[character]


@cache
def _spellings(folded: str) -> frozenset[str]:
    # ガ may be written as カ and a voicing mark.
    base = unicodedata.normalize("NFD", folded)[0]
    return frozenset([folded, base, *_folding_to().get(folded, ()), *_folding_to().get(base, ())])


@cache
def _folding_to() -> dict[str, list[str]]:
    sources = defaultdict(list)
    for character in foldable_characters():
        for part in fold_character(character):
            sources[part].append(character)
    return dict(sources)
