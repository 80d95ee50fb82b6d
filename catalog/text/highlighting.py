"""Marks what a query matched, in the spelling that was catalogued."""

import re
import unicodedata
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from catalog.text.folding import REPEATING_MARKS, foldable_characters, searched_character, spelt_out
from catalog.text.standard_numbers import forms_of
from catalog.text.tokens import OUTLINES, Phrase, is_word, outline_pattern

ELLIPSIS = "…"

# In characters: a longer text is skimmed and folded a window at a time.
_WINDOW = 1000
_LONGEST_MARK = 300

_Span = tuple[int, int]

# In characters: the most spaces and punctuation between two letters of a match.
_LONGEST_GAP = 100
_LETTERS_SOUGHT = 12
# Each further letter makes a pattern slower to compile.
_LETTERS_SOUGHT_IN_DOCUMENTS = 2
# How many places in a stretch of a document are tried for a phrase.
_MOST_TRIED = 1000
# A letter that stands at a cut, so that a word which was cut is not taken for a whole one.
_CUT = "þ"
_RARE_RUN = re.compile("([^\0-\uffff])[^\0-\uffff]{2,}([^\0-\uffff])")
_IN_A_WORD = re.compile("(?<=[A-Za-z0-9])[A-Za-z0-9]")


class Piece(NamedTuple):
    """A stretch of plain text, still to be escaped, and whether it is a match."""

    text: str
    marked: bool


def marked(text: str, phrases: Iterable[Phrase]) -> list[Piece]:
    """The whole text, cut where matches start and end."""
    return _pieces(text, _spans(text, list(phrases)), 0, len(text))


def has_match(text: str, phrases: Iterable[Phrase]) -> bool:
    return bool(_first_spans(text, list(phrases), 0))


def phrases_in(text: str, phrases: Collection[Phrase]) -> list[Phrase]:
    """The phrases that match somewhere in the text."""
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


class Finder:
    """Finds one phrase in documents, and folds only the few characters where it may be."""

    def __init__(self, phrase: Phrase) -> None:
        self.phrase, characters = phrase, "".join(phrase.tokens)
        self._is_word = is_word(phrase.tokens[0])
        sought = _LETTERS_SOUGHT_IN_DOCUMENTS + self._is_word
        letters = _letters(characters)[:sought] or characters[0]
        self._skim = _pattern(tuple("".join(_spellings(each)) for each in letters)).search
        # Symbols may come before a match's first letter.
        self._before = characters.index(letters[0]) + 2
        self._after = 2 if letters == characters else 2 * len(characters) + _LONGEST_GAP // 2

    def first(self, text: str, start: int, stop: int) -> int | None:
        """Where the first match that starts in this stretch has its first letter."""
        for _tried in range(_MOST_TRIED):
            found = self._skim(text, start, stop + 2 * _LONGEST_GAP)
            if not found or (place := found.start()) >= stop:
                break
            start = place + 1
            if self._is_word and _IN_A_WORD.match(text, place):
                continue
            left = max(0, place - self._before)
            window, outline = _outline(_cut_out(text, left, found.end() + self._after))
            match = outline_pattern(self.phrase).search(outline)
            if match and match.start() < len(window[: place - left + 2].translate(OUTLINES)):
                return place
        return None


def excerpt(text: str, phrases: Collection[Phrase], span: range) -> list[Piece]:
    """A stretch of a long text, made longer where it would end within a match or a word."""
    start, stop = span.start, span.stop
    while span.start - start < _LETTERS_SOUGHT and _IN_A_WORD.match(text, start):
        start -= 1
    while stop - span.stop < _LETTERS_SOUGHT and _IN_A_WORD.match(text, stop):
        stop += 1
    reach = 2 * max(len("".join(phrase.tokens)) for phrase in phrases) + _LETTERS_SOUGHT
    left = max(0, start - reach)
    found = _spans(_cut_out(text, left, stop + reach), phrases)
    moved = ((left + first - 1, left + last - 1) for first, last in found)
    spans = [(max(first, start), last) for first, last in moved if last > start and first < stop]
    return _pieces(text, spans, start, max(stop, spans[-1][1] if spans else 0))


def _cut_out(text: str, start: int, stop: int) -> str:
    """The stretch, with one more character at either end."""
    return f"{_CUT if start else ' '}{text[start:stop]}{_CUT if stop < len(text) else ' '}"


def _first_spans(text: str, phrases: list[Phrase], length: int) -> list[_Span]:
    """The first match, and at least those within `length` of it. Folds little else of the text."""
    if len(text) <= _WINDOW or not phrases:
        return _spans(text, phrases)
    # A match is longer than its tokens by the spaces and punctuation between them.
    reach = _LONGEST_GAP + 4 * max(len("".join(phrase.tokens)) for phrase in phrases)
    skimmer, start = _Skimmer(text, phrases), 0
    while (place := skimmer.next_place(start)) is not None:
        # Symbols may come before a match's first letter.
        start, stop = max(0, place - reach), place + _WINDOW
        # The margins keep a word that a window cuts from being taken for a whole one.
        left = max(0, start - _LONGEST_GAP)
        found = _spans(text[left : stop + length + reach + _LONGEST_MARK], phrases)
        spans = [(left + first, left + last) for first, last in found if left + first >= start]
        if spans and spans[0][0] < stop:
            return spans
        start = stop
    return []


def _outline(text: str) -> tuple[str, str]:
    """The text spelt out, and the outline of that."""
    composed = spelt_out(text)
    return composed, composed.translate(OUTLINES)


# A card reads its lines several times, and dates and keywords repeat from card to card.
_short_outline = lru_cache(maxsize=512)(_outline)


def _likely(outline: str, phrases: Iterable[Phrase]) -> list[Phrase]:
    """The phrases whose first token is in the text. Most of a broad search's dozens are not."""
    respelt = ("loose", "number")
    return [each for each in phrases if each.tokens[0] in outline or each.match in respelt]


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


class _Skimmer:
    """Skips the parts of a long text that cannot hold a phrase, without folding them.

    It looks for the phrase's first letters in all their spellings, which finds every match and few
    other places.
    """

    def __init__(self, text: str, phrases: Iterable[Phrase]) -> None:
        self._text = text
        patterns = (self._pattern_for(each) for phrase in phrases for each in _written(phrase))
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

    def _pattern_for(self, characters: str) -> re.Pattern[str] | None:
        letters = _letters(characters)[:_LETTERS_SOUGHT] or characters[0]
        # Only those that the text has, since a set of rare characters is slow to match.
        spellings = tuple(
            "".join(each for each in _spellings(letter) if each in self._text) for letter in letters
        )
        return _pattern(spellings) if all(spellings) else None


def _written(phrase: Phrase) -> Iterable[str]:
    return forms_of(phrase.spelling) if phrase.match == "number" else ["".join(phrase.tokens)]


@lru_cache(maxsize=1024)
def _pattern(spellings: tuple[str, ...]) -> re.Pattern[str]:
    rest = ""
    for place, characters in reversed(list(enumerate(spellings))):
        # Ⅷ may stand for any of the letters that follow, so it is enough by itself.
        several = "".join(
            each for each in characters if len(_letters(searched_character(each))) > 1
        )
        rest = f"(?:(?<=[{re.escape(several)}])|{rest})" if several else rest
        letter = re.escape(characters)
        if not place:
            # `re` would try each of these at every character, and a Latin letter has dozens.
            letter = _RARE_RUN.sub(r"\1-\2", letter)
        gap = rf"(?:[^\w{letter}]|[{_false_letters()}]){{0,{_LONGEST_GAP}}}+" if place else ""
        rest = f"{gap}[{letter}]{rest}"
    return re.compile(rest)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


@cache
def _false_letters() -> str:
    """The characters that `re` takes for letters, but that fold to no letter or digit."""
    letters = _letters("".join(foldable_characters()))
    return "_" + "".join(each for each in letters if not _letters(searched_character(each)))


@cache
def _spellings(folded: str) -> list[str]:
    # ガ may be written as カ and a voicing mark.
    base = unicodedata.normalize("NFD", folded)[0]
    others = *_folding_to().get(folded, ()), *_folding_to().get(base, ())
    return sorted({folded, base, *others, *("" if folded.isascii() else REPEATING_MARKS)})


@cache
def _folding_to() -> dict[str, list[str]]:
    sources = defaultdict(list)
    for character in foldable_characters():
        for part in searched_character(character):
            sources[part].append(character)
    return dict(sources)
