"""What searches give back. Whatever can be clicked carries the state that it leads to."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from math import ceil
from typing import Literal, NamedTuple

from django.urls import reverse
from django.utils import timezone

from catalog.records.items import Item
from catalog.search.documents.schema import UNDATED
from catalog.search.limits import MAX_DEPTH
from catalog.search.passages import Quotations
from catalog.search.state import SearchState
from catalog.text.tokens import Phrase

NoteKind = Literal["also", "spelling", "parts", "period", "place", "either", "without"]
# What a row's records have in common: a title in one project, an object, or the one or the other.
Bond = Literal["title", "object", "either"]

MAX_BARS = 24
_WIDTHS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500)


class Note(NamedTuple):
    """One thing that a broad search inferred from a typed term."""

    typed: str
    # "also": other terms. "spelling": other spellings, made by rule, which may not be words at all.
    # "parts": the words it was cut into. "period" and "place": what it was taken for.
    # "either": words of which one will do. "without": a word that a record must not have.
    kind: NoteKind
    terms: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Reading:
    """How a broad search read the query, for the page and the API to tell the visitor."""

    notes: tuple[Note, ...] = ()
    # The whole query, with a spelling that sounds the same and that the catalogue has.
    did_you_mean: str = ""
    # The words that were left out, as typed.
    dropped: tuple[str, ...] = ()

    def as_json(self) -> dict[str, object]:
        notes = (note for note in self.notes if note.kind != "spelling")
        terms = [{"typed": typed, "as": list(terms), "kind": kind} for typed, kind, terms in notes]
        return {
            "terms": terms,
            "did_you_mean": self.did_you_mean or None,
            "dropped": list(self.dropped),
        }


class YearBar(NamedTuple):
    """A bar of the histogram. A record counts in every bar that its years overlap."""

    first: int
    last: int
    records: int
    # The bar's height, as a percentage of the tallest.
    percent: int
    state: SearchState


class YearCounts:
    """Tells how many results overlap any range of years, from the counts of the year columns."""

    def __init__(
        self, by_first: Mapping[str, int], by_last: Mapping[str, int], by_gap: Mapping[str, int]
    ) -> None:
        self._gaps = [(*map(int, gap.split()), count) for gap, count in by_gap.items()]
        self._firsts, self._begun = _running_totals(by_first)
        self._lasts, self._ended = _running_totals(by_last)

    def overlapping(self, first: int | None, last: int | None) -> int:
        """The records begun by `last`, less those ended before `first` or with a gap over both."""
        begun = self._begun[-1 if last is None else bisect_right(self._firsts, last)]
        begun -= self._ended[0 if first is None else bisect_left(self._lasts, first)]
        if first is None or last is None:
            return begun
        return begun - sum(n for start, end, n in self._gaps if start <= first and last <= end)

    def histogram(self, state: SearchState) -> list[YearBar]:
        """Bars of equal width, over the chosen years or those of the results."""
        if not self._firsts:
            return []
        least, most = self._firsts[0], self._lasts[-1]
        least = least if state.year_from is None else max(least, state.year_from)
        # A century or a decade may not be over yet.
        present = max(least, timezone.localdate().year)
        most = min(most, present if state.year_to is None else state.year_to)
        width = _width(least, most)
        starts = range(least // width * width, most + 1, width)
        spans = [(max(start, least), min(start + width - 1, most)) for start in starts]
        counts = [self.overlapping(*span) for span in spans]
        return [
            YearBar(*span, count, -(-100 * count // max(counts)), state.with_years(*span))
            for span, count in zip(spans, counts, strict=True)
        ]


def _running_totals(counts: Mapping[str, int]) -> tuple[list[int], list[int]]:
    by_year = sorted((int(year), count) for year, count in counts.items() if year != UNDATED)
    return [year for year, _ in by_year], [0, *accumulate(count for _, count in by_year)]


def _width(least: int, most: int) -> int:
    widths = (width * scale for scale in (1, 10**3, 10**6, 10**9) for width in _WIDTHS)
    return next(width for width in widths if most // width - least // width < MAX_BARS)


@dataclass(frozen=True, slots=True)
class FacetValue:
    # `value` stands in the URL, and `label` on the page.
    value: str
    label: str
    # How many records choosing this value finds.
    count: int
    selected: bool
    # The search with this value chosen, or dropped if it is selected.
    state: SearchState
    # The next level of a tree.
    children: tuple["FacetValue", ...] = ()


@dataclass(frozen=True, slots=True)
class FacetList:
    name: str
    label: str
    # In the facet's order, which for most is the most frequent first.
    values: tuple[FacetValue, ...]
    # Whether `facet_values` would give more.
    has_more: bool


@dataclass(frozen=True, slots=True)
class Chip:
    """A chosen filter, advanced field or year range."""

    heading: str
    label: str
    # The search without this choice.
    state: SearchState


@dataclass(frozen=True, slots=True)
class Others:
    """The further results in a record's row."""

    count: int
    bond: Bond
    # The search that lists the whole group, the row's own record included.
    state: SearchState


@dataclass(frozen=True, slots=True)
class Rows:
    """How results are paged when those of one title and project, or of one object, take one row."""

    # For each row of the page that has further records, by the number of its first record.
    others: dict[int, Others]
    # How many rows are known to exist. Counting them all would take a pass over every match.
    known: int
    are_all: bool


@dataclass(frozen=True, slots=True)
class Results:
    state: SearchState
    count: int
    # Nothing matched exactly, and these are close matches.
    loose: bool
    items: list[Item]
    # Every facet by name, in order, even one with no values.
    facets: dict[str, FacetList]
    years: YearCounts
    histogram: list[YearBar]
    chips: list[Chip]
    phrases: tuple[Phrase, ...]
    reading: Reading = field(default_factory=Reading)
    # If set, each of `items` stands for a row of results. `count` still counts records.
    rows: Rows | None = None
    # What matched in the documents and transcripts of `items`, by record number.
    passages: Mapping[int, Quotations] = field(default_factory=dict)

    def phrases_for(self, element: str) -> list[Phrase]:
        """The phrases to highlight in a line of this element."""
        return [phrase for phrase in self.phrases if phrase.element in ("", element)]

    @property
    def pages(self) -> int:
        """How many pages can be reached. When paging by rows, only the rows known so far count."""
        listed = self.rows.known if self.rows else self.count
        return max(1, ceil(min(listed, MAX_DEPTH) / self.state.per_page))

    @property
    def goes_on(self) -> bool:
        """Whether there may be results beyond those of `pages`."""
        return not self.rows.are_all if self.rows else self.count > MAX_DEPTH

    @property
    def previous_page(self) -> SearchState | None:
        page = min(self.state.page - 1, self.pages)
        return self.state.with_page(page) if page else None

    @property
    def next_page(self) -> SearchState | None:
        return self.state.with_page(self.state.page + 1) if self.state.page < self.pages else None


@dataclass(frozen=True, slots=True)
class Neighbour:
    number: int
    # The search, at the page that lists this record.
    state: SearchState

    @property
    def url(self) -> str:
        path = reverse("catalog:record", args=[self.number])
        return f"{path}?{self.state.query_string or 'page=1'}"


@dataclass(frozen=True, slots=True)
class Neighbours:
    previous: Neighbour | None
    next: Neighbour | None
    # The record's place among `count` results, from 1, and the page that lists it.
    position: int
    count: int
    state: SearchState
    # The number of the record that the page lists at that place: for a row, its first.
    listed: int
