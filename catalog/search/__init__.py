"""Search and browse over the published records. See docs/search.md.

    state = SearchState.from_query(request.GET)    # may raise OverLimit
    results = search(state)                        # may raise Unavailable
    state.toggled("subject", "玉器").url            # the next state, as a link

Start at `service.py`. `query/` turns a state into `clauses`, and one of the `engines/` runs them.
`index/` keeps the engine filled with `documents/`. `facets/` declares the ways to narrow a search.
"""

from catalog.search.errors import OverLimit, Unavailable
from catalog.search.facets.declared import FACETS, FILTERS
from catalog.search.results import Results
from catalog.search.service import facet_values, matching_numbers, overview, related, search
from catalog.search.state import SearchState
from catalog.search.suggestions import suggest
