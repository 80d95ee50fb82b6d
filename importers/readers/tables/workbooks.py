"""What all workbook formats share: merged cells, links, and rows too thin to be seen."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from importers.readers import limits
from importers.readers.tables.columns import column_letters
from importers.readers.tables.headers import SPANNED, GridRow

ByColumn = dict[int, str]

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


class SheetGrid:
    """Builds one sheet's rows, in order, with their merged cells and links."""

    def __init__(
        self, name: str = "", merges: Iterable[Area] = (), links: Iterable[tuple[Area, str]] = ()
    ) -> None:
        self.name, self.is_visible = name, True
        self.hidden_columns: set[int] = set()
        # The warnings about the sheet, each once.
        self.notes: dict[str, None] = {}
        # Those still to come, topmost last. A merge that starts on the next row may be appended.
        self.merges, self._links = sorted(merges, reverse=True), sorted(links, reverse=True)
        self._open_merges: list[tuple[Area, str]] = []
        self._open_links: list[tuple[Area, str]] = []

    def hide_columns(self, first: int, count: int) -> None:
        self.hidden_columns.update(range(first, min(first + count, limits.MAX_FIELDS)))

    def note_formula_without_value(self, column: str) -> None:
        message = _(
            "Formulas were saved without their results and read as empty, in column "
            "%(column)s. Open the workbook in a spreadsheet program and save it again."
        )
        self.notes[message % {"column": column}] = None

    def row(
        self, number: int, cells: list[str], links: ByColumn, formulas: ByColumn, *, is_hidden: bool
    ) -> GridRow:
        """Completes a row. `links` and `formulas` are those that its own cells have."""
        self._fill_merged(number, cells)
        addresses = self._formula_links(number, cells, formulas)
        while self._links and self._links[-1][0].top <= number:
            self._open_links.append(self._links.pop())
        self._open_links = [each for each in self._open_links if each[0].bottom >= number]
        for area, address in self._open_links:
            # A link stays behind, unseen, when its cell's text is deleted.
            columns = range(area.left, min(area.right + 1, len(cells)))
            addresses |= {column: address for column in columns if cells[column]}
        return GridRow(number, cells, "", addresses | links, is_hidden)

    def _fill_merged(self, number: int, cells: list[str]) -> None:
        """Gives a merged cell's value to each of its rows, once, in its first column."""
        while self.merges and self.merges[-1].top <= number:
            merge = self.merges.pop()
            if merge.top == number and merge.left < len(cells) and cells[merge.left]:
                self._open_merges.append((merge, cells[merge.left]))
        # A row with nothing of its own is only the lower part of the row above.
        if self._open_merges and any(cells):
            self._open_merges = [each for each in self._open_merges if each[0].bottom >= number]
            for (_top, _bottom, left, right), value in self._open_merges:
                cells.extend([""] * (right + 1 - len(cells)))
                cells[left : right + 1] = [value] + [SPANNED] * (right - left)

    def _formula_links(self, number: int, cells: list[str], formulas: ByColumn) -> ByColumn:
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
                    "Column %(column)s has HYPERLINK formulas whose addresses cannot be worked "
                    "out. Put the addresses in a column of their own."
                )
                self.notes[message % {"column": column_letters(column)}] = None
            elif address and address[0] != "#" and (shown or formula[: call.start()] in _BARE):
                links[column] = address
        return links


def is_flat(size: str | None) -> bool:
    """Whether a height or width, in whatever unit, is next to nothing."""
    return bool(size and _next_to_nothing(size))


def _address(
    formula: str, call: re.Match[str], number: int, column: int, cells: list[str]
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
