"""Excel workbooks up to 2003, read by xlrd, which keeps each cell's number format."""

import datetime as dt
import io
from collections.abc import Iterator
from functools import partial
from typing import Any, BinaryIO

import xlrd

from importers.readers.source import ReadOptions, Source
from importers.readers.tables.cells import cell_text
from importers.readers.tables.headers import GridRow
from importers.readers.tables.workbooks import Merge, Merges, Sheet, read_workbook


def read_xls(file: BinaryIO, options: ReadOptions) -> Source:
    file.seek(0)
    book = xlrd.open_workbook(
        file_contents=file.read(),
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        # Heeded only by workbooks from before Excel 97, which are not in Unicode.
        encoding_override=options.encoding or None,
    )
    sheets = [
        Sheet(sheet.name, not sheet.visibility, partial(_grid, sheet)) for sheet in book.sheets()
    ]
    return read_workbook(Source("xls", True), sheets, options)


def _grid(sheet: Any, _source: Source) -> Iterator[GridRow]:
    merges = Merges(
        Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells
    )
    for index in range(sheet.nrows):
        yield merges.fill(index + 1, [_text(sheet.book, cell) for cell in sheet.row(index)])


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (style and style.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return cell_text(cell.value, number_format)
    if 0 <= cell.value < 1 or "[h" in number_format.lower():
        return cell_text(dt.timedelta(days=cell.value))
    try:
        return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode), number_format)
    except OverflowError:
        return cell_text(cell.value)
