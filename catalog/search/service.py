"""The questions that pages and the API ask."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from django.utils.translation import gettext as _

from catalog.links.same_object.reading import shared_groups, title_group
from catalog.models import Project
from catalog.records.items import Item, items_numbered
from catalog.search import grouping, listing
from catalog.search.clauses import Terms
from catalog.search.documents.building import exact_key, traits_of
from catalog.search.documents.schema import YEAR_COLUMNS
from catalog.search.engines.base import GROUP, Hits, Order, Request
from catalog.search.facets.base import Facet
from catalog.search.facets.declared import FACETS
from catalog.search.index import recovery
from catalog.search.index.recovery import Reader
from catalog.search.limits import MAX_DEPTH, MAX_FACET_VALUES
from catalog.search.passages import Quotations, all_quotations, quotations
from catalog.search.query.interpretation import Query, attempts
from catalog.search.results import (
    Chip,
    FacetList,
    Neighbour,
    Neighbours,
    Others,
    Results,
    Rows,
    YearCounts,
)
from catalog.search.state import SearchState
from catalog.text.highlighting import snippet

_FACETS = tuple(FACETS.values())
_TITLE_IN_CHIP = 40


def search(state: SearchState) -> Results:
    """The state's page of records, with facets, in a fixed number of SQL queries."""
    return recovery.read(lambda index: _results(index, state, state.per_page, _FACETS))


def search_in_rows(state: SearchState) -> Results:
    """Like `search`, but records of one title and project, or of one object, take one row."""
    in_rows = state.is_in_rows
    return recovery.read(lambda index: _results(index, state, state.per_page, _FACETS, in_rows))


def overview(state: SearchState, facets: Sequence[Facet], records: int = 0) -> Results:
    """A search that counts only these facets and loads only so many records."""
    return recovery.read(lambda index: _results(index, state, records, facets))


def facet_values(state: SearchState, name: str) -> FacetList:
    """The "more" list of a facet named in FACETS."""
    facet = replace(FACETS[name], shown=MAX_FACET_VALUES, unfolded=True)
    return overview(state.with_page(1), [facet]).facets[name]


def group_chip(state: SearchState, group: int) -> Chip:
    """The chip of an opened row."""
    return recovery.read(lambda index: _group_chip(index, state, group))


def related(item: Item, limit: int = 6) -> list[Item]:
    """Public records like this one, with different titles. Empty while search is unavailable."""
    return recovery.read_if_available(lambda index: _related(index, item, limit)) or []


def neighbouring_rows(state: SearchState, item: Item) -> Neighbours | None:
    """A record's place among the rows of `search_in_rows`, or None if it has left the page."""
    find = _neighbouring_rows if state.is_in_rows else _neighbouring_records
    return recovery.read_if_available(lambda index: find(index, state, item))


def matching_numbers(state: SearchState, limit: int) -> list[int]:
    """The numbers of the first `limit` results in order, whatever the state's page."""
    projects = Project.objects.in_bulk()
    return recovery.read(lambda index: _ask(index, state, projects, 0, limit))[1].numbers


def passages_in(state: SearchState, item: Item) -> Quotations:
    """All the passages of a record's texts that have something of what the search looks for."""
    projects = Project.objects.in_bulk()
    return all_quotations(recovery.read(lambda index: _ask(index, state, projects))[0].clause, item)


def _related(index: Reader, item: Item, limit: int) -> list[Item]:
    """Where the best matches repeat their titles, asks again without those titles."""
    traits = traits_of(item.content)
    by_title = {exact_key(item.content.title): item}
    for _round in range(limit):
        numbers = index.similar(traits, Terms("exact", tuple(by_title)), limit * 2)
        for other in items_numbered(numbers):
            by_title.setdefault(exact_key(other.content.title), other)
        if len(by_title) > limit or len(numbers) < limit * 2:
            break
    return list(by_title.values())[1 : limit + 1]


def _neighbouring_records(index: Reader, state: SearchState, item: Item) -> Neighbours | None:
    start = max(0, state.offset - 1)
    end = min(state.offset + state.per_page + 1, MAX_DEPTH)
    hits = _ask(index, state, Project.objects.in_bulk(), start, end - start)[1]
    if item.number not in hits.numbers:
        return None
    return _around(state, start + hits.numbers.index(item.number), hits.numbers, start, hits.total)


def _neighbouring_rows(index: Reader, state: SearchState, item: Item) -> Neighbours | None:
    query, hits = _ask(index, state, Project.objects.in_bulk(), in_rows=True)
    leaders = grouping.leaders(index, state, query, hits)[0]
    own_group = title_group(item.project.pk, item.number, item.content.title)
    group = shared_groups([item.number]).get(item.number, own_group)
    if group not in (groups := list(leaders))[: state.offset + state.per_page]:
        return None
    return _around(state, groups.index(group), list(leaders.values()), 0, len(leaders))


def _around(
    state: SearchState, place: int, numbers: Sequence[int], start: int, count: int
) -> Neighbours:
    """The neighbours of the result at `place`. `numbers` are the results from place `start` on."""
    places = {
        each: Neighbour(numbers[each - start], state.with_page(each // state.per_page + 1))
        for each in (place - 1, place, place + 1)
        if 0 <= each - start < len(numbers)
    }
    before, after = places.get(place - 1), places.get(place + 1)
    return Neighbours(before, after, place + 1, count, places[place].state, places[place].number)


def _ask(
    index: Reader,
    state: SearchState,
    projects: Mapping[int, Project],
    offset: int = 0,
    limit: int = 0,
    sizes: Mapping[str, int | None] | None = None,
    in_rows: bool = False,
) -> tuple[Query, Hits]:
    """Runs ever looser queries, and gives the first that finds something with its hits.

    With `in_rows`, the hits are the first window that rows are read from.
    """
    tried = []
    for query in attempts(state, projects, index):
        clause = grouping.opened(query.clause, state)
        request = Request(clause, query.order, offset, limit, sizes or {})
        if in_rows:
            window, wanted = grouping.first_window(state, query), grouping.groups_wanted(state)
            request = replace(request, limit=window, groups_wanted=wanted)
        hits = index.search(request)
        if hits.total:
            return query, hits
        tried.append((query, hits))
    return tried[0]


def _results(
    index: Reader, state: SearchState, limit: int, facets: Sequence[Facet], in_rows: bool = False
) -> Results:
    projects = Project.objects.in_bulk()
    sizes = listing.sizes(state, facets) | dict.fromkeys(YEAR_COLUMNS)
    if in_rows:
        query, hits = _ask(index, state, projects, sizes=sizes, in_rows=True)
        numbers, rows = _page_of_rows(index, state, query, hits)
    else:
        limit = min(limit, MAX_DEPTH - state.offset)
        query, hits = _ask(index, state, projects, state.offset, limit, sizes)
        numbers, rows = hits.numbers, None
    years = YearCounts(*(hits.counts[column] for column in YEAR_COLUMNS))
    chips = listing.chips(state, projects)
    if state.group is not None:
        chips.append(_group_chip(index, state, state.group))
    items = items_numbered(numbers)
    return Results(
        state=state,
        count=hits.total,
        loose=query.loose,
        items=items,
        facets=listing.lists(index, state, facets, hits.counts, projects, query.loose),
        years=years,
        histogram=years.histogram(state),
        chips=chips,
        phrases=query.phrases,
        reading=query.reading,
        rows=rows,
        passages={} if in_rows and state.view == "grid" else quotations(index, query.clause, items),
    )


def _page_of_rows(
    index: Reader, state: SearchState, query: Query, hits: Hits
) -> tuple[list[int], Rows]:
    leaders, are_all = grouping.leaders(index, state, query, hits)
    shown = dict(islice(leaders.items(), state.offset, state.offset + state.per_page))
    sizes = grouping.sizes(index, query, hits, list(shown))
    folded = {group: sizes[group] for group in shown if sizes[group] > 1}
    others = {
        shown[group]: Others(sizes[group] - 1, bond, state.with_group(group))
        for group, bond in grouping.bonds(index, query.clause, hits, folded).items()
    }
    return list(shown.values()), Rows(others, len(leaders), are_all)


def _group_chip(index: Reader, state: SearchState, group: int) -> Chip:
    """The row is looked up apart from the results, which other filters may have emptied."""
    whole = Terms(GROUP, (group,))
    # A row's lowest number is that of a record with the row's own title.
    hits = index.search(Request(whole, Order("number"), limit=1, groups_wanted=1))
    bond = grouping.bonds(index, whole, hits, {group: hits.total})[group]
    title = "".join(item.content.title for item in items_numbered(hits.numbers))
    label = "".join(piece.text for piece in snippet(title, (), _TITLE_IN_CHIP))
    headings = {
        "title": _("Same title"),
        "object": _("Same object"),
        "either": _("Same title or object"),
    }
    return Chip(headings[bond], label or _("No longer in the catalogue"), state.with_group(None))
