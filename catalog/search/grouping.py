"""Folds results into rows: one for each title and project, in the place of its first record.

No engine is asked to group all the matches. Rows are read off a window of the top hits, and if that
holds too few, off a wider one that leaves out the groups seen so far.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from catalog.search.engines.base import GROUP, Hits, Request
from catalog.search.index.reader import Reader
from catalog.search.limits import MAX_DEPTH
from catalog.search.query.clauses import Clause, Combined, ConstantScore, Terms
from catalog.search.query.interpretation import Query
from catalog.search.state import SearchState

# Reading a hit is far cheaper than another pass over the matches.
_FIRST_WINDOW = 400
_HITS_PER_ROW = 3
_WIDENING = 5
_MOST_WINDOWS = 6


class Leaders(NamedTuple):
    """The rows from the first on, at least to the one after a page if that can be reached."""

    # Each row's first record, by its group, in order.
    numbers: dict[int, int]
    # Whether no match is in a later row.
    are_all: bool


def within(clause: Clause, groups: Sequence[int]) -> Clause:
    return Combined((clause, ConstantScore(0, Terms(GROUP, tuple(groups)))))


def first_window(state: SearchState) -> int:
    """Never smaller for a later page, which so reaches every row that an earlier one promised."""
    return min(max(_FIRST_WINDOW, _rows_wanted(state) * _HITS_PER_ROW), MAX_DEPTH)


def leaders(index: Reader, state: SearchState, query: Query, hits: Hits) -> Leaders:
    """Goes on from the hits of the first window."""
    numbers: dict[int, int] = {}
    window = first_window(state)
    for asked in range(1, _MOST_WINDOWS + 1):
        for group, number in zip(hits.groups, hits.numbers, strict=True):
            numbers.setdefault(group, number)
        are_all = len(hits.numbers) == hits.total
        if are_all or len(numbers) >= _rows_wanted(state) or asked == _MOST_WINDOWS:
            break
        window = min(window * _WIDENING, MAX_DEPTH)
        unseen = Combined((query.clause,), must_not=(Terms(GROUP, tuple(numbers)),))
        hits = index.search(Request(unseen, query.order, limit=window, with_groups=True))
    if len(numbers) > MAX_DEPTH:
        return Leaders(dict(list(numbers.items())[:MAX_DEPTH]), are_all=False)
    return Leaders(numbers, are_all)


def sizes(index: Reader, query: Query, hits: Hits, groups: Sequence[int]) -> Counter[int]:
    """How many matches each of these groups has, given the hits of the first window."""
    if len(hits.numbers) == hits.total or not groups:
        return Counter(hits.groups)
    counted = index.search(Request(within(query.clause, groups), sizes={GROUP: None}))
    return Counter({int(group): size for group, size in counted.counts[GROUP].items()})


def _rows_wanted(state: SearchState) -> int:
    """One more than the page needs tells whether there is a next page."""
    return min(state.offset + state.per_page + 1, MAX_DEPTH)
