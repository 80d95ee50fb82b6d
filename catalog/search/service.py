"""The questions that pages and the API ask."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from django.utils.translation import gettext as _

from catalog.models import Project
from catalog.records.items import Item, items_numbered
from catalog.search import grouping
from catalog.search.engines.base import GROUP, Hits, Request
from catalog.search.errors import TooComplex, Unavailable
from catalog.search.facets import listing
from catalog.search.facets.base import Facet
from catalog.search.facets.declared import FACETS
from catalog.search.facets.years import YearCounts
from catalog.search.index import documents, recovery
from catalog.search.index.reader import Reader
from catalog.search.index.title_groups import title_group
from catalog.search.index.year_columns import YEAR_COLUMNS, by_year
from catalog.search.limits import MAX_DEPTH, MAX_FACET_VALUES, MAX_QUERY_LENGTH
from catalog.search.query.clauses import Terms
from catalog.search.query.interpretation import Query, attempts
from catalog.search.results import Chip, FacetList, Neighbour, Neighbours, Others, Results, Rows
from catalog.search.state import SearchState
from catalog.search.suggestions import suggestions
from catalog.text import snippet
from catalog.text.printable import printable

_FACETS = tuple(FACETS.values())
_TITLE_IN_CHIP = 40


def search(state: SearchState) -> Results:
    """The state's page of records, with facets, in a fixed number of SQL queries."""
    return recovery.read(lambda index: _results(index, state, state.per_page, _FACETS))


def search_in_rows(state: SearchState) -> Results:
    """As `search`, but records of one title and project take one row, unless one is opened."""
    in_rows = state.group is None
    return recovery.read(lambda index: _results(index, state, state.per_page, _FACETS, in_rows))


def overview(state: SearchState, facets: Sequence[Facet], records: int = 0) -> Results:
    """The ways into the catalogue or a project."""
    return recovery.read(lambda index: _results(index, state, records, facets))


def facet_values(state: SearchState, name: str) -> FacetList:
    """The "more" list of a facet named in FACETS."""
    facet = replace(FACETS[name], shown=MAX_FACET_VALUES, unfolded=True)
    return overview(state.with_page(1), [facet]).facets[name]


def group_title(group: int) -> str:
    """The title that the records of an opened row share, cut short."""
    return recovery.read(lambda index: _group_title(index, group))


def suggest(prefix: str, limit: int = 8) -> list[str]:
    """Titles, keywords and creators that have this text, as catalogued."""
    return suggestions(printable(prefix[:MAX_QUERY_LENGTH]), limit)


def related(item: Item, limit: int = 6) -> list[Item]:
    """Public records like this one, each with another title. None while search is unavailable."""
    try:
        return recovery.read_without_repair(lambda index: _related(index, item, limit))
    except (Unavailable, TooComplex):
        return []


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
    return _around(state, start + hits.numbers.index(number), hits.numbers, start, hits.total)


def neighbouring_rows(state: SearchState, item: Item) -> Neighbours | None:
    """As `neighbours`, among the rows of `search_in_rows`. A record has the place of its row."""
    if state.group is not None:
        return neighbours(state, item.number)
    projects = Project.objects.in_bulk()

    def read(index: Reader) -> dict[int, int]:
        query, hits = _ask(index, state, projects, in_rows=True)
        return grouping.leaders(index, state, query, hits).numbers

    try:
        leaders = recovery.read_without_repair(read)
    except (Unavailable, TooComplex):
        return None
    group = title_group(item.project.pk, item.number, item.content)
    if group not in (groups := list(leaders))[: state.offset + state.per_page]:
        return None
    return _around(state, groups.index(group), list(leaders.values()), 0, len(leaders))


def matching_numbers(state: SearchState, limit: int) -> list[int]:
    """The first `limit` results in order, whatever the page."""
    projects = Project.objects.in_bulk()
    return recovery.read(lambda index: _ask(index, state, projects, 0, limit))[1].numbers


def _related(index: Reader, item: Item, limit: int) -> list[Item]:
    """Where the best matches repeat their titles, asks again without those titles."""
    traits = documents.traits_of(item.content)
    by_title = {documents.exact_key(item.content.title): item}
    for _round in range(limit):
        numbers = index.similar(traits, Terms("exact", tuple(by_title)), limit * 2)
        for other in items_numbered(numbers):
            by_title.setdefault(documents.exact_key(other.content.title), other)
        if len(by_title) > limit or len(numbers) < limit * 2:
            break
    return list(by_title.values())[1 : limit + 1]


def _around(
    state: SearchState, place: int, numbers: Sequence[int], start: int, count: int
) -> Neighbours:
    """`numbers` are the results from place `start` on."""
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
    """With `in_rows`, the hits are the first window that rows are read from."""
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
    years = YearCounts(*(by_year(hits.counts[column]) for column in YEAR_COLUMNS))
    return Results(
        state=state,
        count=hits.total,
        loose=query.loose,
        items=items_numbered(numbers),
        facets=listing.lists(index, state, facets, hits.counts, projects, loose=query.loose),
        years=years,
        histogram=years.histogram(state),
        chips=listing.chips(state, projects) + _group_chips(index, state),
        phrases=query.phrases,
        reading=query.reading,
        rows=rows,
    )


def _page_of_rows(
    index: Reader, state: SearchState, query: Query, hits: Hits
) -> tuple[list[int], Rows]:
    leaders = grouping.leaders(index, state, query, hits)
    shown = dict(islice(leaders.numbers.items(), state.offset, state.offset + state.per_page))
    sizes = grouping.sizes(index, query, hits, list(shown))
    others = {
        number: Others(sizes[group] - 1, state.with_group(group))
        for group, number in shown.items()
        if sizes[group] > 1
    }
    return list(shown.values()), Rows(others, len(leaders.numbers), leaders.are_all)


def _group_chips(index: Reader, state: SearchState) -> list[Chip]:
    if state.group is None:
        return []
    return [Chip(_("Same title"), _group_title(index, state.group), state.with_group(None))]


def _group_title(index: Reader, group: int) -> str:
    """The title is looked up apart from the results, which other filters may have emptied."""
    members = index.search(Request(Terms(GROUP, (group,)), limit=1)).numbers
    title = "".join(item.content.title for item in items_numbered(members))
    label = "".join(piece.text for piece in snippet(title, (), _TITLE_IN_CHIP))
    return label or _("No longer in the catalogue")
