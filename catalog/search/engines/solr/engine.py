"""SolrCloud. The configured name is an alias, so that a rebuilt collection can be swapped in."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache

from catalog.search.engines.base import IndexPosition, Writer
from catalog.search.engines.solr.client import Client, client_for
from catalog.search.engines.solr.layout import Cluster, remove_unused
from catalog.search.engines.solr.mark import Mark
from catalog.search.engines.solr.snapshot import SolrSnapshot
from catalog.search.engines.solr.writer import SENDERS, Builder, Updater
from catalog.search.errors import Unavailable

# What a snapshot has learnt holds until the mark moves.
_snapshot_at = lru_cache(maxsize=2)(SolrSnapshot)
_last_read: dict[Client, tuple[Mark, float]] = {}
# Soon enough to notice a collection that was emptied, or made again by another release.
_SECONDS_UNCHECKED = 1.0


class Solr:
    def __init__(self, urls: str) -> None:
        self._client = client_for(urls)

    def snapshot(self, expected: IndexPosition | None = None) -> SolrSnapshot:
        mark, read_at = _last_read.get(self._client, (None, 0.0))
        if not mark or mark.position != expected or time.monotonic() > read_at + _SECONDS_UNCHECKED:
            mark = Mark.read(self._client)
            _last_read[self._client] = mark, time.monotonic()
        return _snapshot_at(self._client, mark)

    @contextmanager
    def writer(self, *, afresh: bool = False) -> Iterator[Writer]:
        with ThreadPoolExecutor(SENDERS) as senders:
            if afresh:
                yield Builder(self._client, senders, self._mark_of_a_new_collection())
                remove_unused(self._client)
            else:
                yield Updater(self._client, senders, Mark.read(self._client))

    def is_intact(self) -> bool:
        """Solr checks its own files, and mends a replica from another."""
        return bool(self._client.live_collection())

    def _mark_of_a_new_collection(self) -> Mark:
        mark = Mark(IndexPosition(), *Cluster(self._client).new_collection())
        # Nodes learn of a swap one by one, so each collection's mark must serve for the other.
        with suppress(Unavailable):
            live = Mark.read(self._client)
            return mark._replace(settled=live.settled, latest=live.latest)
        return mark
