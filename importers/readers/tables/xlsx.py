"""Excel workbooks since 2007, streamed by openpyxl, which keeps each cell's number format."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import IO, Any, BinaryIO

import openpyxl
from openpyxl.utils import range_boundaries

from importers.readers import limits
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.cells import cell_text
from importers.readers.tables.headers import GridRow
from importers.readers.tables.workbooks import (
    Merge,
    Merges,
    Sheet,
    note_formula_without_value,
    read_workbook,
)

_merge = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)["']""")
_formula_without_value = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_escaped_control = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_OVERLAP = 16_384


def read_xlsx(file: BinaryIO, archive: zipfile.ZipFile, options: ReadOptions) -> Source:
    # openpyxl warns of the styles and extensions it leaves out, none of which is data.
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    survey = cache(partial(_survey, archive))
    sheets = [
        Sheet(sheet.title, sheet.sheet_state == "visible", partial(_grid, sheet, survey))
        for sheet in book.worksheets
    ]
    return read_workbook(Source("xlsx", True), sheets, options)


def _grid(sheet: Any, survey: Any, source: Source) -> Iterator[GridRow]:
    found, uncalculated = survey(sheet._worksheet_path)
    if uncalculated:
        note_formula_without_value(source, uncalculated)
    merges = Merges(found)
    # Many programs state the sheet's size wrongly, and openpyxl would stop at it.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(), 1):
        limits.check_sheet_row(number)
        if row:
            yield merges.fill(number, [_text(cell) for cell in row])


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if not isinstance(value, str):
        return cell_text(value, cell.number_format or "")
    if "_x" in value:
        return _escaped_control.sub(lambda match: chr(int(match[1], 16)), value)
    return value


def _survey(archive: zipfile.ZipFile, member: str) -> tuple[set[Merge], str]:
    """The merges and the first formula with no result, which streaming does not report."""
    merges, uncalculated = set(), ""
    with archive.open(member) as xml:
        for window in _windows(xml):
            for reference in _merge.findall(window):
                left, top, right, bottom = (
                    end or 1 for end in range_boundaries(reference.decode())
                )
                merges.add(Merge(top, bottom, left - 1, right - 1))
            if not uncalculated and b"<f" in window:
                match = _formula_without_value.search(window)
                uncalculated = match[1].decode() if match else ""
    return merges, uncalculated


def _windows(xml: IO[bytes]) -> Iterator[bytes]:
    window = b""
    while chunk := xml.read(1 << 20):
        window = window[-_OVERLAP:] + chunk
        yield window
