"""Records as a table: one row each, and a column for each element."""

from collections.abc import Iterable
from typing import IO

from catalog.dublin_core import ELEMENTS
from catalog.formats import sheets
from catalog.formats.export import Export
from catalog.formats.json_record import utc_stamp
from catalog.records.addresses import image_urls
from catalog.records.items import Item

_HEADER = (
    *("number", "key", *ELEMENTS),
    *("url", "project", "link", "images", "themes", "year_from", "year_to", "updated"),
)


def write_csv(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    sheets.write_csv(_HEADER, (_row(item, export.base) for item in items), file)


def write_xlsx(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    sheets.write_xlsx(_HEADER, (_row(item, export.base) for item in items), file)


def _row(item: Item, base: str) -> sheets.Row:
    content = item.content
    texts: dict[str, list[str]] = {element: [] for element in ELEMENTS}
    for line in content.lines:
        texts[line.element].append(line.text)
    return (
        item.number,
        *(item.key, *map("\n".join, texts.values())),
        *(base + item.path, item.project.slug, content.link),
        *("\n".join(image_urls(item, base)), "\n".join(content.themes)),
        *(content.years or (None, None)),
        utc_stamp(item.updated),
    )
