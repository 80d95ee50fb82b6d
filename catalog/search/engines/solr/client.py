"""Talks to whichever node of a SolrCloud answers, and reads what its collection holds."""

import re
import secrets
from functools import cache
from typing import Any, NamedTuple, Self

import httpx2
import msgspec

from catalog.search.documents import schema
from catalog.search.engines.base import IndexPosition
from catalog.search.errors import NoIndex, OtherFormat, TooComplex, Unavailable

READ_SECONDS, WRITE_SECONDS = 20.0, 600.0
_CONNECT_SECONDS = 2.0
_QUERY_REFUSED = re.compile(r"TooMany\w*Clauses|TooComplex|FuzzyTermsException|SyntaxError")

_MARK_ID = "mark"


class SolrError(Exception):
    pass


class Client:
    def __init__(self, urls: str) -> None:
        """`urls` are one collection's addresses on one or more nodes, with commas between them."""
        parts = [url.strip().rstrip("/").rpartition("/") for url in urls.split(",")]
        self.name = parts[0][2]
        self._nodes = [node for node, _slash, _name in parts]
        self.named_nodes = len(set(self._nodes))
        self._http = httpx2.Client(trust_env=False)

    def post(self, path: str, seconds: float = WRITE_SECONDS, **request: Any) -> Any:
        """Posts to each node in turn until one answers. All our requests are safe to repeat."""
        cause: Exception | None = None
        is_missing = False
        timeout = httpx2.Timeout(seconds, connect=_CONNECT_SECONDS)
        for node in self._nodes:
            try:
                reply = self._http.post(f"{node}/{path}", timeout=timeout, **request)
            except (httpx2.HTTPError, httpx2.InvalidURL) as error:
                cause = error
                continue
            if reply.is_success:
                self._nodes = sorted(self._nodes, key=lambda each: each != node)
                try:
                    return msgspec.json.decode(reply.content)
                except msgspec.DecodeError as error:
                    raise Unavailable from error
            is_missing |= reply.status_code in (404, 405)
            cause = SolrError(f"Solr answered {reply.status_code}: {reply.text[:600]}")
            if path.endswith("/select") and _QUERY_REFUSED.search(reply.text):
                raise TooComplex from cause
        # A node that is starting answers 404 too, so the cluster is asked.
        if is_missing and not path.startswith("admin/") and not self.live_collection():
            raise NoIndex from cause
        raise Unavailable from cause

    def select(self, parameters: dict[str, Any]) -> Any:
        # Hits are only a few numbers each, so the shards send them with their first answer.
        fixed = {"df": "id", "omitHeader": "true", "distrib.singlePass": "true", "indent": "false"}
        nearest = {"shards.preference": "replica.location:local"}
        return self.post(f"{self.name}/select", READ_SECONDS, data=parameters | fixed | nearest)

    def admin(self, action: str, **parameters: str | int) -> Any:
        seconds = READ_SECONDS if action.startswith(("LIST", "CLUSTER")) else WRITE_SECONDS
        return self.post("admin/collections", seconds, data={"action": action, **parameters})

    def live_collection(self) -> str:
        """The collection that the configured name is an alias of. Empty if there is none."""
        aliased = self.admin("LISTALIASES").get("aliases", {}).get(self.name, "")
        return aliased if aliased in self.admin("LIST")["collections"] else ""


@cache
def client_for(urls: str) -> Client:
    return Client(urls)


class Mark(NamedTuple):
    """The one document that is no record. It says what the index holds, and which documents count.

    Solr can neither roll back nor commit its shards at one instant. So each writer gives its
    documents a generation of their own, and readers see a generation only once the mark names it.
    """

    position: IndexPosition
    collection: str
    shards: int
    # Every generation up to `committed` counts, and so does `latest`. The documents of writers
    # that never committed have been deleted.
    committed: int = 0
    latest: int = 0

    @classmethod
    def read(cls, client: Client) -> Self:
        reply = client.select({"q": f"id:{_MARK_ID}", "fl": "mark", "_route_": _MARK_ID})
        found = reply["response"]["docs"]
        written_as, _, rest = found[0]["mark"].partition(" ") if found else ("", "", "")
        if written_as != schema.FORMAT:
            raise OtherFormat if written_as else NoIndex
        return msgspec.json.decode(rest, type=cls)

    @property
    def document(self) -> dict[str, str]:
        return {"id": _MARK_ID, "mark": f"{schema.FORMAT} {msgspec.json.encode(self).decode()}"}

    @property
    def visible(self) -> str:
        """A query for the documents that count."""
        return f"(generation:[* TO {self.committed}] generation:{self.latest})"

    def next_generation(self) -> int:
        """Random, to differ from a killed writer's, whose last request Solr may still read."""
        return self.latest + 1 + secrets.randbelow(2**30)
