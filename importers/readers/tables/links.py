"""A workbook's links: those set on cells, and those that HYPERLINK formulas make."""

import re
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from importers.readers.source import Source
from importers.readers.tables.columns import column_letters
from importers.readers.tables.workbooks import Merge

# What may stand before a formula that is a link whatever happens, and not within an IF.
_BARE = ("", "=", "of:=")
_LONGEST_ADDRESS = 10_000
_call = re.compile(r"HYPERLINK\s*\(\s*(CONCAT(?:ENATE)?\s*\()?", re.IGNORECASE).search
# A text, or a cell as Excel, OpenDocument or SpreadsheetML names it; then what follows.
_term = re.compile(
    r"""\s*(?:"(?P<text>(?:[^"]|"")*+)"|RC(?:\[(?P<offset>-?\d{1,5})\]|(?P<nth>\d{1,5}))"""
    r"|(?:\[\.)?\$?(?P<letters>[A-Z]{1,3})\$?(?P<row>\d{1,7})\]?)\s*(?P<next>[&,;)])"
).match


class Links:
    """The links that a sheet lists apart from its cells. Rows are asked for in order."""

    def __init__(self, links: Iterable[tuple[Merge, str]]) -> None:
        self._waiting = sorted(links, reverse=True)
        self._open: list[tuple[Merge, str]] = []

    def of_row(self, number: int, cells: Sequence[str]) -> dict[int, str]:
        while self._waiting and self._waiting[-1][0].top <= number:
            self._open.append(self._waiting.pop())
        self._open = [each for each in self._open if each[0].bottom >= number]
        # A link outlives its cell's text, unseen.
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
            _note_unread(source, column)
        elif (
            address and not address.startswith("#") and (shown or formula[: call.start()] in _BARE)
        ):
            links[column] = address
    return links


def _address(
    formula: str, call: re.Match[str], number: int, column: int, cells: Sequence[str]
) -> str | None:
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


def _note_unread(source: Source, column: int) -> None:
    source.add_note(
        _(
            "Column %(column)s has HYPERLINK formulas whose addresses cannot be worked out. Put "
            "the addresses in a column of their own."
        )
        % {"column": column_letters(column)}
    )
