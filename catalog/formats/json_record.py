"""A record in JSON, as the API and the `jsonl` export give it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from catalog.links.reading import json_keys
from catalog.records.items import Item
from catalog.records.properties import PROPERTIES

_PROPERTIES = [each for each in PROPERTIES.values() if each.schema]


@lru_cache(maxsize=256)
def utc_stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def json_records(items: Sequence[Item], base: str) -> list[dict[str, Any]]:
    """Give a few thousand at most. Their links are read together."""
    linked = zip(items, json_keys(items, base), strict=True)
    return [_json_record(item, base, links) for item, links in linked]


def _json_record(item: Item, base: str, links: dict[str, Any]) -> dict[str, Any]:
    content, permalink = item.content, base + item.path
    return {
        "number": item.number,
        "url": permalink,
        "project": item.project.slug,
        "key": item.key,
        **{each.name: each.as_json(each.of(content), permalink) for each in _PROPERTIES},
        **links,
        "updated": utc_stamp(item.updated),
        "lines": [line._asdict() for line in content.lines],
    }
