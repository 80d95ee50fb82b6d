"""What searches give back. Whatever can be clicked carries the state that it leads to."""

from dataclasses import dataclass, field
from math import ceil

from django.urls import reverse

from catalog.records.items import Item
from catalog.search.facets.years import YearBar, YearCounts
from catalog.search.limits import MAX_DEPTH
from catalog.search.query.reading import Reading
from catalog.search.state import SearchState
from catalog.text import Phrase


@dataclass(frozen=True, slots=True)
class FacetValue:
    # As in the URL, and as shown.
    value: str
    label: str
    # The records that choosing it finds.
    count: int
    selected: bool
    # With this value chosen, or dropped if it is selected.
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
    # Without it.
    state: SearchState


@dataclass(frozen=True, slots=True)
class Others:
    """The further results that have the title and project of a row's record."""

    count: int
    # Lists them, with that record.
    state: SearchState


@dataclass(frozen=True, slots=True)
class Rows:
    """How results are paged when those of one title and project take one row."""

    # By the number of the row's record, for those on the page that have any.
    others: dict[int, Others]
    # The rows known to exist. Counting them all would take a pass over every match.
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
    # With these, each of `items` stands for a row. `count` is still of records.
    rows: Rows | None = None

    def phrases_for(self, element: str) -> list[Phrase]:
        """What to mark in a line of this element."""
        return [phrase for phrase in self.phrases if phrase.element in ("", element)]

    @property
    def pages(self) -> int:
        """The number of pages that can be reached. Of rows, those known so far."""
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
    # On the page that lists this record.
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
    # The record that the page lists there, which for a row is its first.
    listed: int
