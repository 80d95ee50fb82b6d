"""Filters by people."""

from catalog.search.facets.base import Facet

PEOPLE_FILTERS: tuple[Facet, ...] = ()
