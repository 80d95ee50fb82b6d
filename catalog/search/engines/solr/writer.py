"""Feeds a collection, so that readers see all of a change or none of it. See `mark.py`."""

from array import array
from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, Future

import msgspec

from catalog.search.engines.base import IndexPosition
from catalog.search.engines.solr.client import Client
from catalog.search.engines.solr.mark import Mark
from catalog.support.bulk import chunks

# Solr indexes a request on one core, while the next documents are being made.
SENDERS = 2
_REMOVED_AT_ONCE = 50_000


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
        self._wait(leaving=SENDERS - 1)
        self._sending.append(self._senders.submit(self._post, b"[%b]" % b",".join(encoded)))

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
        """It has no earlier documents."""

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
        """Of earlier writers' documents. It cannot be taken back, so it waits for the commit."""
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
            before._replace(position=position, settled=before.latest, latest=self._generation)
        )

    def _delete(self, query: str) -> None:
        self._post(msgspec.json.encode({"delete": {"query": query}}), df="id")
