"""Finds the single keywords or names in a line that lists several."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# Anything longer is a sentence, and of no use in a facet.
MAX_KEYWORD_LENGTH = 100

_OPENING = "(（[［【〔《〈「『“{"
_CLOSING = ")）]］】〕》〉」』”}"
_BRACKET = re.compile(f"[{re.escape(_OPENING + _CLOSING)}]")
_ALWAYS = r"[、､;；，|｜\n]"
_BETWEEN_KEYWORDS = re.compile(rf"{_ALWAYS}|(?<!\d),|,(?!\d{{3}})")
# The comma in "Mackay, George Leslie, 1844-1901" is part of the name.
_BETWEEN_NAMES = re.compile(rf"{_ALWAYS}|(?<=[^\0-\u1fff]),(?! *\d)|,(?= *[^\0-\u1fff])")
_SEPARATOR = re.compile(f"({_ALWAYS})")
# 1868-1961, 1922-, b. 1900, ca. 717-ca. 762, 13th cent.
_DATES = (
    r" *(?:(?:[bd]|ca|fl)\. ?\d|(?:approximately|active) \d|\d{3,4}\??(?: B\.C\.)? ?[-–]"
    r"|-\d{4}|\d\d?(?:st|nd|rd|th) cent)"
)
_BEFORE_DATES = re.compile(f"[,，](?={_DATES})")
_LATIN = r"[^,\u2e80-\U0010ffff]"
_NAME = rf"(?:(?:de|du|van|von) |[ʻ']|al-)?[A-ZÀ-ÞĀ-ɏ]{_LATIN}{{0,60}}"
_NO_GIVEN_NAME = (
    r"(?:\w*(?:(?<=\w{3})(?<!Irv)ing|tion|ism|ure|ics|phy|ogy|tory|try|ware|ment|[b-dgkmprt]s)"
    r"|Art|Tea|Taiwan|Taipei|China|Japan|Korea)\W*$"
)
# Library headings, whose commas do not separate keywords.
_HEADING = re.compile(
    # Buddhism--Essence, genius, nature; Trials, litigation, etc.
    rf"^ *{_NAME}(?:,{_LATIN}{{1,60}}){{0,3}}(?:--.*|, etc\W*$)"
    # Scopes, John Thomas; Warfare, Conventional
    rf"|^ *{_NAME}, (?!{_NO_GIVEN_NAME}){_NAME}$"
    # Among other keywords, a name is recognised by its dates, its initials or its suffix.
    rf"|(?<![^,]) ?{_NAME}(?:, {_NAME}){{1,2}}?(?=,{_DATES})"
    rf"|(?<![^,]) ?{_NAME}, (?:(?:\w+ )?[A-Z]\.|(?:{_NAME}, )?(?:[JS]r|Inc|Ltd|II|III)\b)"
)
_TRIMMED = re.compile(r"[^\s。](?:.*[^\s。])?", re.DOTALL)


class KeywordPiece(NamedTuple):
    text: str
    is_keyword: bool


def keywords(element: str, value: str) -> list[str]:
    return [value[start:end] for start, end in _keyword_spans(element, value)]


def keyword_pieces(element: str, value: str) -> list[KeywordPiece]:
    """Cuts the whole value into keywords and the text between them.

    Each keyword finds the record in the facet that is named after the element.
    """
    pieces, done = [], 0
    for start, end in _keyword_spans(element, value):
        pieces += [KeywordPiece(value[done:start], False), KeywordPiece(value[start:end], True)]
        done = end
    pieces.append(KeywordPiece(value[done:], False))
    return [piece for piece in pieces if piece.text]


def _keyword_spans(element: str, value: str) -> Iterator[tuple[int, int]]:
    separator = _BETWEEN_NAMES if element == "creator" else _BETWEEN_KEYWORDS
    text = _without_asides(value)
    if "," in text or "，" in text:
        text = _BEFORE_DATES.sub(" ", text if element == "creator" else _without_headings(text))
    cuts = [found.start() for found in separator.finditer(text)]
    start = 0
    for end in [*cuts, len(value)]:
        found = _TRIMMED.search(value, start, end)
        if found and len(found[0]) <= MAX_KEYWORD_LENGTH and any(map(str.isalnum, found[0])):
            yield found.span()
        start = end + 1


def _without_headings(value: str) -> str:
    """Blanks the commas within library headings, so that they do not split keywords."""
    parts = _SEPARATOR.split(value)
    return "".join(_HEADING.sub(lambda found: found[0].replace(",", " "), each) for each in parts)


def _without_asides(value: str) -> str:
    """Blanks what is inside brackets. Any kind closes any other: cataloguers mix their widths."""
    opened: list[int] = []
    asides: list[tuple[int, int]] = []
    for bracket in _BRACKET.finditer(value):
        if bracket[0] in _OPENING:
            opened.append(bracket.end())
        elif opened:
            start = opened.pop()
            while asides and asides[-1][0] > start:
                asides.pop()
            asides.append((start, bracket.start()))
    parts, done = [], 0
    for start, end in asides:
        parts += [value[done:start], " " * (end - start)]
        done = end
    return "".join(parts) + value[done:]
