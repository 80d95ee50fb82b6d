"""Folds results into rows: one for each title and project, in the place of its first record.

The records of one object are all in the row of the one with the lowest number.

No engine is asked to group all the matches. Rows are read off a window of the top hits, and if that
holds too few, off a wider one that leaves out the groups seen so far.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from itertools import islice

from catalog.links.same_object.holders import MAX_RECORDS
from catalog.links.same_object.reading import groups_with_objects, same_as
from catalog.search.clauses import EVERYTHING, Clause, Combined, ConstantScore, Terms, all_of
from catalog.search.documents.schema import NUMBER_FIELDS
from catalog.search.engines.base import GROUP, Hits, Request
from catalog.search.index.recovery import Reader
from catalog.search.limits import MAX_DEPTH
from catalog.search.query.interpretation import Query
from catalog.search.results import Bond
from catalog.search.state import SearchState

# Reading thousands of hits is far cheaper than another pass over the matches.
FIRST_WINDOW = 4000
# In an order by text the engine looks up each hit's text, so the window is smaller.
FIRST_WINDOW_BY_TEXT = 100
HITS_PER_ROW = 2
WIDENING = 4
MOST_WINDOWS = 6
# A few terms are quicker asked one by one than as a set.
FEW_GROUPS = 24


def within(clause: Clause, groups: Sequence[int]) -> Clause:
    """The clause, kept to the records of these groups."""
    members: Clause = Terms(GROUP, tuple(groups))
    if len(groups) <= FEW_GROUPS:
        members = Combined(should=tuple(Terms(GROUP, (each,)) for each in groups), minimum=1)
    return all_of(clause, ConstantScore(0, members))


def opened(clause: Clause, state: SearchState) -> Clause:
    """The clause, kept to the row that the reader has opened, if there is one."""
    return clause if state.group is None else within(clause, [state.group])


def first_window(state: SearchState, query: Query) -> int:
    """How many hits to read first. A later page reads no fewer, so it reaches the rows promised."""
    is_by_text = query.order and query.order.field not in NUMBER_FIELDS
    least = FIRST_WINDOW_BY_TEXT if is_by_text else FIRST_WINDOW
    return min(max(least, _rows_wanted(state) * HITS_PER_ROW), MAX_DEPTH)


def groups_wanted(state: SearchState) -> int:
    """How many rows to look for: enough for the pager to offer the next two pages."""
    return _rows_wanted(state) + state.per_page


def leaders(
    index: Reader, state: SearchState, query: Query, hits: Hits
) -> tuple[dict[int, int], bool]:
    """Each row's first record by its group, to the end of the page, and whether no rows remain."""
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
    return dict(islice(numbers.items(), MAX_DEPTH)), are_all and len(numbers) <= MAX_DEPTH


def sizes(index: Reader, query: Query, hits: Hits, groups: Sequence[int]) -> Counter[int]:
    """How many matches each of these groups has, given the hits of the first window."""
    seen = Counter(hits.groups)
    if len(hits.numbers) == hits.total:
        return seen
    # The query is run again only for groups that have records beyond the window.
    whole = _counted(index, EVERYTHING, groups)
    unfinished = [group for group in groups if whole.get(group) != seen[group]]
    return Counter({**seen, **_counted(index, query.clause, unfinished)})


def bonds(index: Reader, clause: Clause, hits: Hits, sizes: Mapping[int, int]) -> dict[int, Bond]:
    """What the matches in each of these groups have in common, given how many they are."""
    found: dict[int, Bond] = dict.fromkeys(sizes, "title")
    mixed = groups_with_objects(sizes) if sizes else set()
    few = {group: sizes[group] for group in mixed if sizes[group] <= MAX_RECORDS}
    members = _members(hits, few)
    if (count := sum(few.values())) > sum(map(len, members.values())):
        request = Request(within(clause, list(few)), limit=count, groups_wanted=count)
        members = _members(index.search(request), few)
    others = same_as([number for each in members.values() for number in each]) if few else {}
    for group in mixed:
        numbers = set(members.get(group, ()))
        if numbers and numbers <= {min(numbers), *others.get(min(numbers), ())}:
            found[group] = "object"
        # Only a record that is not its object's first can have come from another row.
        elif not numbers or any(others[each][0] < each for each in numbers & others.keys()):
            found[group] = "either"
    return found


def _members(hits: Hits, groups: Container[int]) -> dict[int, list[int]]:
    found = defaultdict(list)
    for group, number in zip(hits.groups, hits.numbers, strict=True) if groups else ():
        if group in groups:
            found[group].append(number)
    return found


def _counted(index: Reader, clause: Clause, groups: Sequence[int]) -> dict[int, int]:
    if not groups:
        return {}
    counts = index.search(Request(within(clause, groups), sizes={GROUP: None})).counts
    return {int(group): size for group, size in counts[GROUP].items()}


def _rows_wanted(state: SearchState) -> int:
    """The rows up to the end of the page, and one more to tell whether there is a next page."""
    return min(state.offset + state.per_page + 1, MAX_DEPTH)
