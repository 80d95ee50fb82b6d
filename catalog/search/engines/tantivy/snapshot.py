"""Asks a Tantivy index."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache, partial
from math import log2
from typing import Any

import tantivy
from tantivy import Occur, Query

from catalog.search.clauses import EVERYTHING, Between, Clause
from catalog.search.engines.base import (
    GROUP,
    Hits,
    IndexPosition,
    Order,
    Request,
    is_browsing,
    rarest_shared,
)
from catalog.search.engines.tantivy.pruning import Pruner
from catalog.search.engines.tantivy.queries import SCHEMA, Translator
from catalog.search.errors import Damaged, TooComplex, Unavailable

# In an index of this many documents, facets are counted in a thread of their own.
WORTH_A_THREAD = 100_000
# More than a web worker has threads, so that no search waits for another's counts.
_MOST_COUNTERS = 32
_VERSIONS_AT_ONCE = 50_000
GROUPS_AT_ONCE = 500
_ALL_VALUES = 20_000
_REFUSAL = re.compile("An invalid argument was passed|Aborting aggregation because")

_Sizes = Mapping[str, int | None]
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
    """Turns Tantivy's errors into TooComplex, for a refused query, or else Damaged."""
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
        self._spellings = lru_cache(maxsize=8192)(partial(searcher.terms_with_prefix, "spelling"))
        self._shared = cache(self._keys_of_all)
        # Every visitor starts from the same few states, and they are the dearest to count.
        self._browsing_counts = lru_cache(maxsize=64)(
            lambda clause, sizes: self._counts(self._translator.query(clause), dict(sizes))
        )

    def search(self, request: Request) -> Hits:
        with _asking():
            query = self._translator.query(request.clause)
            if not request.limit and request.sizes == {GROUP: None}:
                return self._counts(query, request.sizes)
            # A field in which all documents are alike, as a lone project's is, needs no counting.
            shared = {f: keys for f in request.sizes if (keys := self._shared(f)) is not None}
            sizes = {field: size for field, size in request.sizes.items() if field not in shared}
            hits = self._top_and_counts(query, request, sizes)
            counts = {f: dict.fromkeys(shared[f] if hits.total else (), hits.total) for f in shared}
            return hits._replace(counts=counts | hits.counts)

    def spellings(self, prefixes: Sequence[str], limit: int) -> list[list[str]]:
        with _asking():
            return [[term for term, _ in self._spellings(each, limit=limit)] for each in prefixes]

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

    def _top_and_counts(self, query: Query, request: Request, sizes: _Sizes) -> Hits:
        if not sizes:
            return self._top(query, request)
        if is_browsing(request.clause):
            counted = self._browsing_counts(request.clause, tuple(sizes.items()))
        elif self._searcher.num_docs < WORTH_A_THREAD:
            counted = self._counts(query, sizes)
        else:
            # Tantivy lets go of the interpreter, so the two passes run on two cores.
            counting = _counters(os.getpid()).submit(self._counts, query, sizes)
            hits = self.pruned_top(request) or self._top(query, request)
            return hits._replace(total=counting.result().total, counts=counting.result().counts)
        hits = self._top(query, request) if request.limit else counted
        return hits._replace(counts=counted.counts)

    def pruned_top(self, request: Request) -> Hits | None:
        """The top hits, skipping weak matches. None if a skipped one could be among them."""
        if request.order or not request.limit:
            return None
        strong = Pruner(self._translator.likely_matches).pruned(request.clause)
        if strong.score_bound < 0 or strong.matches < 2 * (request.offset + request.limit):
            return None
        query = self._translator.query(strong.clause)
        found: Any = self._searcher.search(
            query, request.limit, count=False, offset=request.offset, weight_by_field="weight"
        )
        hits = found.hits
        if len(hits) < request.limit or hits[-1][0] <= strong.score_bound * self._greatest_factor:
            return None
        return self._hits(0, hits, request)

    @cached_property
    def _greatest_factor(self) -> float:
        """The most that a document's weight multiplies its score by, with room for rounding."""
        found = self._searcher.aggregate(Query.all_query(), {"most": {"max": {"field": "weight"}}})
        return log2(2 + (found["most"]["value"] or 0)) * 1.001

    def _keys_of_all(self, field: str) -> list[str] | None:
        """The field's values if they are the same in every document, or else None."""
        counts = self._counts(Query.all_query(), {field: 2}).counts[field]
        return list(counts) if list(counts.values()) in ([], [self._searcher.num_docs]) else None

    def _counts(self, query: Query, sizes: _Sizes) -> Hits:
        """The number of matches, and their exact counts by the values of these fields."""
        asked = {field: _terms(field, size or _ALL_VALUES) for field, size in sizes.items()}
        total = {"number": {"value_count": {"field": "number"}}}
        found = self._searcher.aggregate(query, asked | total)
        matches = int(found.pop("number")["value"])
        # A value can miss the top of one segment's list. Such fields are counted again by name.
        again = {
            field: _terms(field, len(keys), include=keys)
            for field, result in found.items()
            if result["doc_count_error_upper_bound"] and self._searcher.num_segments > 1
            if (keys := [bucket["key"] for bucket in result["buckets"]])
        }
        if again:
            found |= self._searcher.aggregate(query, again)
        counts = {
            field: {str(bucket["key"]): bucket["doc_count"] for bucket in result["buckets"]}
            for field, result in found.items()
        }
        return Hits(matches, [], counts)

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
            some = self._column(GROUP, hits[len(groups) : len(groups) + GROUPS_AT_ONCE])
            groups += some
            seen.update(some)
        return groups

    def _column(self, field: str, hits: _Found) -> list[int]:
        values = self._searcher.fast_field_values(field, [address for _, address in hits])
        return [int(value or 0) for value in values]


@cache
def _counters(_process: int) -> ThreadPoolExecutor:
    """A pool for each process, since a fork has none of its parent's threads."""
    return ThreadPoolExecutor(_MOST_COUNTERS, "facet-counter")


def _terms(field: str, size: int, **options: Any) -> dict[str, Any]:
    return {"terms": {"field": field, "size": size, "segment_size": size * 2 + 200, **options}}
