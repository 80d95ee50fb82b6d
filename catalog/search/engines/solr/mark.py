"""The one document that is no record. It says what the index holds, and which documents count.

Solr can neither roll back nor commit its shards at one instant. So each writer gives its documents
a generation of their own, and readers see a generation only once the mark names it.
"""

import secrets
from typing import NamedTuple, Self

import msgspec

from catalog.search.engines.base import IndexPosition
from catalog.search.engines.solr.client import Client
from catalog.search.errors import NoIndex, OtherFormat
from catalog.search.index import schema

ID = "mark"


class Mark(NamedTuple):
    position: IndexPosition
    collection: str
    shards: int
    # Every generation up to this one counts. Those of writers that never committed are gone.
    settled: int = 0
    latest: int = 0

    @classmethod
    def read(cls, client: Client) -> Self:
        reply = client.select({"q": f"id:{ID}", "fl": "mark", "_route_": ID})
        found = reply["response"]["docs"]
        written_as, _, rest = found[0]["mark"].partition(" ") if found else ("", "", "")
        if written_as != schema.FORMAT:
            raise OtherFormat if written_as else NoIndex
        return msgspec.json.decode(rest, type=cls)

    @property
    def document(self) -> dict[str, str]:
        return {"id": ID, "mark": f"{schema.FORMAT} {msgspec.json.encode(self).decode()}"}

    @property
    def visible(self) -> str:
        """A query for the documents that count."""
        return f"(generation:[* TO {self.settled}] generation:{self.latest})"

    def next_generation(self) -> int:
        """Not that of a killed writer, whose last request Solr may still be reading."""
        return self.latest + 1 + secrets.randbelow(2**30)
