"""A record as the API and `jsonl` give it."""

from datetime import UTC, datetime
from typing import Any

from catalog.addresses import image_urls
from catalog.items import Item


def utc_stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def json_record(item: Item, base: str) -> dict[str, Any]:
    content = item.content
    return {
        "number": item.number,
        "url": base + item.path,
        "project": item.project.slug,
        "key": item.key,
        "link": content.link or None,
        "images": image_urls(item, base),
        "years": list(content.years) if content.years else None,
        "updated": utc_stamp(item.updated),
        "lines": [line._asdict() for line in content.lines],
    }
