"""A record in JSON, as the API and the `jsonl` export give it."""

from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from catalog.records.items import Item
from catalog.records.properties import PROPERTIES

_PROPERTIES = [each for each in PROPERTIES.values() if each.schema]


@lru_cache(maxsize=256)
def utc_stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def json_record(item: Item, base: str) -> dict[str, Any]:
    content, permalink = item.content, base + item.path
    return {
        "number": item.number,
        "url": permalink,
        "project": item.project.slug,
        "key": item.key,
        **{each.name: each.as_json(each.of(content), permalink) for each in _PROPERTIES},
        "updated": utc_stamp(item.updated),
        "lines": [line._asdict() for line in content.lines],
    }
