"""Records as a table: one row each, and a column for each element."""

from collections.abc import Iterable
from typing import IO, Any

from catalog.content import Content
from catalog.dublin_core import ELEMENTS
from catalog.formats import sheets
from catalog.formats.export import Export
from catalog.formats.json_record import utc_stamp
from catalog.records.items import Item
from catalog.records.properties import BUILT_IN, PROPERTIES, Property

# Later properties follow `updated`, so that no released column moves.
_FIRST = [PROPERTIES[name] for name in BUILT_IN]
_LATER = [each for each in PROPERTIES.values() if each not in _FIRST]
_HEADER = (
    *("number", "key", *ELEMENTS, "url", "project"),
    *(column for each in _FIRST for column in each.columns),
    "updated",
    *(column for each in _LATER for column in each.columns),
)


def write_csv(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    sheets.write_csv(_HEADER, (_row(item, export.base) for item in items), file)


def write_xlsx(items: Iterable[Item], file: IO[bytes], export: Export) -> None:
    sheets.write_xlsx(_HEADER, (_row(item, export.base) for item in items), file)


def _row(item: Item, base: str) -> sheets.Row:
    content, permalink = item.content, base + item.path
    texts: dict[str, list[str]] = {element: [] for element in ELEMENTS}
    for line in content.lines:
        texts[line.element].append(line.text)
    return (
        item.number,
        *(item.key, *map("\n".join, texts.values())),
        *(permalink, item.project.slug, *_cells(_FIRST, content, permalink)),
        *(utc_stamp(item.updated), *_cells(_LATER, content, permalink)),
    )


def _cells(properties: list[Property[Any]], content: Content, permalink: str) -> sheets.Row:
    return [cell for each in properties for cell in each.as_cells(each.of(content), permalink)]
