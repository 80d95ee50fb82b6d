"""From an engine's counts to the facets and chips that pages show."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from catalog.derived.years.spans import span_text
from catalog.search import grouping
from catalog.search.engines.base import Request
from catalog.search.facets.base import Counts, Facet, Projects
from catalog.search.facets.declared import FILTERS
from catalog.search.index.recovery import Reader
from catalog.search.query.interpretation import attempts
from catalog.search.results import Chip, FacetList, FacetValue
from catalog.search.state import ADVANCED, SearchState


def sizes(state: SearchState, facets: Sequence[Facet]) -> dict[str, int | None]:
    """The fields that the engine must count for these facets, and how many keys of each."""
    return dict(pair for each in facets for pair in each.sizes(state.values_of(each.name)).items())


def lists(
    index: Reader,
    state: SearchState,
    facets: Sequence[Facet],
    counts: Counts,
    projects: Projects,
    loose: bool,
) -> dict[str, FacetList]:
    """Each facet's values, with the number of records that choosing each value finds."""
    shortlists = []
    for facet in facets:
        chosen = state.values_of(facet.name)
        counted = facet.counted(counts, chosen, projects)
        if chosen and facet.is_single:
            instead = _counted_instead(index, state, facet, projects, loose)
            # Pages offer every other choice. The API lists the values that its results have.
            is_page = state.default_match == "broad"
            counted = instead if is_page else {key: instead.get(key, 0) for key in counted}
        shortlists.append(_Shortlist(facet, state, counted, projects))
    spelt = [each for each in shortlists if each.facet.spelt_from]
    wanted = [(each.facet.spelt_from, key) for each in spelt for key in each.shown()]
    spellings = index.commonest_spellings(wanted)
    return {each.facet.name: each.listed(spellings) for each in shortlists}


def _counted_instead(
    index: Reader, state: SearchState, facet: Facet, projects: Projects, loose: bool
) -> dict[str, int]:
    """Counts a single-choice facet without its own filter, which another choice would replace."""
    chosen = state.values_of(facet.name)
    counted: dict[str, int] = {}
    # In any order but relevance, the index is spared the questions that serve only to rank.
    for query in attempts(state.without_filter(facet.name).with_sort("newest"), projects, index):
        if query.loose and not loose:
            break
        clause = grouping.opened(query.clause, state)
        counts = index.search(Request(clause, sizes=facet.sizes(chosen))).counts
        # A key finds close matches only where it has no closer ones.
        counted = {**facet.counted(counts, chosen, projects), **counted}
    return counted


def chips(state: SearchState, projects: Projects) -> list[Chip]:
    found = [
        Chip(str(ADVANCED[element]), text, state.with_advanced(element, ""))
        for element, text in state.advanced
    ]
    for name, value in state.filters:
        facet = FILTERS[name]
        label = facet.chip_label(value, projects)
        found.append(Chip(str(facet.label), label, state.without_filter(name, value)))
    if state.has_years:
        years = span_text(state.year_from, state.year_to)
        found.append(Chip(_("Year"), years, state.without_years()))
    return found


class _Shortlist:
    """The keys of one facet that are shown."""

    def __init__(
        self, facet: Facet, state: SearchState, counted: Mapping[str, int], projects: Projects
    ) -> None:
        self.facet, self._state, self._counted, self._projects = facet, state, counted, projects
        chosen = state.values_of(facet.name)
        # These keys show, with their children, however far down the list they come.
        self._opened = set()
        for key in map(facet.key, chosen if facet.is_single else ()):
            while key:
                self._opened.add(key)
                key = facet.parent(key)
        self._chosen = {key: value for value in chosen for key in facet.keys_chosen_by(value)}
        self._has_more = False
        self._by_parent: dict[str, list[str]] = defaultdict(list)
        for key in facet.ordered(self._counted):
            siblings = self._by_parent[facet.parent(key)]
            if len(siblings) < facet.shown or key in self._opened:
                siblings.append(key)
            else:
                self._has_more = True

    def shown(self, keys: Sequence[str] | None = None) -> Iterator[str]:
        """These keys, or the top level's, each followed by its descendants that are on show."""
        for key in self._by_parent[""] if keys is None else keys:
            yield key
            yield from self.shown(self._children(key))

    def listed(self, spellings: Mapping[tuple[str, str], str]) -> FacetList:
        facet, state = self.facet, self._state
        plain = facet.values_of(list(self.shown()))
        values = {key: spellings.get((facet.spelt_from, key), each) for key, each in plain.items()}
        labels = facet.labels(values.values(), self._projects)

        def listed_value(key: str) -> FacetValue:
            value = values[key]
            chosen = self._chosen.get(key)
            return FacetValue(
                value=value,
                label=labels[value],
                count=self._counted[key],
                selected=chosen is not None,
                state=state.toggled(
                    facet.name, chosen if chosen and not facet.parent(value) else value
                ),
                children=tuple(map(listed_value, self._children(key))),
            )

        top = tuple(map(listed_value, self._by_parent[""]))
        return FacetList(facet.name, str(facet.label), top, self._has_more)

    def _children(self, key: str) -> Sequence[str]:
        if not key or key not in self._by_parent:
            return ()
        is_alone = len(self._by_parent[self.facet.parent(key)]) == 1
        is_open = self.facet.unfolded or key in self._opened or is_alone
        return self._by_parent[key] if is_open else ()
