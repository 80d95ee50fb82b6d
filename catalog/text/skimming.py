"""Passes over the parts of a long text that cannot hold a phrase, without folding them.

It looks for the phrase's first letters in all their spellings. That finds every match, and few
other places.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache

from catalog.text.folding import fold_character, foldable_characters
from catalog.text.tokens import Phrase

# In characters: the most spaces and punctuation between two letters of a match.
LONGEST_GAP = 100
_LETTERS_SOUGHT = 12


class Skimmer:
    def __init__(self, text: str, phrases: Iterable[Phrase]) -> None:
        self._text = text
        patterns = (self._pattern_for(phrase) for phrase in phrases)
        # Where each was last found, so that it reads the text only once.
        self._places = {pattern: -1 for pattern in patterns if pattern}

    def next_place(self, start: int) -> int | None:
        """Where a match may have its first letter. `start` must not go back between calls."""
        for pattern, place in list(self._places.items()):
            if place >= start:
                continue
            if found := pattern.search(self._text, start):
                self._places[pattern] = found.start()
            else:
                del self._places[pattern]
        return min(self._places.values(), default=None)

    def _pattern_for(self, phrase: Phrase) -> re.Pattern[str] | None:
        characters = "".join(phrase.tokens)
        letters = _letters(characters)[:_LETTERS_SOUGHT] or characters[0]
        # Only those that the text has, since a set of rare characters is slow to match.
        spellings = tuple(
            "".join(each for each in _spellings(letter) if each in self._text) for letter in letters
        )
        return _pattern(spellings) if all(spellings) else None


@lru_cache(maxsize=1024)
def _pattern(spellings: tuple[str, ...]) -> re.Pattern[str]:
    rest = ""
    for place, characters in reversed(list(enumerate(spellings))):
        # Ⅷ may stand for any of the letters that follow, so it is enough by itself.
        several = "".join(each for each in characters if len(_letters(fold_character(each))) > 1)
        rest = f"(?:(?<=[{re.escape(several)}])|{rest})" if several else rest
        letter = re.escape(characters)
        gap = rf"(?:[^\w{letter}]|[{_false_letters()}]){{0,{LONGEST_GAP}}}+" if place else ""
        rest = f"{gap}[{letter}]{rest}"
    return re.compile(rest)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


@cache
def _false_letters() -> str:
    """Those that `\\w` matches, and that fold to no letter or digit."""
    letters = _letters("".join(foldable_characters()))
    return "_" + "".join(each for each in letters if not _letters(fold_character(each)))


@cache
def _spellings(folded: str) -> list[str]:
    # ガ may be written as カ and a voicing mark.
    base = unicodedata.normalize("NFD", folded)[0]
    return sorted({folded, base, *_folding_to().get(folded, ()), *_folding_to().get(base, ())})


@cache
def _folding_to() -> dict[str, list[str]]:
    sources = defaultdict(list)
    for character in foldable_characters():
        for part in fold_character(character):
            sources[part].append(character)
    return dict(sources)
