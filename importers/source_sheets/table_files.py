"""Writes a table so that the readers give back each value exactly, under the same [file] table.

The public sheets may split a long value or put a mark before it. These refuse instead.
"""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.support import bulk
from importers.readers import ReadOptions, limits

_CELL_LENGTH = 32_767
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class Table(NamedTuple):
    header: list[str]
    rows: Iterable[list[str]]
    size: int
    options: ReadOptions

    @property
    def head(self) -> list[list[str]]:
        """The lines above the first record, as the mapping expects them."""
        skipped: list[list[str]] = [[]] * self.options.skip_rows
        if not self.options.columns:
            return [*skipped, self.header]
        return [*skipped[1:], self.header] if skipped else []


def write_xlsx(table: Table, file: IO[bytes]) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import InvalidWorksheetName

    if len(table.head) + table.size > limits.MAX_SHEET_ROWS:
        raise _beyond_excel(_("There are more rows than a sheet can hold."))
    if len(table.header) > limits.MAX_SHEET_COLUMNS:
        raise _beyond_excel(_("There are more columns than a sheet can hold."))
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        try:
            # A workbook must have every sheet that its mapping names. The first takes the rows.
            sheet, *_rest = map(book.add_worksheet, dict.fromkeys(table.options.sheets) or [None])
        except InvalidWorksheetName as error:
            raise _beyond_excel(
                _("Excel does not allow the name of the mapping's sheet.")
            ) from error
        text = book.add_format({"num_format": "@"})
        # Empty cells too, so that what is typed into them keeps its zeros.
        sheet.set_column(0, max(0, len(table.header) - 1), 22, text)
        sheet.freeze_panes(len(table.head), 0)
        for place, row in enumerate(_lines(table, ('="',))):
            for column, cell in enumerate(row):
                if len(cell) > _CELL_LENGTH // 2:
                    _check_length(cell, table.header[column], place + 1)
                if cell.startswith("<r>") and cell.endswith("</r>"):
                    # As in catalog.formats.sheets: XlsxWriter would take this for its markup.
                    sheet.write_rich_string(place, column, cell[:1], cell[1:2], cell[2:], text)
                elif cell:
                    sheet.write_string(place, column, cell, text)


def write_csv(table: Table, file: IO[bytes]) -> None:
    delimiter = table.options.delimiter or ","
    file.write("".encode("utf-8-sig"))
    for some in bulk.chunks(_lines(table, _FORMULA_STARTS), 500):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(some)
        file.write(text.getvalue().encode())


def _lines(table: Table, quoted_starts: tuple[str, ...]) -> Iterator[list[str]]:
    """Excel and the readers both take `="=1+1"` for the text `=1+1`."""
    for row in table.head:
        # The readers take a heading as it is written, but for the spaces around it.
        yield [f" {cell}" if cell.startswith(quoted_starts) else cell for cell in row]
    for row in table.rows:
        yield [_quoted(cell) if cell.startswith(quoted_starts) else cell for cell in row]


def _quoted(cell: str) -> str:
    return '="' + cell.replace('"', '""') + '"'


def _check_length(cell: str, field: str, row: int) -> None:
    # Excel counts a rare character as two.
    if len(cell.encode("utf-16-le")) > 2 * _CELL_LENGTH:
        message = _("“%(field)s” on row %(row)d is longer than a cell can hold.")
        raise _beyond_excel(message % {"field": field, "row": row})


def _beyond_excel(cause: str) -> Refused:
    return Refused(_("%(cause)s Export the source as CSV instead.") % {"cause": cause})
