"""How many shards and replicas a collection has, and making one that has them."""

import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from catalog.search.engines.solr import config
from catalog.search.engines.solr.client import READ_SECONDS, Client, SolrError
from catalog.search.errors import Unavailable

MOST_SHARDS = 128
_MOST_REPLICAS_UNASKED = 3
# A chosen number of replicas ends the collection's name, so that it is swapped in with the alias.
_ENDING = r"_[0-9a-f]{12}(?:_r([0-9]+))?"


class Layout(NamedTuple):
    """None is as the live collection has it, or else the default."""

    shards: int | None = None
    replicas: int | None = None


_asked: ContextVar[Layout | None] = ContextVar("layout", default=None)


@contextmanager
def asking_for(layout: Layout) -> Iterator[None]:
    """A collection that is built meanwhile gets this layout."""
    token = _asked.set(layout)
    try:
        yield
    finally:
        _asked.reset(token)


class Cluster:
    """The nodes and the live collection, as they are now."""

    def __init__(self, client: Client) -> None:
        self._client, self._live = client, client.live_collection()
        status = client.admin("CLUSTERSTATUS")["cluster"]
        self._nodes_up = len(status["live_nodes"])
        shards = status["collections"].get(self._live, {}).get("shards", {}).values()
        self._shards: list[Any] = [each for each in shards if each["state"] == "active"]

    @property
    def layout(self) -> Layout:
        replicas = min((len(shard["replicas"]) for shard in self._shards), default=0)
        return Layout(len(self._shards), replicas)

    def has(self, asked: Layout) -> bool:
        shards, replicas = self.layout
        has_replicas = asked.replicas is None or asked.replicas == replicas == self._chosen()
        return asked.shards in (None, shards) and has_replicas

    def new_collection(self) -> tuple[str, int]:
        """Gives its name and how many shards it has."""
        asked = _asked.get() or Layout()
        shards, chosen = asked.shards or len(self._shards) or 1, asked.replicas or self._chosen()
        replicas = self._replicas(chosen)
        remove_unused(self._client)
        self._upload_config()
        name = f"{self._client.name}_{uuid.uuid4().hex[:12]}" + (f"_r{chosen}" if chosen else "")
        options = {"collection.configName": config.NAME, "waitForFinalState": "true"}
        self._client.admin(
            "CREATE", name=name, numShards=shards, replicationFactor=replicas, **options
        )
        return name, shards

    def _chosen(self) -> int | None:
        found = re.fullmatch(re.escape(self._client.name) + _ENDING, self._live)
        return int(found[1]) if found and found[1] else None

    def _replicas(self, chosen: int | None) -> int:
        """Refuses if too few nodes are up: Solr would not add a replica when one returns."""
        holders = {
            each["node_name"] for shard in self._shards for each in shard["replicas"].values()
        }
        nodes = max(self._nodes_up, len(holders), self._client.named_nodes)
        wanted = chosen or min(nodes, _MOST_REPLICAS_UNASKED)
        if self._nodes_up >= wanted:
            return wanted
        if chosen:
            message = _(
                "%(wanted)d replicas need as many Solr nodes, with %(up)d up. Start more nodes, "
                "or run create_collection with fewer --replicas."
            )
        else:
            message = _(
                "A new index needs %(wanted)d Solr nodes, with %(up)d up. Start the others, or "
                "take them out of UNIONCAT_SOLR_URL and delete their replicas."
            )
        raise Unavailable from SolrError(message % {"wanted": wanted, "up": self._nodes_up})

    def _upload_config(self) -> None:
        listed = self._client.post("admin/configs", READ_SECONDS, params={"action": "LIST"})
        if config.NAME not in listed["configSets"]:
            self._client.post(
                "admin/configs",
                params={"action": "UPLOAD", "name": config.NAME},
                content=config.config_set(),
                headers={"Content-Type": "application/octet-stream"},
            )


def remove_unused(client: Client) -> None:
    """Collections that were swapped out, or whose builder was killed."""
    live = client.live_collection()
    for name in client.admin("LIST")["collections"]:
        if name != live and re.fullmatch(re.escape(client.name) + _ENDING, name):
            client.admin("DELETE", name=name)
