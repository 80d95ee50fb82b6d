"""Excel 2003's XML, which many systems export under the name .xls. It is streamed."""

import datetime as dt
import math
import re
from functools import partial

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.decoding import Text
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.headers import GridRow
from importers.readers.tables.sheets import SheetRows, read_workbook, sheets_of
from importers.readers.tables.workbooks import Area, ByColumn, SheetGrid, cell_text, is_flat
from importers.readers.xml_events import Element, local_name, release, xml_events

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_VISIBILITY = "{urn:schemas-microsoft-com:office:excel}Visible"
_NAMED_FORMATS = {"Percent": "0.00%", "Fixed": "0.00"}
_is_format_name = re.compile(r"General|Standard|Scientific|[A-Z][a-z]+[ /][A-Z]|Currency").match

is_spreadsheet_ml = re.compile(
    r"\s*(?:<[?!][^>]*>\s*)*+<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet"
).match


def read_spreadsheet_ml(text: Text, options: ReadOptions) -> Source:
    sheets = sheets_of(partial(_rows, text), options)
    return read_workbook("xls-xml", sheets, options, encoding=text.codec)


def _rows(text: Text) -> SheetRows:
    formats, names = dict[str, str](), set[str]()
    grid, number, column = SheetGrid(), 0, 0
    for event, element in xml_events(text.chunks()):
        if event == "start":
            if element.tag == f"{_SS}Worksheet":
                name = _attribute(element, "Name")
                name = name if name and name not in names else f"{name}({len(names) + 1})"
                names.add(name)
                grid, number, column = SheetGrid(name), 0, 0
        elif element.tag == f"{_SS}Column":
            column, count = max(column, _count(element, "Index") - 1), _count(element, "Span") + 1
            if _is_hidden(element, "Width"):
                grid.hide_columns(column, count)
            column += count
        elif element.tag == f"{_SS}Style":
            own = element.find(f"{_SS}NumberFormat")
            inherited = formats.get(_attribute(element, "Parent"), "")
            code = inherited if own is None else _attribute(own, "Format")
            code = _NAMED_FORMATS.get(code, "" if _is_format_name(code) else code)
            formats[_attribute(element, "ID")] = code
        elif element.tag == _VISIBILITY and "Hidden" in (element.text or ""):
            grid.is_visible = False
        elif element.tag == f"{_SS}Row":
            number = max(number + 1, _count(element, "Index"))
            limits.check_sheet_row(number)
            yield grid, _row(grid, element, number, formats)
            number += _count(element, "Span")
            release(element)


def _row(grid: SheetGrid, row: Element, number: int, formats: dict[str, str]) -> GridRow:
    cells, links, formulas, column = list[str](), ByColumn(), ByColumn(), 0
    for cell in row.iterchildren(f"{_SS}Cell"):
        column = max(column, _count(cell, "Index") - 1)
        across, down = _count(cell, "MergeAcross"), _count(cell, "MergeDown")
        style = _attribute(cell, "StyleID") or _attribute(row, "StyleID")
        if text := _text(cell, formats.get(style, "")):
            limits.check_field_count(column)
            cells += [*[""] * (column - len(cells)), text]
            if across or down:
                right = min(column + across, limits.MAX_FIELDS)
                grid.merges.append(Area(number, number + down, column, right))
            if (address := _attribute(cell, "HRef")) and not address.startswith("#"):
                links[column] = address
            formulas[column] = _attribute(cell, "Formula")
        column += across + 1
    return grid.row(number, cells, links, formulas, is_hidden=_is_hidden(row, "Height"))


def _is_hidden(line: Element, size: str) -> bool:
    return _attribute(line, "Hidden") in ("1", "true") or is_flat(_attribute(line, size))


def _text(cell: Element, number_format: str) -> str:
    data = next((each for each in cell if local_name(each.tag) == "Data"), None)
    if data is None:
        return ""
    text, kind = "".join(map(str, data.itertext())), _attribute(data, "Type")
    try:
        if kind == "Number" and math.isfinite(number := float(text)):
            # Exporters call a long identifier a number, and a float would round it.
            return text if text.isdecimal() and len(text) > 15 else cell_text(number, number_format)
        if kind == "DateTime":
            moment = dt.datetime.fromisoformat(text.strip())
            is_time = moment.date() == dt.date(1899, 12, 31)
            return cell_text(moment.time() if is_time else moment, number_format)
    except (ValueError, OverflowError):
        return text
    return cell_text(text == "1") if kind == "Boolean" else text


def _attribute(element: Element, attribute: str) -> str:
    return element.get(_SS + attribute) or element.get(attribute, "")


def _count(element: Element, attribute: str) -> int:
    said = _attribute(element, attribute).strip() or "0"
    if not said.isdecimal() or len(said) > 9:
        raise Refused(
            _("Line %(line)s: %(attribute)s should be a whole number.")
            % {"line": element.sourceline, "attribute": f"ss:{attribute}"}
        )
    return int(said)
