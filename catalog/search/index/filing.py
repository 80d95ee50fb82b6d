"""The keys that put titles in order of strokes and of 注音. Engines compare them as bytes.

Numbers come first, then Han characters, then Latin and other letters. A Han character is its place
in the order, written as three ASCII characters that fall between the digits and the letters.
"""

import re
from functools import cache

from catalog.text.filing_form import filing_form
from catalog.text.folding import CharacterTable
from catalog.text.han_orders import READ_OTHERWISE, reading_place, stroke_place

# Far more than a real title, and a bound on what a stray paragraph adds to the index.
_FILED_LENGTH = 400
_END = "!"
_BASE = 94
_LOWEST = ord("!")
_FIRST_OF_HAN = ord("A")
_WORD_READ_OTHERWISE = re.compile("|".join(READ_OTHERWISE))


def filing_keys(title: str, number: int) -> tuple[str, str]:
    """By strokes, and by reading. The number settles ties, which engines would settle apart."""
    form = filing_form(title[:_FILED_LENGTH])
    ending = _END + _written(number)
    as_read = _WORD_READ_OTHERWISE.sub(lambda word: _word_key(word[0]), form)
    return form.translate(_BY_STROKES) + ending, as_read.translate(_BY_READING) + ending


def _written(number: int) -> str:
    """Its length, then its digits in base 94."""
    digits = ""
    while number:
        number, digit = divmod(number, _BASE)
        digits = chr(_LOWEST + digit) + digits
    return f"{len(digits)}{digits}"


def _key(character: str, place: int | None) -> str:
    if place is None:
        return character
    first, rest = divmod(place, _BASE * _BASE)
    return chr(_FIRST_OF_HAN + first) + chr(_LOWEST + rest // _BASE) + chr(_LOWEST + rest % _BASE)


@cache
def _word_key(word: str) -> str:
    special, reading = READ_OTHERWISE[word]
    return word.replace(special, _key(special, reading_place(special, reading)))


_BY_STROKES = CharacterTable(lambda character: _key(character, stroke_place(character)))
_BY_READING = CharacterTable(lambda character: _key(character, reading_place(character)))
