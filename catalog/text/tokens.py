"""Cuts folded text into tokens: one for each Han character or kana, one for each Latin word."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from catalog.text.folding import BOPOMOFO_TONES, CharacterTable, searched_character, spelt_out
from catalog.text.standard_numbers import forms_of

# Punctuation between two Han characters. Beside a Latin word it only ends the word.
PAUSE = "_"
# Stands between lines. No text gives this token, so no phrase runs from one line to the next.
LINE_END = "/"

# Scripts that put spaces between their words. In the others each character is a token.
_SPACED_SCRIPT = re.compile("[\0-\u0dff\u10a0-\u10ff\u1d00-\u1fff\u2c60-\u2c7f\ua720-\ua7ff]")


def _is_word_character(character: str) -> bool:
    return (
        _SPACED_SCRIPT.match(character) is not None
        and unicodedata.category(character)[0] in "LMN"
        and character not in BOPOMOFO_TONES
    )


def _outline(folded: str) -> str:
    """A character's form for matching: a one-character token between tabs, punctuation as a bar."""
    category = unicodedata.category(folded)
    if folded.isspace() or category == "Cc":
        return " "
    if _is_word_character(folded):
        return folded
    if category[0] == "P" or (category in ("Sm", "Sc", "Sk") and folded not in BOPOMOFO_TONES):
        return "|"
    return f"\t{folded}\t"


OUTLINES = CharacterTable(lambda character: "".join(map(_outline, searched_character(character))))

# Opens with a character set, not the look-behind, which lets `re` skip ahead several times faster.
_PAUSE = re.compile(r"[ |](?<=\t.)(?:(?<=\|)| *\|)[ |]*(?=\t)")


def token_text(text: str) -> str:
    """The tokens with white space between them, as the engines take them."""
    outline = spelt_out(text).translate(OUTLINES)
    return _PAUSE.sub(PAUSE, outline).replace("|", " ") if "|" in outline else outline


def tokens_of(text: str) -> tuple[str, ...]:
    return tuple(token_text(text).split())


def is_word(token: str) -> bool:
    return _is_word_character(token[0])


@dataclass(frozen=True, slots=True)
class Phrase:
    """Tokens that must follow each other within one line."""

    tokens: tuple[str, ...]
    # The last word may be only the start of a word; or a lone word may be one letter out.
    # A loose one allows for tone digits, apostrophes and leading zeros.
    # A number is an ISBN or ISSN, in any of its forms.
    match: Literal["exact", "prefix", "fuzzy", "loose", "number"] = "exact"
    # Empty for any element.
    element: str = ""
    # As typed, so that this spelling can rank above its variants.
    spelling: str = ""


@lru_cache(maxsize=512)
def outline_pattern(phrase: Phrase) -> re.Pattern[str]:
    """Finds the phrase in text translated by OUTLINES."""
    if phrase.match == "number":
        forms = "|".join("[ |]{0,3}".join(form) for form in forms_of(phrase.spelling))
        return re.compile(f"(?<![0-9])(?:{forms})(?![0-9])")
    if phrase.match == "loose":
        words = r"[\t |]*".join(map(_loose_pattern, phrase.tokens))
        return re.compile(rf"(?<![a-z]){words}" + "(?![a-z])" * phrase.tokens[-1].isalpha())
    ending = r"[^\t |]*" if phrase.match == "prefix" else r"(?![^\t |])"
    return re.compile("".join(_pattern_parts(phrase.tokens)) + ending)


def _pattern_parts(tokens: tuple[str, ...]) -> Iterator[str]:
    # The look-behind comes second, which lets `re` skip ahead to the token.
    yield rf"{re.escape(tokens[0])}(?<![^\t |].{{{len(tokens[0])}}})"
    for before, token in pairwise(tokens):
        if token == PAUSE:
            yield r"[\t ]*\|"
        elif before == PAUSE or is_word(before) or is_word(token):
            yield r"[\t |]+" + re.escape(token)
        else:
            yield r"[\t ]+" + re.escape(token)


def _loose_pattern(token: str) -> str:
    if token.isdigit():
        return rf"0*{token}(?![0-9])"
    return "[|ʻʼʽʾʿ]?".join(map(re.escape, token)) + "(?:[1-9](?![0-9]))?" * (len(token) > 1)
