"""Talks to whichever node of a SolrCloud answers."""

import re
from functools import cache
from typing import Any

import httpx2
import msgspec

from catalog.search.errors import NoIndex, TooComplex, Unavailable

READ_SECONDS, WRITE_SECONDS = 20.0, 600.0
_CONNECT_SECONDS = 2.0
_QUERY_REFUSED = re.compile(r"TooMany\w*Clauses|TooComplex|FuzzyTermsException|SyntaxError")


class SolrError(Exception):
    pass


class Client:
    def __init__(self, urls: str) -> None:
        """`urls` are one collection's addresses on one or more nodes, with commas between them."""
        parts = [url.strip().rstrip("/").rpartition("/") for url in urls.split(",")]
        self.name = parts[0][2]
        self._nodes = [node for node, _slash, _name in parts]
        self._http = httpx2.Client(trust_env=False)

    @property
    def named_nodes(self) -> int:
        return len(set(self._nodes))

    def post(self, path: str, seconds: float = WRITE_SECONDS, **request: Any) -> Any:
        """Every request that unioncat sends can safely be sent again."""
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
                return _decoded(reply.content)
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
        """The collection that the name is an alias of, if it exists."""
        aliased = self.admin("LISTALIASES").get("aliases", {}).get(self.name, "")
        return aliased if aliased in self.admin("LIST")["collections"] else ""


@cache
def client_for(urls: str) -> Client:
    return Client(urls)


def _decoded(content: bytes) -> Any:
    try:
        return msgspec.json.decode(content)
    except msgspec.DecodeError as error:
        raise Unavailable from error
