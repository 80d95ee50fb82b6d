"""Which of a search's facets a page shows."""

from collections.abc import Sequence
from dataclasses import replace

from catalog import search
from catalog.content import THEME_MARK
from catalog.search import FACETS
from catalog.search.facets.tree import LEVELS, TreeFacet
from catalog.search.results import FacetList, FacetValue, Results


def worth_showing(found: Results) -> list[FacetList]:
    """Those that can narrow the results, or that have a choice to take back."""
    lists = (_down_to_a_choice(facet, found) for facet in found.facets.values())
    return [facet for facet in lists if _offers_a_choice(facet.values, found.count)]


def _offers_a_choice(values: Sequence[FacetValue], total: int) -> bool:
    return len(values) > 1 or any(
        each.selected or each.count < total or _offers_a_choice(each.children, total)
        for each in values
    )


def _down_to_a_choice(listed: FacetList, found: Results) -> FacetList:
    """A search counts a tree's first levels. Seldom, they hold no choice and more are needed."""
    facet = FACETS[listed.name]
    if not isinstance(facet, TreeFacet):
        return listed
    values, last = listed.values, None
    while len(values) == 1:
        last, values = values[0], values[0].children
    if values or not last:
        return listed
    # The page's own records tell, at no cost, whether there is anything further down.
    below = facet.key(last.value) + THEME_MARK
    paths = (path for item in found.items for path in facet.paths(item.content))
    if not any(facet.key(path).startswith(below) for path in paths):
        return listed
    whole = replace(facet, levels_counted=LEVELS)
    return search.overview(found.state.with_page(1), [whole]).facets[facet.name]
