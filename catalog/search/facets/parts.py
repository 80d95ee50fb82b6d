"""Filters by parts."""

from catalog.search.facets.base import Facet

PARTS_FILTERS: tuple[Facet, ...] = ()
