"""Asks a Tantivy index."""

import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache
from math import log2
from typing import Any

import tantivy
from tantivy import Occur, Query

from catalog.search.engines.base import GROUP, Hits, IndexPosition, Order, Request
from catalog.search.engines.shortcuts import is_browsing, rarest_shared
from catalog.search.engines.tantivy.counting import ALL_VALUES, Counts, Tally
from catalog.search.engines.tantivy.pruning import Pruner
from catalog.search.engines.tantivy.queries import Translator
from catalog.search.engines.tantivy.schema import SCHEMA
from catalog.search.errors import Damaged, TooComplex, Unavailable
from catalog.search.query.clauses import EVERYTHING, Between, Clause

_WORTH_A_THREAD = 100_000
# More than a web worker has threads, so that no search waits for another's counts.
_MOST_COUNTERS = 32
# A number in a range takes about as long as so many matches.
_SHARE_WORTH_A_RANGE = 20
_VERSIONS_AT_ONCE = 50_000
_GROUPS_AT_ONCE = 500
_REFUSAL = re.compile("An invalid argument was passed|Aborting aggregation because")

_Found = Sequence[tuple[Any, tantivy.DocAddress]]


@contextmanager
def failing_as(kind: type[Unavailable]) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, GeneratorExit, Unavailable, TooComplex):
        raise
    # A panic in Rust is no Exception, and its class cannot be imported.
    except BaseException as error:
        raise kind from error


@contextmanager
def _asking() -> Iterator[None]:
    """Tells a question that Tantivy refuses from an index that fails to answer."""
    with failing_as(Damaged):
        try:
            yield
        except (OverflowError, RecursionError, UnicodeEncodeError) as error:
            raise TooComplex from error
        except ValueError as error:
            # Every error of Tantivy's comes as this class, so only its text tells.
            if _REFUSAL.search(str(error)):
                raise TooComplex from error
            raise


class EmbeddedSnapshot:
    def __init__(self, searcher: tantivy.Searcher, position: IndexPosition) -> None:
        self.position = position
        self._searcher = searcher
        self._translator = Translator(searcher)
        self._spellings = lru_cache(maxsize=8192)(self._spellings_of)
        self._pruner = Pruner(self._translator.likely_matches)
        self._tally = Tally(searcher)
        # Every visitor starts from the same few states, and they are the dearest to count.
        self._browsing_counts = lru_cache(maxsize=64)(self._counts_of)

    def search(self, request: Request) -> Hits:
        with _asking():
            query = self._translator.query(request.clause)
            if not request.sizes:
                return self._top(query, request)
            if not request.limit and request.sizes.keys() == {GROUP}:
                return self._group_counts(query, request)
            if is_browsing(request.clause):
                total, counts = self._browsing_counts(request.clause, tuple(request.sizes.items()))
                return self._top_of_known(query, request, total)._replace(counts=counts)
            return self._top_and_counts(query, request)

    def spellings(self, prefixes: Sequence[str], limit: int) -> list[list[str]]:
        with _asking():
            return [self._spellings(prefix, limit) for prefix in prefixes]

    def similar(self, traits: Sequence[tuple[str, str]], among: Clause, limit: int) -> list[int]:
        with _asking():
            rarest = rarest_shared({trait: self._searcher.doc_freq(*trait) for trait in traits})
            terms = [Query.term_query(SCHEMA, *trait, index_option="freq") for trait in rarest]
            query = Query.boolean_query([(Occur.Should, term) for term in terms])
            query = query.and_must_match(self._translator.query(among))
            return self._column("number", self._searcher.search(query, limit, count=False).hits)

    def versions(self) -> Iterator[tuple[int, int]]:
        with failing_as(Damaged):
            last = self._top(Query.all_query(), Request(EVERYTHING, Order("number", True), 0, 1))[1]
        for start in range(0, last[0] + 1 if last else 0, _VERSIONS_AT_ONCE):
            with failing_as(Damaged):
                span = Between("number", start, start + _VERSIONS_AT_ONCE - 1)
                found = self._searcher.search(self._translator.query(span), _VERSIONS_AT_ONCE * 2)
                columns = self._column("number", found.hits), self._column("version", found.hits)
            yield from sorted(zip(*columns, strict=True))

    def _top_and_counts(self, query: Query, request: Request) -> Hits:
        if self._searcher.num_docs < _WORTH_A_THREAD:
            hits = self._top(query, request)
            total, counts = self._tally.total_and_counts(query, request.sizes)
        else:
            # Tantivy lets go of the interpreter, so the two passes run on two cores.
            pool = _counters(os.getpid())
            counting = pool.submit(self._tally.total_and_counts, query, request.sizes)
            hits = self._top_of_the_strong(request) or self._top(query, request)
            total, counts = counting.result()
        return hits._replace(total=total, counts=counts)

    def _top_of_the_strong(self, request: Request) -> Hits | None:
        """Without a true total. None unless weak matches are sure to come after these."""
        if request.order or not request.limit:
            return None
        strong = self._pruner.pruned(request.clause)
        if strong.doubtful < 0 or strong.matches < 2 * (request.offset + request.limit):
            return None
        query = self._translator.query(strong.clause)
        found: Any = self._searcher.search(
            query, request.limit, count=False, offset=request.offset, weight_by_field="weight"
        )
        hits = found.hits
        if len(hits) < request.limit or hits[-1][0] <= strong.doubtful * self._greatest_factor:
            return None
        return self._hits(0, hits, request)

    @cached_property
    def _greatest_factor(self) -> float:
        """That a document's weight multiplies its score by, with room for rounding."""
        found = self._searcher.aggregate(Query.all_query(), {"most": {"max": {"field": "weight"}}})
        return log2(2 + (found["most"]["value"] or 0)) * 1.001

    def _counts_of(
        self, clause: Clause, sizes: tuple[tuple[str, int | None], ...]
    ) -> tuple[int, Counts]:
        return self._tally.total_and_counts(self._translator.query(clause), dict(sizes))

    def _top_of_known(self, query: Query, request: Request, total: int) -> Hits:
        """With the total known, the first by number are sought among the lowest numbers alone."""
        needed = request.offset + request.limit
        reach = 2 * needed * self._searcher.num_docs // max(total, 1)
        if request.order == Order("number") and reach * _SHARE_WORTH_A_RANGE < total:
            lowest = Query.range_query(
                SCHEMA, "number", tantivy.FieldType.Integer, 0, reach, use_inverted_index=True
            )
            hits = self._top(lowest.and_must_match(query), request)
            if hits.total >= needed:
                return hits._replace(total=total)
        return self._top(query, request)

    def _top(self, query: Query, request: Request) -> Hits:
        options: dict[str, Any] = {"weight_by_field": "weight"}
        if request.order or not request.limit:
            field, descending = request.order or Order("number")
            direction = tantivy.Order.Desc if descending else tantivy.Order.Asc
            options = {"order_by_field": field, "order": direction}
        # A limit of 0 panics.
        found: Any = self._searcher.search(
            query, max(request.limit, 1), offset=request.offset, **options
        )
        return self._hits(found.count, found.hits[: request.limit], request)

    def _hits(self, total: int, hits: _Found, request: Request) -> Hits:
        if groups := self._groups(hits, request.groups_wanted):
            hits = hits[: len(groups)]
        return Hits(total, self._column("number", hits), {}, groups)

    def _groups(self, hits: _Found, wanted: int) -> list[int]:
        groups: list[int] = []
        seen: set[int] = set()
        while len(seen) < wanted and len(groups) < len(hits):
            some = self._column(GROUP, hits[len(groups) : len(groups) + _GROUPS_AT_ONCE])
            groups += some
            seen.update(some)
        return groups

    def _group_counts(self, query: Query, request: Request) -> Hits:
        """A document is in just one group, so a whole list of groups gives the total too."""
        counts = self._tally.counts(query, request.sizes)
        asked = request.sizes[GROUP] or ALL_VALUES
        if len(counts[GROUP]) < asked:
            return Hits(sum(counts[GROUP].values()), [], counts)
        return self._top(query, request)._replace(counts=counts)

    def _column(self, field: str, hits: _Found) -> list[int]:
        values = self._searcher.fast_field_values(field, [address for _, address in hits])
        return [int(value or 0) for value in values]

    def _spellings_of(self, prefix: str, limit: int) -> list[str]:
        found = self._searcher.terms_with_prefix("spelling", prefix, limit=limit)
        return [term for term, _count in found]


@cache
def _counters(_process: int) -> ThreadPoolExecutor:
    """A pool for each process, since a fork has none of its parent's threads."""
    return ThreadPoolExecutor(_MOST_COUNTERS, "facet-counter")
