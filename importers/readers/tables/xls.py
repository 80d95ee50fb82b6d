"""Excel workbooks up to 2003, read by xlrd, which keeps each cell's number format."""

import datetime as dt
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, BinaryIO

import xlrd
from django.utils.translation import gettext as _

from importers.readers.source import ReadOptions, Source
from importers.readers.tables.sheets import Sheet, SheetRows, read_workbook
from importers.readers.tables.workbooks import Area, SheetGrid, cell_text, has_era_year

# xlrd gives only a formula's result. A call of HYPERLINK is stored as the token PtgFuncVar, one or
# two arguments, and function number 359: see [MS-XLS] 2.5.198.
_hyperlink_call = re.compile(rb"[\x22\x42\x62][\x01\x02]\x67\x01").search


def read_xls(file: BinaryIO, options: ReadOptions) -> Source:
    file.seek(0)
    content = file.read()
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        # Heeded only by workbooks from before Excel 97, which are not in Unicode.
        encoding_override=options.encoding or None,
    )
    sheets = [Sheet(each.name, not each.visibility, partial(_rows, each)) for each in book.sheets()]
    source = read_workbook("xls", sheets, options)
    if _hyperlink_call(content):
        source.add_note(
            _(
                "The workbook seems to have HYPERLINK formulas. Their text is read, but not their "
                "addresses. Save it as xlsx to have those read too."
            )
        )
    return source


def _rows(sheet: Any) -> SheetRows:
    merges = (Area(top + 1, end, left, right - 1) for top, end, left, right in sheet.merged_cells)
    grid = SheetGrid(sheet.name, merges, _links(sheet))
    columns = sheet.colinfo_map.items()
    grid.hidden_columns = {column for column, info in columns if info.hidden or not info.width}
    for index in range(sheet.nrows):
        cells = [_text(sheet.book, cell) for cell in sheet.row(index)]
        info = sheet.rowinfo_map.get(index)
        # Heights are in twentieths of a point.
        is_hidden = info and (info.hidden or (info.height < 20 and not info.has_default_height))
        yield grid, grid.row(index + 1, cells, {}, {}, is_hidden=bool(is_hidden))


def _links(sheet: Any) -> Iterator[tuple[Area, str]]:
    for link in sheet.hyperlink_list:
        if isinstance(link.url_or_path, str) and link.type != "workbook":
            area = Area(link.frowx + 1, link.lrowx + 1, link.fcolx, link.lcolx)
            yield area, "#".join(filter(None, [link.url_or_path, link.textmark]))


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (style and style.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_NUMBER and not has_era_year(number_format):
        return cell_text(cell.value, number_format)
    if 0 <= cell.value < 1 or "[h" in number_format.lower():
        return cell_text(dt.timedelta(days=cell.value))
    try:
        return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode), number_format)
    except OverflowError:
        return cell_text(cell.value)
