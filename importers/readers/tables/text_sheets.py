"""Workbooks in one stream of text, where a sheet can be reached only through those before it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from importers.readers import limits
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.columns import HEAD_ROWS
from importers.readers.tables.headers import GridRow, filled
from importers.readers.tables.workbooks import Sheet


class SheetRow(NamedTuple):
    sheet: str
    row: GridRow


# Reads the file from its top, leaving any warnings on the source.
AllRows = Callable[[Source], Iterator[SheetRow]]


def sheets_of(rows: AllRows, options: ReadOptions) -> list[Sheet]:
    """One pass keeps each sheet's first rows, so that choosing among them takes no more."""
    heads: dict[str, list[GridRow]] = {}
    for name, row in rows(Source("", True)):
        head = heads.setdefault(name, [])
        limits.check_sheet_count(len(heads))
        if len(head) < HEAD_ROWS and row.number > options.skip_rows and filled(row):
            head.append(row)
    return [Sheet(name, True, partial(_grid, rows, name), head) for name, head in heads.items()]


def _grid(rows: AllRows, name: str, source: Source) -> Iterator[GridRow]:
    return (row for sheet, row in rows(source) if sheet == name)
