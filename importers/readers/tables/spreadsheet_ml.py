"""Excel 2003's XML, which many systems export under the name .xls. It is streamed."""

import datetime as dt
import math
import re
from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.nested.xml_events import Element, local_name, release, xml_events
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.cells import cell_text
from importers.readers.tables.headers import GridRow
from importers.readers.tables.sheets import SheetRow, read_workbook, sheets_of
from importers.readers.tables.workbooks import Area, Merges, column_run, formula_links, is_flat
from importers.readers.text.decoding import Text

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_VISIBILITY = "{urn:schemas-microsoft-com:office:excel}Visible"
_NAMED_FORMATS = {"Percent": "0.00%", "Fixed": "0.00"}
_is_format_name = re.compile(r"General|Standard|Scientific|[A-Z][a-z]+[ /][A-Z]|Currency").match

is_spreadsheet_ml = re.compile(
    r"\s*(?:<[?!][^>]*>\s*)*+<(?:\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet"
).match


def read_spreadsheet_ml(text: Text, start: str, options: ReadOptions) -> Source:
    sheets = sheets_of(partial(_rows, text), options)
    return read_workbook("xls-xml", sheets, options, encoding=text.codec)


def _rows(text: Text, source: Source, hidden: set[str]) -> Iterator[SheetRow]:
    formats: dict[str, str] = {}
    names: set[str] = set()
    name, number, merges = "", 0, Merges()
    column, hidden_columns = 0, set[int]()
    for event, element in xml_events(text.chunks()):
        if element.tag == f"{_SS}Worksheet" and event == "start":
            name, number, merges = _attribute(element, "Name"), 0, Merges()
            name = name if name and name not in names else f"{name}({len(names) + 1})"
            names.add(name)
            column, hidden_columns = 0, set()
        elif element.tag == f"{_SS}Column" and event == "end":
            column, count = max(column, _count(element, "Index") - 1), _count(element, "Span") + 1
            hidden_columns.update(column_run(column, count) if _is_hidden(element, "Width") else ())
            column += count
        elif element.tag == f"{_SS}Style" and event == "end":
            own = element.find(f"{_SS}NumberFormat")
            code = (
                formats.get(_attribute(element, "Parent"), "")
                if own is None
                else _attribute(own, "Format")
            )
            formats[_attribute(element, "ID")] = _NAMED_FORMATS.get(
                code, "" if _is_format_name(code) else code
            )
        elif element.tag == _VISIBILITY and event == "end" and "Hidden" in (element.text or ""):
            hidden.add(name)
        elif element.tag == f"{_SS}Row" and event == "end":
            number = max(number + 1, _count(element, "Index"))
            limits.check_sheet_row(number)
            yield SheetRow(name, _row(source, element, number, merges, formats), hidden_columns)
            number += _count(element, "Span")
            release(element)


def _row(
    source: Source, row: Element, number: int, merges: Merges, formats: dict[str, str]
) -> GridRow:
    cells: list[str] = []
    links, formulas, column = dict[int, str](), dict[int, str](), 0
    for cell in row.iterchildren(f"{_SS}Cell"):
        column = max(column, _count(cell, "Index") - 1)
        across, down = _count(cell, "MergeAcross"), _count(cell, "MergeDown")
        if text := _text(
            cell, formats.get(_attribute(cell, "StyleID") or _attribute(row, "StyleID"), "")
        ):
            limits.check_field_count(column)
            cells += [*[""] * (column - len(cells)), text]
            if across or down:
                right = min(column + across, limits.MAX_FIELDS)
                merges.add(Area(number, number + down, column, right))
            if (address := _attribute(cell, "HRef")) and not address.startswith("#"):
                links[column] = address
            formulas[column] = _attribute(cell, "Formula")
        column += across + 1
    filled = merges.fill(number, cells)
    links = formula_links(source, formulas, number, cells) | links
    return filled._replace(links=links, is_hidden=_is_hidden(row, "Height"))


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
