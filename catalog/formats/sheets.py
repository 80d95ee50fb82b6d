"""Writes CSV and Excel tables in which a spreadsheet takes no text for a formula."""

import codecs
import csv
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import IO, Any

Row = Sequence[str | int | None]

_CELL_LENGTH = 32_767
_SHEET_ROWS = 1_048_576
_FORMULA_STARTS = (*"=+-@\t\r", *"＝＋－＠")


def write_csv(header: Sequence[str], rows: Iterable[Row], file: IO[bytes]) -> None:
    # Without a byte-order mark, Excel would take the file for Big5.
    writer = csv.writer(codecs.getwriter("utf-8-sig")(file))
    writer.writerows(map(_without_formula, row) for row in chain([header], rows))


def write_xlsx(header: Sequence[str], rows: Iterable[Row], file: IO[bytes]) -> None:
    """Text that is too long for a cell continues in labelled cells to the right of the table."""
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True})
        sheet = _new_sheet(book, header, bold)
        row_number = 0
        for row in rows:
            if (row_number := row_number + 1) == _SHEET_ROWS:
                sheet, row_number = _new_sheet(book, header, bold), 1
            for column, cell in enumerate(_within_cells(header, row)):
                _write_cell(sheet, row_number, column, cell, text)


def _without_formula(cell: str | int | None) -> str | int | None:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def _new_sheet(book: Any, header: Sequence[str], bold: object) -> Any:
    sheet = book.add_worksheet()
    sheet.set_column(0, len(header) - 1, 22)
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(header):
        _write_cell(sheet, 0, column, name, bold)
    return sheet


def _within_cells(header: Sequence[str], row: Row) -> Row:
    # Excel counts UTF-16 units, so a rare character may take two.
    size = _CELL_LENGTH // 2 - 100
    cells, overflow = list(row), []
    for column, cell in enumerate(row):
        if isinstance(cell, str) and len(cell.encode("utf-16-le")) > 2 * _CELL_LENGTH:
            cells[column] = cell[:size]
            starts = range(size, len(cell), size)
            overflow += [f"[{header[column]}…] {cell[at : at + size]}" for at in starts]
    return [*cells, *overflow]


def _write_cell(sheet: Any, row: int, column: int, cell: str | int | None, style: object) -> None:
    if isinstance(cell, int):
        sheet.write_number(row, column, cell)
    elif cell and cell.startswith("<r>") and cell.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:], style)
    elif cell:
        sheet.write_string(row, column, cell, style)
