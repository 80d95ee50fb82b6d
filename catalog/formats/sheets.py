"""Tables of text, written so that a spreadsheet shows every cell as text."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import IO, Any

from catalog.support import bulk

Row = Sequence[str | int | None]

_CELL_LENGTH = 32_767
_SHEET_ROWS = 1_048_576
_FORMULA_STARTS = (*"=+-@\t\r", *"＝＋－＠")


def write_csv(header: Sequence[str], rows: Iterable[Row], file: IO[bytes]) -> None:
    # Without the mark at its start, Excel would take the file for Big5.
    file.write(_csv_text([header]).encode("utf-8-sig"))
    for some in bulk.chunks(rows, 500):
        file.write(_csv_text(some).encode())


def write_xlsx(header: Sequence[str], rows: Iterable[Row], file: IO[bytes]) -> None:
    """What a cell cannot hold goes on in cells to the right of the table, each named."""
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True})
        sheet = _new_sheet(book, header, bold)
        place = 0
        for row in rows:
            if (place := place + 1) == _SHEET_ROWS:
                sheet, place = _new_sheet(book, header, bold), 1
            for column, cell in enumerate(_within_cells(header, row)):
                _write_cell(sheet, place, column, cell, text)


def _csv_text(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_defused(cell) for cell in row] for row in rows)
    return text.getvalue()


def _defused(cell: str | int | None) -> str | int | None:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def _new_sheet(book: Any, header: Sequence[str], bold: object) -> Any:
    sheet = book.add_worksheet()
    sheet.set_column(0, len(header) - 1, 22)
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(header):
        _write_cell(sheet, 0, column, name, bold)
    return sheet


def _within_cells(header: Sequence[str], row: Row) -> Row:
    # Excel counts a rare character as two.
    size = _CELL_LENGTH // 2 - 100
    cells, overflow = list(row), []
    for column, cell in enumerate(row):
        if (
            isinstance(cell, str)
            and len(cell) > size
            and len(cell.encode("utf-16-le")) > 2 * _CELL_LENGTH
        ):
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
