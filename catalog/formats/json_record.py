"""A record as the API and `jsonl` give it."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache
from typing import IO, Any

from catalog.formats.export import Export
from catalog.records.items import Item
from catalog.records.properties import PROPERTIES

# JSON allows these as they are, but many readers of lines would break there.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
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


def write_jsonl(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    for item in items:
        line = json.dumps(json_record(item, export.base), ensure_ascii=False)
        file.write(f"{line.translate(_LINE_BREAKS)}\n".encode())
