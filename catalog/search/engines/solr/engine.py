"""SolrCloud. The configured name is an alias, so that a rebuilt collection can be swapped in."""

import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from catalog.search.engines.base import GROUP, Hits, IndexPosition, Request
from catalog.search.engines.solr import config
from catalog.search.engines.solr.client import READ_SECONDS, Client, SolrError, client_for
from catalog.search.engines.solr.queries import Translator, quoted, whole
from catalog.search.errors import NoIndex, OtherFormat, Unavailable
from catalog.search.index import schema
from catalog.search.index.documents import Document
from catalog.search.query.clauses import Between, Clause

# The one document that is no record holds the format and position, and is committed with the rest.
_MARK_ID = "mark"
_MOST_REPLICAS = 3
_VERSIONS_AT_ONCE = 20_000


class Solr:
    can_roll_back = False

    def __init__(self, urls: str) -> None:
        self._client = client_for(urls)

    def snapshot(self) -> "_Snapshot":
        found = _select(self._client, {"q": f"id:{_MARK_ID}", "fl": "mark"})["response"]["docs"]
        written_as, _, position = found[0]["mark"].partition(" ") if found else ("", "", "")
        if written_as != schema.FORMAT:
            raise OtherFormat if written_as else NoIndex
        return _Snapshot(self._client, msgspec.json.decode(position, type=IndexPosition))

    @contextmanager
    def writer(self, *, afresh: bool = False) -> Iterator["_Writer"]:
        if not afresh:
            yield _Writer(self._client, self._client.name)
            return
        replicas = self._replicas_wanted()
        self._remove_unused()
        yield _Writer(self._client, self._new_collection(replicas))
        self._remove_unused()

    def is_intact(self) -> bool:
        """Solr checks its own files, and mends a replica from another."""
        return bool(self._client.live_collection())

    def _replicas_wanted(self) -> int:
        """Refuses if too few nodes are up: Solr would not add a replica when one returns."""
        cluster = self._client.admin("CLUSTERSTATUS")["cluster"]
        shards = cluster["collections"].get(self._client.live_collection(), {}).get("shards", {})
        holders = {
            each["node_name"] for shard in shards.values() for each in shard["replicas"].values()
        }
        up = set(cluster["live_nodes"])
        wanted = min(max(len(up), len(holders), self._client.named_nodes), _MOST_REPLICAS)
        if len(up) < wanted:
            message = _(
                "A new index needs %(wanted)d Solr nodes, with %(up)d up. Start the others, or "
                "take them out of UNIONCAT_SOLR_URL and delete their replicas."
            )
            raise Unavailable from SolrError(message % {"wanted": wanted, "up": len(up)})
        return wanted

    def _new_collection(self, replicas: int) -> str:
        client = self._client
        sets = client.post("admin/configs", READ_SECONDS, params={"action": "LIST"})["configSets"]
        if config.NAME not in sets:
            client.post(
                "admin/configs",
                params={"action": "UPLOAD", "name": config.NAME},
                content=config.config_set(),
                headers={"Content-Type": "application/octet-stream"},
            )
        name = f"{client.name}_{uuid.uuid4().hex[:12]}"
        options = {"collection.configName": config.NAME, "waitForFinalState": "true"}
        client.admin("CREATE", name=name, numShards=1, replicationFactor=replicas, **options)
        return name

    def _remove_unused(self) -> None:
        """Collections that were swapped out, or whose builder was killed."""
        live, ours = (
            self._client.live_collection(),
            rf"{re.escape(self._client.name)}_[0-9a-f]{{12}}",
        )
        for name in self._client.admin("LIST")["collections"]:
            if name != live and re.fullmatch(ours, name):
                self._client.admin("DELETE", name=name)


class _Writer:
    def __init__(self, client: Client, collection: str) -> None:
        self._client, self._collection = client, collection

    def remove(self, numbers: Sequence[int]) -> None:
        self._update({"delete": list(map(str, numbers))})

    def add(self, documents: Iterable[Document]) -> None:
        self._update([{"id": str(document["number"]), **document} for document in documents])

    def commit(self, position: IndexPosition) -> None:
        text = f"{schema.FORMAT} {msgspec.json.encode(position).decode()}"
        self._update([{"id": _MARK_ID, "mark": text}], commit="true")
        if self._collection != self._client.name:
            self._client.admin("CREATEALIAS", name=self._client.name, collections=self._collection)

    def _update(self, body: object, **parameters: str) -> None:
        self._client.post(
            f"{self._collection}/update",
            params=parameters,
            content=msgspec.json.encode(body),
            headers={"Content-Type": "application/json"},
        )


class _Snapshot:
    def __init__(self, client: Client, position: IndexPosition) -> None:
        self._client, self.position = client, position

    def search(self, request: Request) -> Hits:
        translator = Translator()
        query = translator.query(request.clause)
        if request.order:
            order = f"{request.order.field} {'desc' if request.order.descending else 'asc'}"
        else:
            boost = "div(log(sum(weight,2)),log(2))"
            query, order = f"{{!boost b={boost} v={translator.reference(query)}}}", "score desc"
        facets = {
            field: {"type": "terms", "field": field, "limit": size or -1, "refine": True}
            for field, size in request.sizes.items()
        }
        reply = self._records(
            {
                "q": query,
                "sort": f"{order},number asc",
                "start": request.offset,
                "rows": request.limit,
                "fl": f"number,{GROUP}" if request.groups_wanted else "number",
            }
            | ({"json.facet": msgspec.json.encode(facets).decode()} if facets else {})
            | translator.parameters
        )
        counts = {
            field: {str(each["val"]): each["count"] for each in found.get("buckets", [])}
            for field in facets
            for found in [reply["facets"].get(field, {})]
        }
        groups = [each[GROUP] for each in reply["response"]["docs"] if request.groups_wanted]
        return Hits(reply["response"]["numFound"], _numbers(reply), counts, groups)

    def spellings(self, prefixes: Sequence[str], limit: int) -> list[list[str]]:
        if not prefixes:
            return []
        translator = Translator()
        fields = [
            f"{{!key=k{place} facet.prefix={translator.reference(prefix)}}}spelling"
            for place, prefix in enumerate(prefixes)
        ]
        options = {"method": "enum", "enum.cache.minDf": 10**9, "mincount": 1, "limit": limit}
        reply = self._records(
            {"q": "*:*", "rows": 0, "facet": "true", "facet.field": fields, **translator.parameters}
            # Solr would expand a ${name} in a prefix.
            | {"expandMacros": "false"}
            | {f"facet.{name}": value for name, value in options.items()}
        )
        found = reply["facet_counts"]["facet_fields"]
        return [found[f"k{place}"][::2] for place in range(len(prefixes))]

    def similar(self, traits: Sequence[tuple[str, str]], among: Clause, limit: int) -> list[int]:
        translator = Translator()
        terms = [
            f"{field}:{quoted(whole(term) if field in schema.TEXT_FIELDS else term)}"
            for field, term in traits
        ]
        query = f"+({' '.join(terms)}) +({translator.query(among)})^=0"
        order = "score desc,number asc"
        return _numbers(
            self._records({"q": query, "sort": order, "rows": limit, **translator.parameters})
        )

    def versions(self) -> Iterator[tuple[int, int]]:
        found = [{"number": 0}]
        while found:
            after = Translator().query(Between("number", found[-1]["number"] + 1, None))
            asked = {"q": after, "sort": "number asc", "rows": _VERSIONS_AT_ONCE}
            found = self._records({**asked, "fl": "number,version"})["response"]["docs"]
            yield from ((each["number"], each["version"]) for each in found)

    def _records(self, parameters: dict[str, Any]) -> Any:
        return _select(self._client, {"fq": f"-id:{_MARK_ID}", "fl": "number", **parameters})


def _select(client: Client, parameters: dict[str, Any]) -> Any:
    fixed = {"df": "id", "echoParams": "none"}
    return client.post(f"{client.name}/select", READ_SECONDS, data=parameters | fixed)


def _numbers(reply: Any) -> list[int]:
    return [each["number"] for each in reply["response"]["docs"]]
