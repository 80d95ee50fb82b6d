"""Finds the pages and captions of a record's texts that have what a search asked for."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain, islice, pairwise
from operator import attrgetter
from typing import NamedTuple

from catalog.files.media.passages import Passage
from catalog.files.media.text import Text, searched_texts
from catalog.records.items import Item
from catalog.search.clauses import (
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    PhraseQuery,
    Terms,
    phrases_wanted,
)
from catalog.search.documents.schema import TEXT
from catalog.search.documents.texts import TEXT_POINTS, joined
from catalog.search.engines.base import Order, Request
from catalog.search.index.recovery import Reader
from catalog.support.bulk import chunks_by_weight
from catalog.text.highlighting import ELLIPSIS, Finder, Piece, excerpt
from catalog.text.tokens import Phrase

# How many passages a result shows, and how many the page of one record's passages does.
SHOWN, MOST_LISTED = 3, 300
# Once a page of results has read so many characters, its further records only link to theirs.
MOST_CHARACTERS = 10_000_000
# A broad search only reaches texts in passing. After so many characters, it reads each record
# until it has seen each phrase, and shows one passage.
CHARACTERS_IN_PASSING = 100_000

# In characters: the words shown of a passage, and how close two matches are to be shown as one.
_LENGTH, _NEAR = 60, 24
_MOST_EXCERPTS = 3
# In characters: how much of a text is read at a time, and how much of the parts on either side.
_STRETCH, _MARGIN = 8000, 400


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
    stretch: "_Stretch"
    # Its place among the stretch's passages.
    nth: int
    # Where its phrases first stand in the stretch.
    places: list[int]


def quotations(index: Reader, clause: Clause, items: Sequence[Item]) -> dict[int, Quotations]:
    """The best passages of each record whose text matches, by its number. It asks no database."""
    found, read = {}, 0
    with_care = CHARACTERS_IN_PASSING if _is_in_passing(clause) else MOST_CHARACTERS
    for item, finders in _finders(index, clause, items):
        passages: list[_Found] = []
        unseen, is_cut_short, most = finders, False, SHOWN if read < with_care else 1
        for stretch in _stretches(item):
            is_hurried = read >= with_care
            # With several phrases, a later passage may have more of them.
            has_enough = not unseen and (is_hurried or (len(passages) > SHOWN and not finders[1:]))
            if is_cut_short := has_enough or read >= MOST_CHARACTERS:
                break
            read += stretch.length
            still_unseen = [each for each in unseen if not stretch.has(each)]
            if still_unseen != unseen or (unseen != finders and not is_hurried):
                passages += stretch.matching([each for each in finders if each not in still_unseen])
            unseen = still_unseen
        shown = list(islice(_quoted(sorted(passages, key=attrgetter("rank")), finders), most))
        found[item.number] = Quotations(shown, is_cut_short or len(passages) > len(shown))
    return found


def all_quotations(clause: Clause, item: Item) -> Quotations:
    """The record's matching passages in their own order, up to MOST_LISTED."""
    finders = list(map(_finder, _sought(clause)))
    stretches = _stretches(item) if finders else ()
    passages = (each for stretch in stretches for each in stretch.matching(finders))
    shown = list(islice(_quoted(passages, finders), MOST_LISTED + 1))
    return Quotations(shown[:MOST_LISTED], len(shown) > MOST_LISTED)


def _is_in_passing(clause: Clause) -> bool:
    """Whether the clause is a broad search's, which has texts as its last alternative."""
    match clause:
        case DisMax((_, ConstantScore(points))):
            return points == TEXT_POINTS
    return False


def _sought(clause: Clause) -> list[PhraseQuery]:
    return [each for each in dict.fromkeys(phrases_wanted(clause)) if each.fields == (TEXT,)]


def _finders(
    index: Reader, clause: Clause, items: Sequence[Item]
) -> list[tuple[Item, list[Finder]]]:
    """The records whose texts have any of the phrases, each with finders for just those."""
    numbers = tuple(item.number for item in items if searched_texts(item.content))
    finders = defaultdict(list)
    for sought in _sought(clause) if numbers else ():
        among = Combined((Terms("number", numbers), sought))
        for number in index.search(Request(among, Order("number"), limit=len(numbers))).numbers:
            finders[number].append(_finder(sought))
    return [(item, finders[item.number]) for item in items if item.number in finders]


@lru_cache(maxsize=512)
def _finder(sought: PhraseQuery) -> Finder:
    return Finder(Phrase(sought.tokens, "prefix" if sought.prefix else "exact"))


def _stretches(item: Item) -> Iterator["_Stretch"]:
    for text in searched_texts(item.content):
        parts = chunks_by_weight(text.passages(), _STRETCH, _STRETCH, lambda each: len(each.text))
        number, before = 0, ""
        for passages, following in pairwise(chain(parts, [[]])):
            after = joined(following[:_MARGIN])[:_MARGIN]
            yield (stretch := _Stretch(text, number, passages, before, after))
            number, before = number + len(passages), stretch.ending


def _quoted(passages: Iterable[_Found], finders: Sequence[Finder]) -> Iterator[Quotation]:
    phrases = [finder.phrase for finder in finders]
    quoted = (each.stretch.quoted(each.nth, each.places, phrases) for each in passages)
    return (each for each in quoted if any(piece.marked for piece in each.pieces))


class _Stretch:
    """A few passages of a text as one string, with a little of what comes before and after."""

    def __init__(
        self, text: Text, number: int, passages: list[Passage], before: str, after: str
    ) -> None:
        self._text, self._number, self._passages = text, number, passages
        self._whole = f"{before}{joined(passages)}\n{after}"
        self._starts = list(accumulate((len(p.text) + 1 for p in passages), initial=len(before)))
        self.length = len(self._whole)
        self.ending = self._whole[max(0, self._starts[-1] - _MARGIN) : self._starts[-1]]

    def has(self, finder: Finder) -> bool:
        return finder.first(self._whole, self._starts[0], self._starts[-1]) is not None

    def matching(self, finders: Sequence[Finder]) -> list[_Found]:
        """The passages with a match, in order."""
        matches = sorted((place, n) for n, each in enumerate(finders) for place in self._all(each))
        by_passage: dict[int, list[int]] = defaultdict(list)
        for place, _sought in matches:
            by_passage[self._nth_at(place)].append(place)
        # Another phrase follows closely, though perhaps in the next caption.
        close = {
            self._nth_at(place): self._nth_at(later)
            for (place, sought), (later, other) in pairwise(matches)
            if later - place < _NEAR and sought != other
        }
        return [
            _Found(
                (-len(places) - (close.get(nth, nth) != nth), nth not in close), self, nth, places
            )
            for nth, places in by_passage.items()
        ]

    def quoted(self, nth: int, places: list[int], phrases: list[Phrase]) -> Quotation:
        """The words around each match. A caption is short, so its neighbours are shown with it."""
        within = range(self._starts[nth], self._starts[nth + 1] - 1)
        if self._text.kind == "cues":
            within = range(len(self._whole.rstrip("\n")))
        apart = places[:1]
        for place in places:
            apart += [place] * (place - apart[-1] >= _NEAR and len(apart) < _MOST_EXCERPTS)
        # Latin text says less in as many characters.
        length = _LENGTH * (4 if self._whole[places[0]].isascii() else 2) // (len(apart) + 1)
        spans: list[range] = []
        for place in apart:
            start = max(within.start, place - length // 4)
            stop = min(within.stop, start + length)
            is_joined = spans and start <= spans[-1].stop
            spans.append(range(spans.pop().start if is_joined else start, stop))
        cut = Piece(ELLIPSIS, marked=False)
        pieces = [cut] * (spans[0].start > within.start)
        for span in spans:
            pieces += excerpt(self._whole, phrases, span) + [cut] * (span.stop < within.stop)
        return Quotation(self._text, self._number + nth, self._passages[nth], pieces)

    def _all(self, finder: Finder) -> Iterator[int]:
        """The phrase's first place in each passage that has it."""
        start = self._starts[0]
        while (place := finder.first(self._whole, start, self._starts[-1])) is not None:
            yield place
            start = self._starts[self._nth_at(place) + 1]

    def _nth_at(self, place: int) -> int:
        return bisect_right(self._starts, place) - 1
