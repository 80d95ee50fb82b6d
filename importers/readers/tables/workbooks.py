"""What all workbook formats share: merged cells, links, and rows too thin to be seen."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from importers.readers import limits
from importers.readers.source import Source
from importers.readers.tables.columns import column_letters
from importers.readers.tables.headers import SPANNED, GridRow

TABLE_FORMATS = ("csv", "xlsx", "xls", "ods", "xls-xml", "html")
_next_to_nothing = re.compile(r"(?:0+\.?0*|0?\.00\d*)[a-z]*|0?\.\d+(?:p[tx])?").fullmatch
# If only this precedes HYPERLINK, the call is not inside an IF, and the cell is always a link.
_BARE = ("", "=", "of:=")
_LONGEST_ADDRESS = 10_000
_call = re.compile(r"HYPERLINK\s*\(\s*(CONCAT(?:ENATE)?\s*\()?", re.IGNORECASE).search
# A text, or a cell as Excel, OpenDocument or SpreadsheetML names it; then what follows.
_term = re.compile(
    r"""\s*(?:"(?P<text>(?:[^"]|"")*+)"|RC(?:\[(?P<offset>-?\d{1,5})\]|(?P<nth>\d{1,5}))"""
    r"|(?:\[\.)?\$?(?P<letters>[A-Z]{1,3})\$?(?P<row>\d{1,7})\]?)\s*(?P<next>[&,;)])"
).match


class Area(NamedTuple):
    """A rectangle of cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


class Merges:
    """Gives a merged cell's value to each of its rows, once, in its first column."""

    def __init__(self, merges: Iterable[Area] = ()) -> None:
        self._waiting = sorted(merges, reverse=True)
        self._open: list[tuple[Area, str]] = []

    def add(self, merge: Area) -> None:
        """Adds a merge that starts on the next row to be filled."""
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
    """The columns from `first` on, cut off at the most fields that a table may have."""
    return range(first, min(first + count, limits.MAX_FIELDS))


def note_formula_without_value(source: Source, column: str) -> None:
    message = _(
        "Formulas were saved without their results and read as empty, in column "
        "%(column)s. Open the workbook in a spreadsheet program and save it again."
    )
    source.add_note(message % {"column": column})


class Links:
    """The links that a sheet lists apart from its cells. Rows are asked for in order."""

    def __init__(self, links: Iterable[tuple[Area, str]]) -> None:
        self._waiting = sorted(links, reverse=True)
        self._open: list[tuple[Area, str]] = []

    def of_row(self, number: int, cells: Sequence[str]) -> dict[int, str]:
        while self._waiting and self._waiting[-1][0].top <= number:
            self._open.append(self._waiting.pop())
        self._open = [each for each in self._open if each[0].bottom >= number]
        # A link stays behind, unseen, when its cell's text is deleted.
        return {
            column: address
            for area, address in self._open
            for column in range(area.left, min(area.right + 1, len(cells)))
            if cells[column]
        }


def formula_links(
    source: Source, formulas: dict[int, str], number: int, cells: Sequence[str]
) -> dict[int, str]:
    """The addresses that a row's formulas make from texts and the row's own cells."""
    links = {}
    for column, formula in formulas.items():
        if not (call := _call(formula)):
            continue
        address = _address(formula, call, number, column, cells)
        shown = cells[column] if column < len(cells) else ""
        if address is None and shown.startswith(("http://", "https://")):
            address = shown
        if address is None and shown:
            message = _(
                "Column %(column)s has HYPERLINK formulas whose addresses cannot be worked out. "
                "Put the addresses in a column of their own."
            )
            source.add_note(message % {"column": column_letters(column)})
        elif (
            address and not address.startswith("#") and (shown or formula[: call.start()] in _BARE)
        ):
            links[column] = address
    return links


def _address(
    formula: str, call: re.Match[str], number: int, column: int, cells: Sequence[str]
) -> str | None:
    """Evaluates HYPERLINK's first argument, or gives None if it does more than join texts."""
    address, at = "", call.end()
    if _call(formula, at):
        return None
    while term := _term(formula, at):
        if term["text"] is not None:
            address += term["text"].replace('""', '"')
        elif term["row"] and int(term["row"]) != number:
            return None
        else:
            other = _column_of(term, column)
            address += cells[other].strip("\0") if 0 <= other < len(cells) else ""
        at = term.end()
        if term["next"] == ")" and call[1]:
            return None if formula[at:].lstrip().startswith("&") else address
        if term["next"] != "&" and not call[1]:
            return address
        if len(address) > _LONGEST_ADDRESS:
            break
    return None


def _column_of(term: re.Match[str], own: int) -> int:
    if term["letters"]:
        return sum(26**n * (ord(each) - 64) for n, each in enumerate(term["letters"][::-1])) - 1
    return own + int(term["offset"]) if term["offset"] else int(term["nth"]) - 1
