"""SolrCloud. The configured name is an alias, so that a rebuilt collection can be swapped in."""

import time
from array import array
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache

import msgspec

from catalog.search.engines.base import IndexPosition, Writer
from catalog.search.engines.solr.client import Client, Mark, client_for
from catalog.search.engines.solr.layout import Cluster, remove_unused
from catalog.search.engines.solr.snapshot import SolrSnapshot
from catalog.search.errors import Unavailable
from catalog.support.bulk import chunks

# What a snapshot has learnt holds until the mark moves.
_snapshot_at = lru_cache(maxsize=2)(SolrSnapshot)
_last_read: dict[Client, tuple[Mark, float]] = {}
# How long a mark is trusted: short enough to notice a collection that was emptied or rebuilt.
SECONDS_UNCHECKED = 1.0

# Solr indexes a request on one core, while the next documents are being made.
_SENDERS = 2
_REMOVED_AT_ONCE = 50_000


class Solr:
    def __init__(self, urls: str) -> None:
        self._client = client_for(urls)

    def snapshot(self, expected: IndexPosition | None = None) -> SolrSnapshot:
        mark, read_at = _last_read.get(self._client, (None, 0.0))
        if not mark or mark.position != expected or time.monotonic() > read_at + SECONDS_UNCHECKED:
            mark = Mark.read(self._client)
            _last_read[self._client] = mark, time.monotonic()
        return _snapshot_at(self._client, mark)

    @contextmanager
    def writer(self, *, afresh: bool = False) -> Iterator[Writer]:
        with ThreadPoolExecutor(_SENDERS) as senders:
            if afresh:
                yield Builder(self._client, senders, self._mark_of_a_new_collection())
                remove_unused(self._client)
            else:
                yield Updater(self._client, senders, Mark.read(self._client))

    def is_intact(self) -> bool:
        """Solr checks its own files, and repairs a replica from another."""
        return bool(self._client.live_collection())

    def _mark_of_a_new_collection(self) -> Mark:
        mark = Mark(IndexPosition(), *Cluster(self._client).new_collection())
        # Nodes learn of a swap one by one, so each collection's mark must serve for the other.
        with suppress(Unavailable):
            live = Mark.read(self._client)
            return mark._replace(committed=live.committed, latest=live.latest)
        return mark


class _Feeder:
    def __init__(self, client: Client, senders: Executor, collection: str, generation: int) -> None:
        self._client, self._senders = client, senders
        self._collection, self._generation = collection, generation
        self._sending: deque[Future[None]] = deque()
        self._added = 0

    def add(self, documents: Iterable[bytes]) -> None:
        # A record's new document lies beside its old one, so it has another id.
        start = b'{"generation":%d,"id":"%x-%%x",' % (self._generation, self._generation)
        encoded = [
            start % place + document[1:] for place, document in enumerate(documents, self._added)
        ]
        self._added += len(encoded)
        self._wait(leaving=_SENDERS - 1)
        self._sending.append(self._senders.submit(self._post, b"[%b]" % b",".join(encoded)))

    def take_back(self, numbers: Sequence[int]) -> None:
        self._wait()
        listed = ",".join(map(str, numbers))
        self._delete(f"+({{!terms f=number v='{listed}'}}) +generation:{self._generation}")

    def _delete(self, query: str) -> None:
        self._post(msgspec.json.encode({"delete": {"query": query}}), df="id")

    def _wait(self, leaving: int = 0) -> None:
        while len(self._sending) > leaving:
            self._sending.popleft().result()

    def _commit_with(self, mark: Mark) -> None:
        """Returns when every replica shows all that was sent."""
        self._post(msgspec.json.encode([mark.document]), commit="true")

    def _post(self, body: bytes, **parameters: str) -> None:
        self._client.post(
            f"{self._collection}/update",
            params=parameters,
            content=body,
            headers={"Content-Type": "application/json"},
        )


class Builder(_Feeder):
    """Fills a new collection, which nobody reads until it gets the alias."""

    def __init__(self, client: Client, senders: Executor, mark: Mark) -> None:
        super().__init__(client, senders, mark.collection, generation=0)
        self._mark = mark

    def remove(self, numbers: Sequence[int]) -> None:
        """A new collection has no documents to remove."""

    def commit(self, position: IndexPosition) -> None:
        self._wait()
        self._commit_with(self._mark._replace(position=position))
        self._client.admin("CREATEALIAS", name=self._client.name, collections=self._collection)


class Updater(_Feeder):
    """Changes the live collection."""

    def __init__(self, client: Client, senders: Executor, mark: Mark) -> None:
        super().__init__(client, senders, client.name, mark.next_generation())
        self._mark, self._removed = mark, array("q")
        last = {"q": mark.visible, "sort": "number desc", "rows": 1, "fl": "number"}
        found = client.select(last)["response"]["docs"]
        self._highest = found[0]["number"] if found else 0
        # A killed writer's mark may wait in Solr's log, and must not outlive its documents.
        self._post(msgspec.json.encode([mark.document]))
        self._delete(f"+generation:[* TO *] -{mark.visible}")

    def remove(self, numbers: Sequence[int]) -> None:
        """Notes the documents to remove at the commit, since Solr cannot take a removal back."""
        self._removed.extend(number for number in numbers if number <= self._highest)

    def commit(self, position: IndexPosition) -> None:
        self._wait()
        before = self._mark
        for numbers in chunks(self._removed, _REMOVED_AT_ONCE):
            listed = ",".join(map(str, numbers))
            self._delete(f"+({{!terms f=number v='{listed}'}}) -generation:{self._generation}")
        # Until the mark moves, readers know that the index is behind, whichever shard is first.
        self._commit_with(before)
        self._commit_with(
            before._replace(position=position, committed=before.latest, latest=self._generation)
        )
