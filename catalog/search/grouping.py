"""Folds results into rows: one for each title and project, in the place of its first record.

No engine is asked to group all the matches. Rows are read off a window of the top hits, and if that
holds too few, off a wider one that leaves out the groups seen so far.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from catalog.search.engines.base import GROUP, Hits, Request
from catalog.search.index.reader import Reader
from catalog.search.index.schema import NUMBER_FIELDS
from catalog.search.limits import MAX_DEPTH
from catalog.search.query.clauses import EVERYTHING, Clause, Combined, ConstantScore, Terms, all_of
from catalog.search.query.interpretation import Query
from catalog.search.state import SearchState

# Reading thousands of hits is far cheaper than another pass over the matches.
FIRST_WINDOW = 4000
# Except in an order by text, where the engine looks up the text of each.
FIRST_WINDOW_BY_TEXT = 100
HITS_PER_ROW = 2
WIDENING = 4
MOST_WINDOWS = 6
# A few terms are quicker asked one by one than as a set.
FEW_GROUPS = 24


class Leaders(NamedTuple):
    """The rows from the first on, at least to the one after a page if that can be reached."""

    # Each row's first record, by its group, in order.
    numbers: dict[int, int]
    # Whether no match is in a later row.
    are_all: bool


def within(clause: Clause, groups: Sequence[int]) -> Clause:
    members: Clause = Terms(GROUP, tuple(groups))
    if len(groups) <= FEW_GROUPS:
        members = Combined(should=tuple(Terms(GROUP, (each,)) for each in groups), minimum=1)
    return all_of(clause, ConstantScore(0, members))


def opened(clause: Clause, state: SearchState) -> Clause:
    """The clause, kept to the row that the reader has opened, if there is one."""
    return clause if state.group is None else within(clause, [state.group])


def first_window(state: SearchState, query: Query) -> int:
    """Never smaller for a later page, which so reaches every row that an earlier one promised."""
    is_by_text = query.order and query.order.field not in NUMBER_FIELDS
    least = FIRST_WINDOW_BY_TEXT if is_by_text else FIRST_WINDOW
    return min(max(least, _rows_wanted(state) * HITS_PER_ROW), MAX_DEPTH)


def groups_wanted(state: SearchState) -> int:
    """Enough for the pager to offer the next two pages."""
    return _rows_wanted(state) + state.per_page


def leaders(index: Reader, state: SearchState, query: Query, hits: Hits) -> Leaders:
    """Goes on from the hits of the first window."""
    numbers: dict[int, int] = {}
    window = first_window(state, query)
    for asked in range(1, MOST_WINDOWS + 1):
        for group, number in zip(hits.groups, hits.numbers, strict=True):
            numbers.setdefault(group, number)
        are_all = len(hits.numbers) == hits.total
        if are_all or len(numbers) >= _rows_wanted(state) or asked == MOST_WINDOWS:
            break
        window = min(window * WIDENING, MAX_DEPTH)
        unseen = Combined((query.clause,), must_not=(Terms(GROUP, tuple(numbers)),))
        wanted = groups_wanted(state) - len(numbers)
        hits = index.search(Request(unseen, query.order, limit=window, groups_wanted=wanted))
    if len(numbers) > MAX_DEPTH:
        return Leaders(dict(list(numbers.items())[:MAX_DEPTH]), are_all=False)
    return Leaders(numbers, are_all)


def sizes(index: Reader, query: Query, hits: Hits, groups: Sequence[int]) -> Counter[int]:
    """How many matches each of these groups has, given the hits of the first window."""
    seen = Counter(hits.groups)
    if len(hits.numbers) == hits.total:
        return seen
    # The query is run again only for groups that have records beyond the window.
    whole = _counted(index, EVERYTHING, groups)
    doubtful = [group for group in groups if whole.get(group) != seen[group]]
    return Counter({**seen, **_counted(index, query.clause, doubtful)})


def _counted(index: Reader, clause: Clause, groups: Sequence[int]) -> dict[int, int]:
    if not groups:
        return {}
    counts = index.search(Request(within(clause, groups), sizes={GROUP: None})).counts
    return {int(group): size for group, size in counts[GROUP].items()}


def _rows_wanted(state: SearchState) -> int:
    """One more than the page needs tells whether there is a next page."""
    return min(state.offset + state.per_page + 1, MAX_DEPTH)
