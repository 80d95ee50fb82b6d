"""Facet counts over several shards.

Solr's refinement makes each count exact. But a value that just misses the list of every shard may
be among the commonest of all, so longer lists are asked for until that cannot be.
"""

from collections.abc import Callable, Mapping
from typing import Any

import msgspec

_WIDENING = 10
_LONGEST_LIST = 20_000
_ALL = -1


class Counting:
    def __init__(self, sizes: Mapping[str, int | None], shards: int) -> None:
        self._sizes, self._shards = sizes, shards
        # How many values to ask for, of each field that is still in doubt.
        self._lengths = {
            field: (self._longer(size) if shards > 1 else size) if size else _ALL
            for field, size in sizes.items()
        }

    def parameters(self) -> dict[str, str]:
        facets = {
            field: {"type": "terms", "field": field, "limit": length, "refine": length != _ALL}
            for field, length in self._lengths.items()
        }
        return {"json.facet": msgspec.json.encode(facets).decode()} if facets else {}

    def counts(self, reply: Any, ask: Callable[[dict[str, str]], Any]) -> dict[str, dict[str, int]]:
        """From the reply to `parameters`, and from further ones if need be."""
        counts = {}
        while True:
            for field in list(self._lengths):
                buckets = reply["facets"].get(field, {}).get("buckets", [])
                if self._is_in_doubt(field, [each["count"] for each in buckets]):
                    self._lengths[field] = self._longer(self._lengths[field])
                    continue
                del self._lengths[field]
                wanted = buckets[: self._sizes[field] or None]
                counts[field] = {str(each["val"]): each["count"] for each in wanted}
            if not self._lengths:
                return counts
            reply = ask(self.parameters())

    def _is_in_doubt(self, field: str, counts: list[int]) -> bool:
        """In any one shard, a value that is not listed is no commoner than the last that is."""
        size, length = self._sizes[field], self._lengths[field]
        if not size or self._shards == 1 or len(counts) < length or length >= _LONGEST_LIST:
            return False
        return counts[size - 1] <= counts[-1] * self._shards

    def _longer(self, length: int) -> int:
        return max(length, min(length * _WIDENING, _LONGEST_LIST))
