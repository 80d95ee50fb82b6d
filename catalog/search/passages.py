"""Finds the pages and captions of a record's texts that have what a search asked for."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from catalog.files.media.passages import Passage
from catalog.files.media.text import Text, searched_texts
from catalog.records.items import Item
from catalog.search.clauses import Clause, Combined, DisMax, Terms
from catalog.search.documents.texts import joined
from catalog.search.engines.base import Order, Request
from catalog.search.index.recovery import Reader
from catalog.search.query.in_text import text_phrases
from catalog.text.highlighting import ELLIPSIS, Piece, excerpt, first_matches
from catalog.text.tokens import Phrase

# How many passages a result shows, and how many the page of one record's passages does.
SHOWN, MOST_LISTED = 3, 300
# Once a page of results has read so many characters, its further records only link to theirs.
MOST_CHARACTERS = 10_000_000

# In characters: the words shown of a passage, and how close two matches are to be shown as one.
_LENGTH, _NEAR = 90, 30
_MOST_EXCERPTS = 3


class Quotation(NamedTuple):
    """The words around a match, and the passage in which it starts."""

    text: Text
    number: int
    passage: Passage
    pieces: list[Piece]

    @property
    def label(self) -> str:
        return self.text.label(self.passage)

    def address(self, item: Item) -> str:
        return self.text.address(item.path, self.number, self.passage)


@dataclass(frozen=True, slots=True)
class Quotations:
    shown: list[Quotation]
    # Whether other passages match too, or the texts were not read.
    has_more: bool


class _Found(NamedTuple):
    # The lower, the more of the search's phrases the passage has, and the closer together.
    rank: tuple[int, int]
    number: int
    # Where its phrases first stand in the whole text.
    places: list[int]


def quotations(index: Reader, clause: Clause, items: Sequence[Item]) -> dict[int, Quotations]:
    """The best passages of each record whose text matches, by its number. It asks no database."""
    numbers = tuple(item.number for item in items if searched_texts(item.content))
    if not numbers or not (sought := text_phrases(clause)):
        return {}
    among = Combined((Terms("number", numbers), DisMax(sought)))
    matching = set(index.search(Request(among, Order("number"), limit=len(numbers))).numbers)
    found, read = {}, 0
    for item in (item for item in items if item.number in matching):
        best: list[tuple[tuple[int, int], Quotation]] = []
        count, texts = 0, searched_texts(item.content)
        while texts and read < MOST_CHARACTERS:
            reader = _TextReader(texts.pop(0), clause)
            passages = reader.matching(SHOWN + 1)
            best += islice(reader.quoted(sorted(passages)), SHOWN)
            count, read = count + len(passages), read + reader.length
        shown = [quotation for _rank, quotation in sorted(best, key=lambda each: each[0])[:SHOWN]]
        found[item.number] = Quotations(shown, bool(texts) or count > len(shown))
    return found


def all_quotations(clause: Clause, item: Item) -> Quotations:
    """The record's matching passages in their own order, up to MOST_LISTED."""
    readers = (_TextReader(text, clause) for text in searched_texts(item.content))
    found = (each for r in readers for _rank, each in r.quoted(r.matching(MOST_LISTED + 1)))
    shown = list(islice(found, MOST_LISTED + 1))
    return Quotations(shown[:MOST_LISTED], len(shown) > MOST_LISTED)


class _TextReader:
    def __init__(self, text: Text, clause: Clause) -> None:
        self._text, self._passages = text, list(text.passages())
        self._phrases = [
            Phrase(each.tokens, "prefix" if each.prefix else "exact")
            for each in text_phrases(clause)
        ]
        self._whole = joined(self._passages)
        self._starts = list(accumulate((len(each.text) + 1 for each in self._passages), initial=0))
        self.length = len(self._whole)

    def matching(self, enough: int) -> list[_Found]:
        """The passages with a match, in order. For a lone phrase, only the first `enough`."""
        most = max(enough, MOST_LISTED) if self._phrases[1:] else enough
        by_passage: dict[int, list[int]] = defaultdict(list)
        matches = sorted(
            (place, sought)
            for sought, phrase in enumerate(self._phrases)
            for place in islice(first_matches(self._whole, phrase, self._starts), most)
        )
        for place, _sought in matches:
            by_passage[self._number_at(place)].append(place)
        # The next phrase is close by, though perhaps in the next caption.
        close = {
            self._number_at(place): self._number_at(later)
            for (place, sought), (later, other) in pairwise(matches)
            if later - place < _NEAR and sought != other
        }
        return [
            _Found((-len(places) - (close.get(n, n) != n), n not in close), n, places)
            for n, places in by_passage.items()
        ]

    def quoted(self, found: Sequence[_Found]) -> Iterator[tuple[tuple[int, int], Quotation]]:
        for rank, number, places in found:
            pieces = self._pieces(number, places)
            if any(piece.marked for piece in pieces):
                yield rank, Quotation(self._text, number, self._passages[number], pieces)

    def _pieces(self, number: int, places: list[int]) -> list[Piece]:
        """The words around each match. A caption is short, so its neighbours are shown with it."""
        within = range(self._starts[number], self._starts[number + 1] - 1)
        if self._text.kind == "cues":
            within = range(self.length)
        apart = places[:1]
        for place in places:
            apart += [place] * (place - apart[-1] >= _NEAR and len(apart) < _MOST_EXCERPTS)
        length = _LENGTH * 2 // (len(apart) + 1)
        spans: list[range] = []
        for place in apart:
            start = max(within.start, place - length // 4)
            stop = min(within.stop, start + length)
            is_joined = spans and start <= spans[-1].stop
            spans.append(range(spans.pop().start if is_joined else start, stop))
        cut = Piece(ELLIPSIS, marked=False)
        pieces = [cut] * (spans[0].start > within.start)
        for span in spans:
            pieces += excerpt(self._whole, self._phrases, span) + [cut] * (span.stop < within.stop)
        return pieces

    def _number_at(self, place: int) -> int:
        return bisect_right(self._starts, place) - 1
