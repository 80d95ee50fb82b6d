"""Which of a search's facets a page shows."""

from catalog.search.results import FacetList, Results


def worth_showing(found: Results) -> list[FacetList]:
    return [facet for facet in found.facets.values() if facet.values]
