"""The questions that pages and the API ask."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from catalog.models import Project
from catalog.records.items import Item, items_numbered
from catalog.search.engines.base import Hits, Request
from catalog.search.errors import TooComplex, Unavailable
from catalog.search.facets import listing
from catalog.search.facets.base import Facet
from catalog.search.facets.declared import FACETS
from catalog.search.facets.years import YearCounts
from catalog.search.index import documents, recovery
from catalog.search.index.reader import Reader
from catalog.search.limits import MAX_DEPTH, MAX_FACET_VALUES, MAX_QUERY_LENGTH
from catalog.search.query.interpretation import Query, attempts
from catalog.search.results import FacetList, Neighbour, Neighbours, Results
from catalog.search.state import SearchState
from catalog.search.suggestions import suggestions
from catalog.text.printable import printable

_FACETS = tuple(FACETS.values())


def search(state: SearchState) -> Results:
    """The state's page of records, with facets, in a fixed number of SQL queries."""
    return recovery.read(lambda index: _results(index, state, state.per_page, _FACETS))


def overview(state: SearchState, facets: Sequence[Facet], records: int = 0) -> Results:
    """The ways into the catalogue or a project."""
    return recovery.read(lambda index: _results(index, state, records, facets))


def facet_values(state: SearchState, name: str) -> FacetList:
    """The "more" list of a facet named in FACETS."""
    facet = replace(FACETS[name], shown=MAX_FACET_VALUES, unfolded=True)
    return overview(state.with_page(1), [facet]).facets[name]


def suggest(prefix: str, limit: int = 8) -> list[str]:
    """Titles, keywords and creators that have this text, as catalogued."""
    return suggestions(printable(prefix[:MAX_QUERY_LENGTH]), limit)


def related(item: Item, limit: int = 6) -> list[Item]:
    """Public records like this one. None while search is unavailable."""
    traits = documents.traits_of(item.content)
    try:
        numbers = recovery.read_without_repair(lambda index: index.similar(traits, limit + 1))
    except (Unavailable, TooComplex):
        return []
    return items_numbered([number for number in numbers if number != item.number][:limit])


def neighbours(state: SearchState, number: int) -> Neighbours | None:
    """A record's place in the results. None if it is not on the state's page any more."""
    start = max(0, state.offset - 1)
    end = min(state.offset + state.per_page + 1, MAX_DEPTH)
    projects = Project.objects.in_bulk()
    try:
        hits = recovery.read_without_repair(
            lambda index: _ask(index, state, projects, start, end - start)
        )[1]
    except (Unavailable, TooComplex):
        return None
    if number not in hits.numbers:
        return None
    places = {
        place: Neighbour(found, state.with_page(place // state.per_page + 1))
        for place, found in enumerate(hits.numbers, start)
    }
    place = start + hits.numbers.index(number)
    before, after = places.get(place - 1), places.get(place + 1)
    return Neighbours(before, after, place + 1, hits.total, places[place].state)


def matching_numbers(state: SearchState, limit: int) -> list[int]:
    """The first `limit` results in order, whatever the page."""
    projects = Project.objects.in_bulk()
    return recovery.read(lambda index: _ask(index, state, projects, 0, limit))[1].numbers


def _ask(
    index: Reader,
    state: SearchState,
    projects: Mapping[int, Project],
    offset: int,
    limit: int,
    sizes: Mapping[str, int | None] | None = None,
) -> tuple[Query, Hits]:
    tried = []
    for query in attempts(state, projects, index):
        hits = index.search(Request(query.clause, query.order, offset, limit, sizes or {}))
        if hits.total:
            return query, hits
        tried.append((query, hits))
    return tried[0]


def _results(index: Reader, state: SearchState, limit: int, facets: Sequence[Facet]) -> Results:
    projects = Project.objects.in_bulk()
    facets = [facet.under(broad=state.is_broad) for facet in facets]
    sizes = listing.sizes(state, facets) | {"year_first": None, "year_last": None}
    limit = min(limit, MAX_DEPTH - state.offset)
    query, hits = _ask(index, state, projects, state.offset, limit, sizes)
    years = YearCounts(hits.counts["year_first"], hits.counts["year_last"])
    return Results(
        state=state,
        count=hits.total,
        loose=query.loose,
        items=items_numbered(hits.numbers),
        facets=listing.lists(index, state, facets, hits.counts, projects),
        years=years,
        histogram=years.histogram(state),
        chips=listing.chips(state, projects),
        phrases=query.phrases,
        reading=query.reading,
    )
