"""Makes a collection: its schema, from the engine-neutral one, and its shards and replicas."""

import io
import re
import uuid
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from catalog.search.documents import schema
from catalog.search.documents.schema import PAIR_FIELDS, SOUNDS
from catalog.search.engines.solr.client import READ_SECONDS, Client, SolrError
from catalog.search.errors import Unavailable

_CONFIG_NAME = f"unioncat-{schema.FORMAT}"
# One copy of all the minor elements, since Solr allows a query only 1,024 clauses.
MINOR = "minor"

# A word is indexed with each of its starts, and with this mark when whole. A phrase can then end
# in a prefix however many words that stands for.
WORD_END = "!"
SPACED_SCRIPTS_END = 0x2E80
LONGEST_PREFIX = 40
# Nobody asks for the start of a syllable, and the starts would be a sixth of the work of indexing.
WHOLE_WORD_FIELDS = (SOUNDS,)
_PREFIXED_FIELDS = (*(name for name in schema.TEXT_FIELDS if name not in WHOLE_WORD_FIELDS), MINOR)

_TYPES = f"""
<fieldType name="string" class="solr.StrField"/>
<fieldType name="long" class="solr.LongPointField" docValues="true"/>
<fieldType name="float" class="solr.FloatPointField" docValues="true"/>
<fieldType name="characters" class="solr.TextField" omitNorms="true"
           omitTermFreqAndPositions="true">
  <analyzer><tokenizer name="whitespace"/></analyzer>
</fieldType>
<fieldType name="words" class="solr.TextField" omitNorms="true">
  <analyzer><tokenizer name="whitespace"/></analyzer>
</fieldType>
<fieldType name="tokens" class="solr.TextField" omitNorms="true" positionIncrementGap="10">
  <analyzer type="index">
    <tokenizer name="whitespace" maxTokenLen="1000"/>
    <filter name="patternReplace" pattern="^([\\x00-\\u{SPACED_SCRIPTS_END - 1:04x}].*)$"
            replacement="$1{WORD_END}"/>
    <filter name="edgeNGram" minGramSize="1" maxGramSize="{LONGEST_PREFIX}"
            preserveOriginal="true"/>
  </analyzer>
  <analyzer type="query"><tokenizer name="whitespace" maxTokenLen="1001"/></analyzer>
</fieldType>
"""

MOST_SHARDS = 128
_MOST_REPLICAS_UNASKED = 3
# A chosen number of replicas ends the collection's name, so that it is swapped in with the alias.
_ENDING = r"_[0-9a-f]{12}(?:_r([0-9]+))?"


def config_set() -> bytes:
    """The config set as a zip, for uploading to Solr."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("schema.xml", _schema())
        archive.writestr("solrconfig.xml", Path(__file__).with_name("solrconfig.xml").read_bytes())
    return packed.getvalue()


def _schema() -> str:
    groups = [
        (("id",), 'type="string" stored="false" docValues="true"'),
        (("mark",), 'type="string" stored="true" indexed="false"'),
        # Only the embedded engine looks in these.
        (tuple(PAIR_FIELDS.values()), 'type="string" stored="false" indexed="false"'),
        ((*_PREFIXED_FIELDS, schema.TEXT), 'type="tokens" stored="false" multiValued="true"'),
        (WHOLE_WORD_FIELDS, 'type="words" stored="false"'),
        (schema.CHARACTER_FIELDS, 'type="characters" stored="false"'),
        (schema.MATCHED_FIELDS, 'type="string" stored="false" multiValued="true"'),
        (
            schema.COUNTED_FIELDS,
            'type="string" stored="false" multiValued="true" docValues="true"',
        ),
        (schema.ORDER_FIELDS, 'type="string" stored="false" indexed="false" docValues="true"'),
        ((*schema.NUMBER_FIELDS, "generation", "_version_"), 'type="long" stored="false"'),
        (("weight",), 'type="float" stored="false" indexed="false"'),
    ]
    fields = [f'<field name="{name}" {options}/>' for names, options in groups for name in names]
    copies = [f'<copyField source="{name}" dest="{MINOR}"/>' for name in schema.MINOR_FIELDS]
    parts = [_TYPES, *fields, *copies, "<uniqueKey>id</uniqueKey>"]
    return "\n".join(['<schema name="unioncat" version="1.6">', *parts, "</schema>"])


class Layout(NamedTuple):
    """Numbers of shards and replicas. None keeps the live collection's, or takes the default."""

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
        """Creates an empty collection, and gives its name and its number of shards."""
        asked = _asked.get() or Layout()
        shards, chosen = asked.shards or len(self._shards) or 1, asked.replicas or self._chosen()
        replicas = self._replicas(chosen)
        remove_unused(self._client)
        self._upload_config()
        name = f"{self._client.name}_{uuid.uuid4().hex[:12]}" + (f"_r{chosen}" if chosen else "")
        options = {"collection.configName": _CONFIG_NAME, "waitForFinalState": "true"}
        self._client.admin(
            "CREATE", name=name, numShards=shards, replicationFactor=replicas, **options
        )
        return name, shards

    def _chosen(self) -> int | None:
        """The number of replicas that the admin chose for the live collection, if any."""
        found = re.fullmatch(re.escape(self._client.name) + _ENDING, self._live)
        return int(found[1]) if found and found[1] else None

    def _replicas(self, chosen: int | None) -> int:
        """Refuses if too few nodes are up, since Solr would not add a replica when one returns."""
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
        if _CONFIG_NAME not in listed["configSets"]:
            self._client.post(
                "admin/configs",
                params={"action": "UPLOAD", "name": _CONFIG_NAME},
                content=config_set(),
                headers={"Content-Type": "application/octet-stream"},
            )


def remove_unused(client: Client) -> None:
    """Deletes the collections that were swapped out, or whose builder was killed."""
    live = client.live_collection()
    for name in client.admin("LIST")["collections"]:
        if name != live and re.fullmatch(re.escape(client.name) + _ENDING, name):
            client.admin("DELETE", name=name)
