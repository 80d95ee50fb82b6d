"""The work that every engine spares itself."""

from collections.abc import Mapping
from itertools import accumulate

from catalog.search.query.clauses import Between, Clause, Combined, Terms

_RAREST_TRAITS = 8
_MOST_WALKED = 10_000


def is_browsing(clause: Clause) -> bool:
    """Whether it has only filters, and no typed text."""
    if isinstance(clause, Combined):
        return not (clause.should or clause.must_not) and all(map(is_browsing, clause.must))
    return isinstance(clause, Terms | Between)


def rarest_shared(counts: Mapping[tuple[str, str], int]) -> list[tuple[str, str]]:
    """A trait that only one record has leads nowhere, and common ones are slow to walk."""
    shared = sorted((count, trait) for trait, count in counts.items() if count > 1)[:_RAREST_TRAITS]
    walked = accumulate((count for count, _trait in shared), initial=0)
    return [each[1] for each, n in zip(shared, walked, strict=False) if n < _MOST_WALKED]
