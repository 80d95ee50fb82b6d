"""Marks what a query matched, in the spelling that was catalogued."""

from bisect import bisect_right
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from catalog.text.folding import with_kana_composed
from catalog.text.skimming import LONGEST_GAP, Skimmer
from catalog.text.tokens import OUTLINES, Phrase, outline_pattern

ELLIPSIS = "…"

# In characters.
_WINDOW = 1000
_LONGEST_MARK = 300

_Span = tuple[int, int]


class Piece(NamedTuple):
    """Plain text, still to be escaped."""

    text: str
    marked: bool


def marked(text: str, phrases: Iterable[Phrase]) -> list[Piece]:
    """The whole text, cut where matches start and end."""
    return _pieces(text, _spans(text, list(phrases)), 0, len(text))


def has_match(text: str, phrases: Iterable[Phrase]) -> bool:
    return bool(_first_spans(text, list(phrases), 0))


def phrases_in(text: str, phrases: Collection[Phrase]) -> list[Phrase]:
    """Those that match."""
    if not phrases:
        return []
    if len(text) > _WINDOW:
        return [phrase for phrase in phrases if has_match(text, [phrase])]
    _composed, outline = _short_outline(text)
    return [each for each in _likely(outline, phrases) if outline_pattern(each).search(outline)]


def snippet(text: str, phrases: Iterable[Phrase], length: int = 90) -> list[Piece]:
    """About `length` characters around the first match, or from the start if there is none."""
    spans = _first_spans(text, list(phrases), length)
    first, last = spans[0] if spans else (0, 0)
    start = max(0, min(first - length // 4, len(text) - length))
    # Matches that follow each other are one span, which may be as long as the text.
    end = min(len(text), max(start + length, min(last, first + _LONGEST_MARK)))
    cut = [Piece(ELLIPSIS, marked=False)]
    return cut * (start > 0) + _pieces(text, spans, start, end) + cut * (end < len(text))


def _first_spans(text: str, phrases: list[Phrase], length: int) -> list[_Span]:
    """The first match, and at least those within `length` of it. Folds little else of the text."""
    if len(text) <= _WINDOW or not phrases:
        return _spans(text, phrases)
    # A match is longer than its tokens by the spaces and punctuation between them.
    reach = LONGEST_GAP + 4 * max(len("".join(phrase.tokens)) for phrase in phrases)
    skimmer, start = Skimmer(text, phrases), 0
    while (place := skimmer.next_place(start)) is not None:
        # Symbols may come before a match's first letter.
        start, stop = max(0, place - reach), place + _WINDOW
        # The margins keep a word that a window cuts from being taken for a whole one.
        left = max(0, start - LONGEST_GAP)
        found = _spans(text[left : stop + length + reach + _LONGEST_MARK], phrases)
        spans = [(left + first, left + last) for first, last in found if left + first >= start]
        if spans and spans[0][0] < stop:
            return spans
        start = stop
    return []


def _outline(text: str) -> tuple[str, str]:
    """The text with its kana composed, and the outline of that."""
    composed = with_kana_composed(text)
    return composed, composed.translate(OUTLINES)


# A card reads its lines several times, and dates and keywords repeat from card to card.
_short_outline = lru_cache(maxsize=512)(_outline)


def _likely(outline: str, phrases: Iterable[Phrase]) -> list[Phrase]:
    """A broad search has dozens of phrases. Most are not in the text, and need no pattern."""
    return [each for each in phrases if each.tokens[0] in outline or each.match == "loose"]


def _spans(text: str, phrases: Collection[Phrase]) -> list[_Span]:
    if not phrases:
        return []
    composed, outline = _short_outline(text) if len(text) <= _WINDOW else _outline(text)
    patterns = map(outline_pattern, _likely(outline, phrases))
    found = sorted(match.span() for pattern in patterns for match in pattern.finditer(outline))
    if not found:
        return []
    outlines = list(map(OUTLINES.__getitem__, map(ord, composed)))
    ends = list(accumulate(map(len, outlines)))
    spans: list[_Span] = []
    for first, last in found:
        start, end = bisect_right(ends, first), bisect_right(ends, last - 1) + 1
        # A combining accent belongs to the letter before it.
        while end < len(text) and not outlines[end]:
            end += 1
        if spans and start <= spans[-1][1]:
            start, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((start, end))
    return spans


def _pieces(text: str, spans: list[_Span], start: int, end: int) -> list[Piece]:
    pieces = []
    for first, last in spans:
        if first >= end:
            break
        pieces += [Piece(text[start:first], False), Piece(text[first : min(last, end)], True)]
        start = last
    pieces.append(Piece(text[start:end], False))
    return [piece for piece in pieces if piece.text]
