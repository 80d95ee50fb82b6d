"""Asks a collection. The answers are the same however many shards it has."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

import msgspec

from catalog.search.clauses import Between, Clause
from catalog.search.documents import schema
from catalog.search.engines.base import GROUP, Hits, Request, is_browsing, rarest_shared
from catalog.search.engines.solr.client import Client, Mark
from catalog.search.engines.solr.queries import Translator, quoted, whole

K = TypeVar("K")
V = TypeVar("V")

_VERSIONS_AT_ONCE = 20_000
_REMEMBERED = 20_000
# Each hit costs a trip over the network, so a window is first read only as far as it usually must.
_HITS_PER_GROUP = 4
# How many spellings to ask each shard for, beyond those wanted.
_MORE_SPELLINGS = 200
_WIDENING = 10
_LONGEST_LIST = 20_000
_ALL = -1


class SolrSnapshot:
    def __init__(self, client: Client, mark: Mark) -> None:
        self._client, self._mark, self.position = client, mark, mark.position
        self._spellings: dict[tuple[str, int], list[str]] = {}
        self._rarities: dict[tuple[str, str], tuple[int, float]] = {}
        # Every visitor starts from the same few states, and they are the dearest to count.
        self._browsing_counts = lru_cache(maxsize=64)(
            lambda clause, sizes: self._hits(Request(clause, sizes=dict(sizes))).counts
        )

    def search(self, request: Request) -> Hits:
        if request.sizes and GROUP not in request.sizes and is_browsing(request.clause):
            counts = self._browsing_counts(request.clause, tuple(request.sizes.items()))
            return self.search(replace(request, sizes={}))._replace(counts=counts)
        likely = request.groups_wanted * _HITS_PER_GROUP
        if not 0 < likely < request.limit:
            return self._hits(request)
        hits = self._hits(replace(request, limit=likely))
        if hits.total <= likely or len(set(hits.groups)) >= request.groups_wanted:
            return hits
        return self._hits(replace(request, sizes={}))._replace(counts=hits.counts)

    def spellings(self, prefixes: Sequence[str], limit: int) -> list[list[str]]:
        wanted = [(prefix, limit) for prefix in prefixes]
        return _remembering(self._spellings, wanted, self._ask_spellings)

    def similar(self, traits: Sequence[tuple[str, str]], among: Clause, limit: int) -> list[int]:
        """Scores by each trait's rarity in the whole index. Solr's own scores differ by shard."""
        found = _remembering(self._rarities, traits, self._ask_rarities)
        rarities = dict(zip(traits, found, strict=True))
        rarest = rarest_shared({trait: count for trait, (count, _points) in rarities.items()})
        if not rarest:
            return []
        translator = Translator()
        terms = " ".join(f"{_term(*trait)}^={rarities[trait][1]:.3f}" for trait in rarest)
        query = _weighted(translator, f"+({terms}) +({translator.query(among)})^=0")
        asked = {"q": query, "sort": "score desc,number asc", "rows": limit}
        return _column(self._records(asked | translator.parameters), "number")

    def versions(self) -> Iterator[tuple[int, int]]:
        found = [{"number": 0}]
        while found:
            after = Translator().query(Between("number", found[-1]["number"] + 1, None))
            asked = {"q": after, "sort": "number asc", "rows": _VERSIONS_AT_ONCE}
            found = self._records({**asked, "fl": "number,version"})["response"]["docs"]
            yield from ((each["number"], each["version"]) for each in found)

    def _hits(self, request: Request) -> Hits:
        translator = Translator()
        matching = query = translator.query(request.clause)
        order = "number asc"
        if request.order:
            direction = "desc" if request.order.descending else "asc"
            order = f"{request.order.field} {direction},{order}"
        elif request.limit:
            query, order = _weighted(translator, query), f"score desc,{order}"
        lengths = {
            field: (_longer(size) if self._mark.shards > 1 else size) if size else _ALL
            for field, size in request.sizes.items()
        }
        reply = self._records(
            {"q": query, "sort": order, "start": request.offset, "rows": request.limit}
            | {"fl": f"number,{GROUP}" if request.groups_wanted else "number"}
            | _facets(lengths)
            | translator.parameters
        )
        counts, counted = {}, reply
        while lengths:
            for field, length in list(lengths.items()):
                buckets = counted["facets"].get(field, {}).get("buckets", [])
                if self._may_miss_a_value(buckets, request.sizes[field], length):
                    lengths[field] = _longer(length)
                else:
                    del lengths[field]
                    wanted = buckets[: request.sizes[field] or None]
                    counts[field] = {str(each["val"]): each["count"] for each in wanted}
            if lengths:
                counted = self._count(matching, translator.parameters | _facets(lengths))
        groups = _column(reply, GROUP) if request.groups_wanted else []
        return Hits(reply["response"]["numFound"], _column(reply, "number"), counts, groups)

    def _may_miss_a_value(self, buckets: list[Any], size: int | None, length: int) -> bool:
        """Whether a value that just misses each shard's list could be among the commonest of all.

        Solr's refinement makes the listed counts exact. In any one shard, a value that is not
        listed is no commoner than the last that is.
        """
        if not size or self._mark.shards == 1 or len(buckets) < length or length >= _LONGEST_LIST:
            return False
        return bool(buckets[size - 1]["count"] <= buckets[-1]["count"] * self._mark.shards)

    def _count(self, query: str, parameters: Mapping[str, Any]) -> Any:
        return self._records({"q": query, "rows": 0, **parameters})

    def _ask_spellings(self, wanted: list[tuple[str, int]]) -> list[list[str]]:
        translator = Translator()
        fields = [
            f"{{!key=k{place} facet.prefix={translator.reference(prefix)}}}spelling"
            for place, (prefix, _limit) in enumerate(wanted)
        ]
        options = {"method": "enum", "enum.cache.minDf": 10**9, "mincount": 1}
        options |= {"limit": wanted[0][1], "overrequest.count": _MORE_SPELLINGS}
        asked = {f"facet.{name}": value for name, value in options.items()} | translator.parameters
        # Solr would expand a ${name} in a prefix.
        asked |= {"facet": "true", "facet.field": fields, "expandMacros": "false"}
        found = self._count("*:*", asked)["facet_counts"]["facet_fields"]
        return [found[f"k{place}"][::2] for place in range(len(wanted))]

    def _ask_rarities(self, traits: list[tuple[str, str]]) -> list[tuple[int, float]]:
        """How many records have each trait, and what sharing it is worth."""
        queries = [f"{{!key=k{n} cache=false}}{_term(*trait)}" for n, trait in enumerate(traits)]
        reply = self._count("*:*", {"facet": "true", "facet.query": queries})
        total, found = reply["response"]["numFound"], reply["facet_counts"]["facet_queries"]
        counts = (found[f"k{place}"] for place in range(len(traits)))
        return [(count, math.log1p(total / max(count, 1))) for count in counts]

    def _records(self, parameters: dict[str, Any]) -> Any:
        return self._client.select({"fq": self._mark.visible, "fl": "number", **parameters})


def _remembering(
    known: dict[K, V], keys: Sequence[K], ask: Callable[[list[K]], list[V]]
) -> list[V]:
    """The value of each key. Those not yet `known` are fetched by one call of `ask`, and kept."""
    found = {key: value for key in keys if (value := known.get(key)) is not None}
    if missing := [key for key in dict.fromkeys(keys) if key not in found]:
        found.update(zip(missing, ask(missing), strict=True))
        if len(known) > _REMEMBERED:
            known.clear()
        known.update(found)
    return [found[key] for key in keys]


def _term(field: str, term: str) -> str:
    return f"{field}:{quoted(whole(term) if field in schema.TEXT_FIELDS else term)}"


def _weighted(translator: Translator, query: str) -> str:
    return f"{{!boost b=div(log(sum(weight,2)),log(2)) v={translator.reference(query)}}}"


def _column(reply: Any, field: str) -> list[int]:
    return [each[field] for each in reply["response"]["docs"]]


def _facets(lengths: Mapping[str, int]) -> dict[str, str]:
    """The parameter that asks for so many of each field's commonest values."""
    facets = {
        field: {"type": "terms", "field": field, "limit": length, "refine": length != _ALL}
        for field, length in lengths.items()
    }
    return {"json.facet": msgspec.json.encode(facets).decode()} if facets else {}


def _longer(length: int) -> int:
    return max(length, min(length * _WIDENING, _LONGEST_LIST))
