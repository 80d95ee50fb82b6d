"""HTML tables, which many systems export under the name .xls. Each is a sheet, and is streamed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

from django.utils.translation import gettext as _
from lxml import etree

from catalog.errors import Refused
from importers.readers import limits, signatures
from importers.readers.decoding import Text
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.headers import GridRow
from importers.readers.tables.sheets import SheetRows, read_workbook, sheets_of
from importers.readers.tables.workbooks import Area, SheetGrid, is_flat

_BLOCKS = {"p", "div", "li", "tr", "h1", "h2", "h3", "h4", "h5", "h6"}
_ROW_GROUPS = {"thead", "tbody", "tfoot"}
_UNSHOWN = {"script", "style", "select"}
_BEFORE_A_CELL = _BLOCKS | {"html", "head", "meta", "title", "link", "style", "body", "form", "br"}
_BEFORE_A_CELL |= {"center", "font", "b", "span", "input", "table", "caption", "colgroup", "col"}
_BEFORE_A_CELL |= {"thead", "tbody"}
_tags = re.compile(r"<([A-Za-z][\w:.-]*)").finditer
_spaces = re.compile(r"[ \t\r\n\f]+")
_is_undisplayed = re.compile(
    r"(?i)display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)"
    r"|(?<![\w-])height\s*:\s*0(?![.0]*[1-9])"
).search
_table_marks = re.compile(r"<(/?)table[\s>]", re.IGNORECASE).findall


def is_html_table(start: str) -> bool:
    """Whether the text is an HTML page, or a fragment of HTML that opens with a table."""
    if signatures.is_html(start):
        return True
    if not start.lstrip().startswith("<"):
        return False
    before: set[str] = set()
    for tag in (each[1].lower() for each in _tags(start)):
        if tag not in _BEFORE_A_CELL:
            return tag in ("td", "th") and {"table", "tr"} <= before
        before.add(tag)
    return False


def read_html(text: Text, options: ReadOptions) -> Source:
    sheets = sheets_of(partial(_rows, text), options)
    if not any(len(sheet.head or ()) > (0 if options.columns else 1) for sheet in sheets):
        raise Refused(_("This is a web page, with no table of records in it."))
    return read_workbook("html", sheets, options, encoding=text.codec)


def _rows(text: Text) -> SheetRows:
    tables = _Tables()
    parser = etree.HTMLParser(target=tables, encoding="utf-8", no_network=True)  # type: ignore[call-overload]
    unclosed, carried = 0, ""
    for chunk in text.chunks():
        parser.feed(chunk.replace("\0", "").encode(errors="replace"))
        unclosed += _balance(carried + chunk) - _balance(carried)
        carried = chunk[-8:]
        yield from tables.done
        tables.done.clear()
    # The parser closes whatever is open, and a download that broke off would pass for whole.
    if unclosed > 0 and tables.open_tables:
        raise Refused(_("The table has no end, so the file seems to be cut short."))
    parser.close()
    yield from tables.done


def _balance(text: str) -> int:
    """How many more tables the text opens than it closes."""
    return sum(-1 if closes else 1 for closes in _table_marks(text))


@dataclass
class _Table:
    """A table whose start tag has been read, and whose end tag has not."""

    grid: SheetGrid
    number: int = 0
    # For each column, the last row that a cell from above covers.
    covered: dict[int, int] = field(default_factory=dict)
    # The open row, if any, and the open cell's text.
    cells: list[str] | None = None
    links: dict[int, str] = field(default_factory=dict)
    is_hidden: bool = False
    is_in_hidden_group: bool = False
    pieces: list[str] | None = None
    length: int = 0
    span: Area = field(default=Area(0, 0, 0, -1))

    def start_row(self, attributes: Mapping[str, str]) -> None:
        self.number += 1
        limits.check_sheet_row(self.number)
        self.cells, self.links, self.span = [], {}, Area(0, 0, 0, -1)
        self.is_hidden = self.is_in_hidden_group or _is_hidden(attributes)

    def start_cell(self, attributes: Mapping[str, str]) -> None:
        self.end_cell()
        if self.cells is None:
            self.start_row({})
        left = self.span.right + 1
        while self.covered.get(left, 0) >= self.number:
            left += 1
        right = min(left + _span(attributes, "colspan") - 1, max(left, limits.MAX_FIELDS))
        self.span = Area(self.number, self.number + _span(attributes, "rowspan") - 1, left, right)
        if self.span.bottom > self.number:
            self.covered |= dict.fromkeys(range(left, right + 1), self.span.bottom)
        if not self.is_hidden and _is_hidden(attributes):
            self.grid.hidden_columns.update(range(left, right + 1))
        self.pieces, self.length = [], 0

    def add(self, text: str) -> None:
        """Adds text to the open cell. A value over the limit is refused later, if it is read."""
        if self.pieces is not None and self.length <= 10 * limits.MAX_VALUE_CHARACTERS:
            self.pieces.append(text)
            self.length += len(text)

    def end_cell(self) -> None:
        lines = "".join(self.pieces or ()).replace("\xa0", " ").split("\n")
        self.pieces, span = None, self.span
        if self.cells is not None and (text := "\n".join(filter(None, map(str.strip, lines)))):
            limits.check_field_count(span.left)
            self.cells += [*[""] * (span.left - len(self.cells)), text]
            if span.bottom > span.top or span.right > span.left:
                self.grid.merges.append(span)

    def end_row(self) -> SheetRows:
        self.end_cell()
        if self.cells is not None:
            row = self.grid.row(self.number, self.cells, self.links, {}, is_hidden=self.is_hidden)
            self.cells = None
            yield self.grid, row


class _Tables:
    """Collects rows from lxml's events. A table in a cell is both a sheet and that cell's text."""

    def __init__(self) -> None:
        self.done: list[tuple[SheetGrid, GridRow]] = []
        self.open_tables: list[_Table] = []
        self._count = 0
        self._is_shown = True

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag == "table":
            self._count += 1
            self.open_tables.append(_Table(grid := SheetGrid(str(self._count))))
            limits.check_nesting(len(self.open_tables))
            if _is_hidden(attributes) or any(each.is_hidden for each in self.open_tables):
                grid.is_visible = False
        elif tag in _UNSHOWN:
            self._is_shown = False
        elif self.open_tables:
            self._start_within(self.open_tables[-1], tag, attributes)

    def _start_within(self, table: _Table, tag: str, attributes: Mapping[str, str]) -> None:
        if tag == "br" or tag in _BLOCKS:
            self._add("\n")
        if tag == "tr":
            self.done += table.end_row()
            table.start_row(attributes)
        elif tag in _ROW_GROUPS:
            table.is_in_hidden_group = _is_hidden(attributes)
        elif tag in ("td", "th"):
            table.start_cell(attributes)
        elif tag == "a" and table.pieces is not None:
            address = attributes.get("href", "")
            if address and not address.startswith("#"):
                table.links.setdefault(table.span.left, address)

    def end(self, tag: str) -> None:
        if tag in _UNSHOWN:
            self._is_shown = True
        elif not self.open_tables:
            return
        elif tag in ("td", "th"):
            self.open_tables[-1].end_cell()
            self._add(" ")
        elif tag == "tr":
            self.done += self.open_tables[-1].end_row()
        elif tag in _ROW_GROUPS:
            self.open_tables[-1].is_in_hidden_group = False
        elif tag == "table":
            self.done += self.open_tables.pop().end_row()
        if tag in _BLOCKS:
            self._add("\n")

    def data(self, text: str) -> None:
        if self._is_shown:
            self._add(_spaces.sub(" ", text))

    def close(self) -> None:
        while self.open_tables:
            self.end("table")

    def _add(self, text: str) -> None:
        for table in self.open_tables[-2:]:
            table.add(text)


def _is_hidden(attributes: Mapping[str, str]) -> bool:
    is_styled = bool(_is_undisplayed(attributes.get("style", "")))
    return is_styled or "hidden" in attributes or is_flat(attributes.get("height"))


def _span(attributes: Mapping[str, str], name: str) -> int:
    said = attributes.get(name, "").strip()
    return max(1, int(said)) if said.isdecimal() and len(said) < 8 else 1
