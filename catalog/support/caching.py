"""A cache for what is worked out from records' values, which repeat but may be of any length."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
R = TypeVar("R")

# About 10 MB. An entry's own cost counts as some characters too.
MOST_CHARACTERS, _PER_ENTRY = 1_500_000, 30


def bounded_cache(function: Callable[P, R]) -> Callable[P, R]:
    """Caches a function, and clears the cache when its texts grow too long. A count of entries
    would not bound memory, and a cache written in Python would slow every hit."""
    held = 0

    @cache
    def cached(*arguments: Any, **options: Any) -> R:
        nonlocal held
        result = function(*arguments, **options)
        held += len(repr((arguments, result))) + _PER_ENTRY
        if held > MOST_CHARACTERS:
            held = 0
            cached.cache_clear()
        return result

    return cast(Callable[P, R], wraps(function)(cached))
