"""Workbooks in one stream of text, where a sheet can be reached only through those before it."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

from importers.readers import limits
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.columns import HEAD_ROWS
from importers.readers.tables.headers import GridRow, filled
from importers.readers.tables.sheets import Sheet


class SheetRow(NamedTuple):
    sheet: str
    row: GridRow
    hidden_columns: Collection[int]


# Reads the file from its top. It leaves any warnings on the source, and adds the names of hidden
# sheets to the set.
AllRows = Callable[[Source, set[str]], Iterator[SheetRow]]


def sheets_of(rows: AllRows, options: ReadOptions) -> list[Sheet]:
    """One pass keeps each sheet's first rows, and one more serves all the sheets that are read."""
    heads: dict[str, list[GridRow]] = {}
    first, last, hidden = dict[str, int](), dict[str, int](), set[str]()
    for place, (name, row, _columns) in enumerate(rows(Source("", True), hidden)):
        head = heads.setdefault(name, [])
        limits.check_sheet_count(len(heads))
        first.setdefault(name, place)
        last[name] = place
        if len(head) < HEAD_ROWS and row.number > options.skip_rows and filled(row):
            head.append(row)
    grid = _Cursor(rows).grid
    return [
        Sheet(name, name not in hidden, partial(grid, name, first[name], last[name]), head)
        for name, head in heads.items()
    ]


class _Cursor:
    """Goes on from where the last sheet ended, and starts again only for an earlier one."""

    def __init__(self, rows: AllRows) -> None:
        self._all_rows, self._noted = rows, Source("", True)
        self._rewind()

    def _rewind(self) -> None:
        self._rows, self._place = enumerate(self._all_rows(self._noted, set())), -1

    def grid(self, name: str, first: int, last: int, source: Source) -> Iterator[GridRow]:
        if first <= self._place:
            self._rewind()
        notes = self._noted.notes
        while self._place < last:
            notes.clear()
            self._place, (sheet, row, hidden_columns) = next(self._rows)
            if sheet == name:
                source.hidden_columns = hidden_columns
                for note in notes:
                    source.add_note(note)
                yield row
