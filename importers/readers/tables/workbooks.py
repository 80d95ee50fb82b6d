"""What all workbook formats share: merged cells, and rows or columns too thin to be seen."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from importers.readers import limits
from importers.readers.source import Source
from importers.readers.tables.headers import SPANNED, GridRow

TABLE_FORMATS = ("csv", "xlsx", "xls", "ods", "xls-xml", "html")
_next_to_nothing = re.compile(r"(?:0+\.?0*|0?\.00\d*)[a-z]*|0?\.\d+(?:p[tx])?").fullmatch


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0; both ends are inside."""

    top: int
    bottom: int
    left: int
    right: int


class Merges:
    """Gives a merged cell's value to each of its rows, once, in its first column."""

    def __init__(self, merges: Iterable[Merge] = ()) -> None:
        self._waiting = sorted(merges, reverse=True)
        self._open: list[tuple[Merge, str]] = []

    def add(self, merge: Merge) -> None:
        """For a format that tells of a merge on the row where it starts."""
        self._waiting.append(merge)

    def fill(self, number: int, cells: list[str]) -> GridRow:
        while self._waiting and self._waiting[-1].top <= number:
            merge = self._waiting.pop()
            if merge.top == number and merge.left < len(cells) and cells[merge.left]:
                self._open.append((merge, cells[merge.left]))
        # A row with nothing of its own is only the lower part of the row above.
        if self._open and any(cells):
            self._open = [(merge, value) for merge, value in self._open if merge.bottom >= number]
            for merge, value in self._open:
                cells.extend([""] * (merge.right + 1 - len(cells)))
                cells[merge.left : merge.right + 1] = [value] + [SPANNED] * (
                    merge.right - merge.left
                )
        return GridRow(number, cells)


def is_flat(size: str | None) -> bool:
    """Whether a height or width, in whatever unit, is next to nothing."""
    return bool(size and _next_to_nothing(size))


def column_run(first: int, count: int) -> range:
    """As far as a field can lie."""
    return range(first, min(first + count, limits.MAX_FIELDS))


def note_formula_without_value(source: Source, column: str) -> None:
    source.add_note(
        _(
            "Formulas were saved without their results and read as empty, in column "
            "%(column)s. Open the workbook in a spreadsheet program and save it again."
        )
        % {"column": column}
    )
