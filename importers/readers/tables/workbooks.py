"""What all workbook formats share: numbers and dates as text, merged cells, and links."""

import datetime as dt
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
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

_token = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(.)', re.DOTALL)
_DIGIT, _OPTIONAL_DIGIT, _POINT, _PERCENT = "\1", "\2", "\3", "\4"
_CODES = {"0": _DIGIT, "#": _OPTIONAL_DIGIT, ".": _POINT, "%": _PERCENT, ",": ""}
_era_year = re.compile(r"[^0#?@]*(?:e|r|bb)[^0#?@]*").fullmatch
# Typing 3/20 stores that day of the current year. A year before Excel's must have been typed.
_FIRST_TYPED_YEAR = 1985
_HALF_SECOND = dt.timedelta(milliseconds=500)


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


def cell_text(value: object, number_format: str = "") -> str:
    """Writes a cell's value as text, keeping what its format adds."""
    match value:
        case None:
            return ""
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return _number(value, _pattern(number_format))
        case dt.datetime():
            return _moment(value + _HALF_SECOND, number_format)
        case dt.date():
            return _moment(dt.datetime.combine(value, dt.time()), number_format)
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        case dt.time():
            return value.isoformat("seconds")
    return str(value)


def plain_number(value: float) -> str:
    """Writes a number without an exponent, and to a spreadsheet's fifteen digits at most."""
    if isinstance(value, int) or (value.is_integer() and abs(value) < 2**53):
        return str(int(value))
    return format(Decimal(f"{value:.15g}"), "f")


def has_era_year(number_format: str) -> bool:
    """Whether the format shows a year of an era, such as the Republic's: `[$-404]e"年"`."""
    return _era_year(_codes(number_format).partition(";")[0]) is not None


@lru_cache(maxsize=512)
def _codes(number_format: str) -> str:
    """The format's own codes in lower case, without its quoted text, colours and locale."""
    codes = "".join(match[4] or "" for match in _token.finditer(number_format))
    return codes.lower().replace("general", "0").replace("standard", "0")


def _moment(moment: dt.datetime, number_format: str) -> str:
    if moment.hour or moment.minute or moment.second:
        return moment.isoformat(" ", "seconds")
    date = moment.date().isoformat()
    codes = _codes(number_format)
    if has_era_year(number_format):
        return date if "d" in codes else date[:7] if "m" in codes else date[:4]
    lacks_year = "y" not in codes and "m" in codes and "d" in codes
    if lacks_year and (moment.year >= _FIRST_TYPED_YEAR or "月" in number_format):
        return f"{moment.month}月{moment.day}日"
    # Typing 1935/10 stores the first of the month, a day that nobody catalogued.
    if "y" in codes and "d" not in codes and moment.day == 1:
        return date[:4] if "m" not in codes and moment.month == 1 else date[:7]
    return date


@lru_cache(maxsize=512)
def _pattern(number_format: str) -> str:
    """The format for positive numbers as literal text and place marks; "" if it adds nothing."""
    pattern = ""
    for match in _token.finditer(number_format):
        code = match[4]
        if code == ";":
            break
        if code is None:
            pattern += match[1] or match[2] or match[3] or ""
        elif code in "Ee?@":
            return ""
        else:
            pattern += _CODES.get(code, code)
    return pattern if _DIGIT in pattern or _OPTIONAL_DIGIT in pattern else ""


def _number(value: float, pattern: str) -> str:
    """Pads and adds text as the format does, but never rounds a digit away."""
    if not pattern:
        return plain_number(value)
    whole, _, fraction = plain_number(abs(value) * (100 if _PERCENT in pattern else 1)).partition(
        "."
    )
    before, point, after = pattern.replace(_PERCENT, "%").partition(_POINT)
    if not point:
        end = max(before.rfind(_DIGIT), before.rfind(_OPTIONAL_DIGIT)) + 1
        before, after = before[:end], before[end:]
    fraction = fraction.ljust(after.count(_DIGIT), "0")
    suffix = re.sub(f"[{_DIGIT}{_OPTIONAL_DIGIT}{_POINT}]", "", after)
    sign = "-" if value < 0 else ""
    return sign + _filled_in(before, whole) + (f".{fraction}" if fraction else "") + suffix


def _filled_in(pattern: str, digits: str) -> str:
    """Puts digits in a pattern's places, from the right. The first place takes any left over."""
    places = pattern.count(_DIGIT) + pattern.count(_OPTIONAL_DIGIT)
    if not places:
        return pattern + digits
    text = ""
    for mark in reversed(pattern):
        if mark in (_DIGIT, _OPTIONAL_DIGIT):
            places -= 1
            digits, taken = (digits[:-1], digits[-1:]) if places else ("", digits)
            mark = taken or ("0" if mark == _DIGIT else "")
        text = mark + text
    return text
