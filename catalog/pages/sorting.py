"""The orders that a results page offers."""

from catalog.search.filters import SORTS
from catalog.search.state import SearchState


def sort_choices(state: SearchState) -> list[tuple[str, SearchState, bool]]:
    """Each with its label, and whether it is the present one."""
    return [
        (str(label), state.with_sort(name), name == state.sort)
        for name, label in SORTS.items()
        # Code point order means nothing to a reader, so it shows only if the address asks for it.
        if name != "title" or name == state.sort
    ]
