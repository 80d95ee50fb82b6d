"""OpenDocument spreadsheets, streamed. Each cell carries the text it shows beside its value."""

import datetime as dt
import re
import zipfile
from collections.abc import Iterator
from functools import partial

from lxml import etree

from importers.readers import limits
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.columns import column_letters
from importers.readers.tables.sheets import SheetRows, read_workbook, sheets_of
from importers.readers.tables.workbooks import (
    Area,
    ByColumn,
    SheetGrid,
    cell_text,
    is_flat,
    plain_number,
)
from importers.readers.xml_events import Element, release
from importers.rows.values import FORMULA_ERRORS

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_SHEET, _COLUMN, _ROW = f"{_TABLE}table", f"{_TABLE}table-column", f"{_TABLE}table-row"
_CELL, _COVERED_CELL = f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"
_WHITESPACE = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_duration = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S").fullmatch


def read_ods(archive: zipfile.ZipFile, options: ReadOptions) -> Source:
    return read_workbook("ods", sheets_of(partial(_rows, archive), options), options)


def _rows(archive: zipfile.ZipFile) -> SheetRows:
    """Yields the non-empty rows of every sheet."""
    hiding: set[str] = set()
    grid, number, column = SheetGrid(), 1, 0
    for event, element in _events(archive):
        if event == "start":
            grid, number, column = SheetGrid(element.get(f"{_TABLE}name", "")), 1, 0
            grid.is_visible = not _is_hidden(element, hiding)
        elif element.tag == _ROW:
            cells, links, formulas = _contents(grid, element, number)
            repeats = _count(element, "number-rows-repeated")
            if cells:
                limits.check_sheet_row(number + repeats - 1)
                is_hidden = _is_hidden(element, hiding)
                for each in range(number, number + repeats):
                    yield grid, grid.row(each, cells.copy(), links, formulas, is_hidden=is_hidden)
            number += repeats
            release(element)
        elif element.tag == _COLUMN:
            count = _count(element, "number-columns-repeated")
            if _is_hidden(element, hiding):
                grid.hide_columns(column, count)
            column += count
        elif any(map(_hides, element)):
            hiding.add(element.get(f"{_STYLE}name", ""))


def _events(archive: zipfile.ZipFile) -> Iterator[tuple[str, Element]]:
    """The start of each sheet, and the end of each style, column and row."""
    tags = (f"{_STYLE}style", _SHEET, _COLUMN, _ROW)
    with archive.open("content.xml") as xml:
        events = etree.iterparse(xml, ("start", "end"), tag=tags, resolve_entities=False)
        yield from (each for each in events if (each[0] == "start") == (each[1].tag == _SHEET))


def _hides(element: Element) -> bool:
    """Whether a group, or a style's properties, hide what they apply to."""
    size = element.get(f"{_STYLE}row-height") or element.get(f"{_STYLE}column-width")
    return element.get(f"{_TABLE}display") == "false" or is_flat(size)


def _is_hidden(part: Element, hiding_styles: set[str]) -> bool:
    groups = part.iterancestors(f"{_TABLE}table-row-group", f"{_TABLE}table-column-group")
    return (
        part.get(f"{_TABLE}visibility") in ("collapse", "filter")
        or part.get(f"{_TABLE}style-name") in hiding_styles
        or any(map(_hides, groups))
    )


def _contents(grid: SheetGrid, row: Element, number: int) -> tuple[list[str], ByColumn, ByColumn]:
    """A row's texts, links and formulas. Its merges are added to the grid."""
    cells, links, formulas = list[str](), ByColumn(), ByColumn()
    for column, cell in _cells(row):
        text = _value(cell)
        if formula := cell.get(f"{_TABLE}formula"):
            formulas[column] = formula
        if address := text and _link(cell):
            copies = _count(cell, "number-columns-repeated", limits.MAX_FIELDS)
            links |= dict.fromkeys(range(column, column + copies), address)
        if text:
            cells.extend([""] * (column - len(cells)))
            cells.extend([text] * _count(cell, "number-columns-repeated", limits.MAX_SHEET_COLUMNS))
            down = _count(cell, "number-rows-spanned")
            across = _count(cell, "number-columns-spanned", limits.MAX_SHEET_COLUMNS)
            if down > 1 or across > 1:
                grid.merges.append(Area(number, number + down - 1, column, column + across - 1))
        elif formula and not len(cell):
            grid.note_formula_without_value(column_letters(column))
    return cells, links, formulas


def _cells(row: Element) -> Iterator[tuple[int, Element]]:
    column = 0
    for cell in row.iterchildren(_CELL, _COVERED_CELL):
        if column >= limits.MAX_SHEET_COLUMNS:
            if len(cell):
                limits.check_field_count(column)
        elif cell.tag == _CELL:
            yield column, cell
        column += _count(cell, "number-columns-repeated")


def _link(cell: Element) -> str:
    """The cell's first link that leads out of the workbook. A link in a comment does not count."""
    anchors = (each for line in cell.iterchildren(f"{_TEXT}p") for each in line.iter(f"{_TEXT}a"))
    addresses = (each.get("{http://www.w3.org/1999/xlink}href", "#") for each in anchors)
    return next((each for each in addresses if not each.startswith("#")), "")


def _count(element: Element, attribute: str, most: int = 2**31) -> int:
    return max(1, min(int(element.get(_TABLE + attribute, 1)), most))


def _value(cell: Element) -> str:
    shown = "\n".join(map(_text, cell.iterchildren(f"{_TEXT}p", f"{_TEXT}h")))
    if shown in FORMULA_ERRORS:
        # The file gives an error's value as 0.
        return shown
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency", "percentage") and (number := cell.get(f"{_OFFICE}value")):
        return _number(float(number), shown, kind)
    if kind == "date" and (date := cell.get(f"{_OFFICE}date-value")):
        return _date(date, shown)
    if kind == "time" and (time := _duration(cell.get(f"{_OFFICE}time-value", ""))):
        hours, minutes, seconds = map(float, time.groups())
        return cell_text(dt.timedelta(hours=hours, minutes=minutes, seconds=seconds))
    if kind == "boolean":
        return cell_text(cell.get(f"{_OFFICE}boolean-value") == "true")
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Element) -> str:
    if space := _WHITESPACE.get(str(element.tag)):
        return space * min(int(element.get(f"{_TEXT}c", 1)), limits.MAX_VALUE_CHARACTERS)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _number(value: float, shown: str, kind: str) -> str:
    """The number as it is shown, with its zeros and units, unless that rounds the value."""
    exact = plain_number(value * 100 if kind == "percentage" else value)
    digits = re.sub(r"[^\d.]", "", shown)
    is_exact = re.fullmatch(r"\d+(\.\d+)?", digits) and float(digits) == float(exact)
    if is_exact and not ("," in shown and "." in exact and "." not in shown):
        return shown.replace(",", "")
    return f"{exact}%" if kind == "percentage" else exact


def _date(value: str, shown: str) -> str:
    try:
        moment = dt.datetime.fromisoformat(value)
    except ValueError:
        return shown or value
    parts = re.findall(r"\d+|[A-Za-z]{3,}", shown)
    if str(moment.year) in parts:
        partial_formats = {1: "y", 2: "ym"}
    elif "年" in shown:
        partial_formats = {} if "日" in shown or "元" in shown else {1: "e", 2: "em"}
    elif "月" in shown:
        partial_formats = {2: "m月d日"} if "日" in shown else {}
    else:
        partial_formats = {}
    return cell_text(moment, partial_formats.get(len(parts), ""))
