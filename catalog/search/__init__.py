"""Search and browse over the published records. See docs/search.md.

state = SearchState.from_query(request.GET)    # may raise OverLimit
results = search(state)                        # may raise Unavailable
state.toggled("subject", "玉器").url            # the next state, as a link

Start at `service.py`. A state becomes clauses in `query/`, which one of the `engines/` runs on what
`index/` has written. `facets/` declares the ways to narrow a search.
"""

from catalog.search.errors import OverLimit, Unavailable
from catalog.search.facets.declared import FACETS
from catalog.search.results import Results
from catalog.search.service import (
    facet_values,
    matching_numbers,
    neighbours,
    overview,
    related,
    search,
    suggest,
)
from catalog.search.state import SearchState

__all__ = [
    "FACETS",
    "OverLimit",
    "Results",
    "SearchState",
    "Unavailable",
    "facet_values",
    "matching_numbers",
    "neighbours",
    "overview",
    "related",
    "search",
    "suggest",
]
