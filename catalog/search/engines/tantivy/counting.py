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

    def varied(self, query: Query, sizes: Sizes) -> Counts:
        """The counts of the fields in which documents differ."""
        self._learn([field for field in sizes if field not in self._shared])
        return self.counts(query, {f: size for f, size in sizes.items() if self._shared[f] is None})

    def completed(self, varied: Counts, sizes: Sizes, total: int) -> Counts:
        """With the other fields, whose counts follow from the number of matches."""
        shared = {field: self._shared[field] if total else None for field in sizes}
        return {field: dict.fromkeys(each or (), total) for field, each in shared.items()} | varied

    def counts(self, query: Query, sizes: Sizes) -> Counts:
        asked = {field: _terms(field, size or ALL_VALUES) for field, size in sizes.items()}
        found = self._searcher.aggregate(query, asked) if asked else {}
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


def _terms(field: str, size: int, **options: Any) -> dict[str, Any]:
    return {"terms": {"field": field, "size": size, "segment_size": size * 2 + 200, **options}}
