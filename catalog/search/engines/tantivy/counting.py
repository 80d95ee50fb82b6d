"""Counts the matches of a query by the values of fields, exactly."""

from collections.abc import Iterable, Mapping
from typing import Any

import tantivy
from tantivy import Query

ALL_VALUES = 20_000

Counts = dict[str, dict[str, int]]
Sizes = Mapping[str, int | None]


class Tally:
    """Spares a search the fields in which all documents are alike, such as a lone project's."""

    def __init__(self, searcher: tantivy.Searcher) -> None:
        self._searcher = searcher
        # By field, the values that every document has. None if documents differ.
        self._shared: dict[str, list[str] | None] = {}

    def total_and_counts(self, query: Query, sizes: Sizes) -> tuple[int, Counts]:
        self._learn([field for field in sizes if field not in self._shared])
        varied = {field: size for field, size in sizes.items() if self._shared[field] is None}
        asked = _asked(varied) | {"number": {"value_count": {"field": "number"}}}
        found = self._searcher.aggregate(query, asked)
        total = int(found.pop("number")["value"])
        shared = {f: dict.fromkeys(self._shared[f] or (), total) if total else {} for f in sizes}
        return total, shared | self._exact(query, found)

    def counts(self, query: Query, sizes: Sizes) -> Counts:
        return self._exact(query, self._searcher.aggregate(query, _asked(sizes)))

    def _exact(self, query: Query, found: dict[str, Any]) -> Counts:
        # A value can miss the top of one segment's list. Those in doubt are counted again by name.
        doubtful = {
            field: _terms(field, len(keys), include=keys)
            for field, result in found.items()
            if result["doc_count_error_upper_bound"] and self._searcher.num_segments > 1
            if (keys := [bucket["key"] for bucket in result["buckets"]])
        }
        if doubtful:
            found |= self._searcher.aggregate(query, doubtful)
        return {
            field: {str(bucket["key"]): bucket["doc_count"] for bucket in result["buckets"]}
            for field, result in found.items()
        }

    def _learn(self, fields: Iterable[str]) -> None:
        """One pass over the whole index, for each snapshot."""
        if asked := {field: _terms(field, 2) for field in fields}:
            for field, result in self._searcher.aggregate(Query.all_query(), asked).items():
                counts = [bucket["doc_count"] for bucket in result["buckets"]]
                keys = [str(bucket["key"]) for bucket in result["buckets"]]
                self._shared[field] = keys if counts in ([], [self._searcher.num_docs]) else None


def _asked(sizes: Sizes) -> dict[str, Any]:
    return {field: _terms(field, size or ALL_VALUES) for field, size in sizes.items()}


def _terms(field: str, size: int, **options: Any) -> dict[str, Any]:
    return {"terms": {"field": field, "size": size, "segment_size": size * 2 + 200, **options}}
