"""What the home page and a project's page both ask of the index."""

from dataclasses import replace

from catalog import search
from catalog.search import FACETS, Results, SearchState, Unavailable
from catalog.search.facets.base import Facet

THEMES = replace(FACETS["theme"], unfolded=True)


def overview_of(state: SearchState, facets: list[Facet], records: int) -> Results | None:
    """None while search is unavailable, which these pages can do without."""
    try:
        return search.overview(state, facets, records)
    except Unavailable:
        return None
