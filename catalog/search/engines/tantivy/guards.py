"""Cheap tests that every match of a clause passes.

Tantivy walks the whole of a union, even when it is intersected with a few documents. So in
蘇軾 錢幣 each phrase for a coin is joined to a guard, the rarest characters of the name, and is
checked only in the records that have those.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from catalog.search.index.pairs import placed_terms
from catalog.search.query.clauses import Clause, Combined, ConstantScore, DisMax, PhraseQuery, Terms

Term = tuple[str, str | int]

_MOST_TERMS = 64
# Opening a term takes about as long as walking this many documents.
_COST_OF_A_TERM = 100


class Guard(NamedTuple):
    """A match has at least one of the terms."""

    # In documents walked.
    cost: int
    terms: frozenset[Term]


class Guards:
    def __init__(self, frequency: Callable[[str, str | int], int]) -> None:
        self._frequency = frequency

    def cheapest(self, clauses: Iterable[Clause], known: Guard | None = None) -> Guard | None:
        """For what matches all the clauses."""
        found = filter(None, (known, *map(self._of, clauses)))
        return min(found, key=lambda guard: guard.cost, default=None)

    def rarest(self, field: str, tokens: tuple[str, ...]) -> Term:
        """Of the terms that a phrase needs."""
        field, placed = placed_terms(field, tokens)
        return field, min((term for _, term in placed), key=partial(self._frequency, field))

    def _of(self, clause: Clause) -> Guard | None:
        match clause:
            case Terms(field, values) if len(values) <= _MOST_TERMS:
                return self._any_term((field, value) for value in values)
            case PhraseQuery(fields, tokens, prefix) if whole := tokens[:-1] if prefix else tokens:
                return self._any_term(self.rarest(field, whole) for field in fields)
            case ConstantScore(_points, inner):
                return self._of(inner)
            case DisMax(clauses):
                return self._any_clause(clauses)
            case Combined(must) if must:
                return self.cheapest(must)
            case Combined(should=should, minimum=minimum) if minimum:
                return self._any_clause(should)
        return None

    def _any_clause(self, clauses: Iterable[Clause]) -> Guard | None:
        terms: set[Term] = set()
        for guard in map(self._of, clauses):
            if not guard:
                return None
            terms |= guard.terms
        return self._any_term(terms)

    def _any_term(self, terms: Iterable[Term]) -> Guard | None:
        counts = {term: count for term in terms if (count := self._frequency(*term))}
        cost = sum(counts.values()) + len(counts) * _COST_OF_A_TERM
        return Guard(cost, frozenset(counts)) if len(counts) <= _MOST_TERMS else None
