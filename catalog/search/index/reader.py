"""Reads an index, leaving out the records that have changed since it was written."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from catalog.search.engines.base import Hits, Request, Snapshot
from catalog.search.index.spellings import JOINT, SPELLING, spelling_term
from catalog.search.query.clauses import Clause, Combined, Terms

SUGGESTED = ("title", "subject", "creator")
_SPELLINGS_TRIED = 5
_CANDIDATES_PER_SUGGESTION = 6


@dataclass(frozen=True, slots=True)
class Reader:
    snapshot: Snapshot
    outdated: Clause | None = None

    def search(self, request: Request) -> Hits:
        if self.outdated:
            request = replace(request, clause=Combined((request.clause,), (), (self.outdated,)))
        return self.snapshot.search(request)

    def similar(self, traits: Sequence[tuple[str, str]], but: Clause, limit: int) -> list[int]:
        among = Combined(must_not=(but, self.outdated) if self.outdated else (but,))
        return self.snapshot.similar(traits, among, limit) if traits else []

    def commonest_spellings(self, wanted: Sequence[tuple[str, str]]) -> dict[tuple[str, str], str]:
        """The commonest spelling of each (facet, key) that some public record has."""
        prefixes = [spelling_term(key, facet) for facet, key in wanted]
        commonest = {}
        found = self.snapshot.spellings(prefixes, _SPELLINGS_TRIED)
        for (facet, key), terms in zip(wanted, found, strict=True):
            # A lone spelling must be that of the records which were counted.
            term = terms[0] if len(terms) == 1 else next(iter(self._public(terms)), key)
            commonest[facet, key] = term.rpartition(JOINT)[2]
        return commonest

    def suggestions(self, start: str, limit: int) -> list[str]:
        (terms,) = self.snapshot.spellings([start], limit * _CANDIDATES_PER_SUGGESTION)
        found: dict[str, str] = {}
        for term in self._public(each for each in terms if each.split(JOINT)[1] in SUGGESTED):
            key, _source, text = term.split(JOINT, 2)
            found.setdefault(key, " ".join(text.split()))
            if len(found) == limit:
                break
        return list(found.values())

    def _public(self, terms: Iterable[str]) -> Iterable[str]:
        """An index keeps the terms of removed documents until it merges its segments."""
        return (term for term in terms if self.search(_holding(term)).total)


def _holding(term: str) -> Request:
    return Request(Terms(SPELLING, (term,)))
