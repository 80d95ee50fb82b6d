"""What all workbook formats share: merged cells and the choice of a sheet."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.columns import column_letters, head_of, read_table
from importers.readers.tables.headers import SPANNED, GridRow, filled, find_header
from importers.readers.values import field_key

TABLE_FORMATS = ("csv", "xlsx", "xls", "ods", "xls-xml", "html")
_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})


class Sheet(NamedTuple):
    name: str
    visible: bool
    # Reads the sheet from its top, leaving any warnings on the source it is given.
    grid: Callable[[Source], Iterator[GridRow]]
    # Its first rows, if they have been read already.
    head: Sequence[GridRow] | None = None


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0; both ends are inside."""

    top: int
    bottom: int
    left: int
    right: int


class Merges:
    """Gives a merged cell's value to each of its rows, once, in its first column."""

    def __init__(self, merges: Iterable[Merge] = ()) -> None:
        self._waiting = sorted(merges, reverse=True)
        self._open: list[tuple[Merge, str]] = []

    def add(self, merge: Merge) -> None:
        """For a format that tells of a merge on the row where it starts."""
        self._waiting.append(merge)

    def fill(self, number: int, cells: list[str]) -> GridRow:
        while self._waiting and self._waiting[-1].top <= number:
            merge = self._waiting.pop()
            if merge.top == number and merge.left < len(cells) and cells[merge.left]:
                self._open.append((merge, cells[merge.left]))
        # A row with nothing of its own is only the lower part of the row above.
        if self._open and any(cells):
            self._open = [(merge, value) for merge, value in self._open if merge.bottom >= number]
            for merge, value in self._open:
                cells.extend([""] * (merge.right + 1 - len(cells)))
                cells[merge.left : merge.right + 1] = [value] + [SPANNED] * (
                    merge.right - merge.left
                )
        return GridRow(number, cells)


def read_workbook(source: Source, sheets: Sequence[Sheet], options: ReadOptions) -> Source:
    if not sheets:
        raise Refused(_("The file is empty."))
    sheet = _named(sheets, options.sheet) if options.sheet else _likeliest(source, sheets, options)
    source.choices["sheet"] = sheet.name
    return read_table(source, _noting_errors(source, sheet.grid(source)), options, counted=False)


def note_formula_without_value(source: Source, cell: str) -> None:
    source.add_note(
        _(
            "Formulas were saved without their results and read as empty, first in cell "
            "%(cell)s. Open the workbook in a spreadsheet program and save it again."
        )
        % {"cell": cell}
    )


def _named(sheets: Sequence[Sheet], name: str) -> Sheet:
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != name):
        if field_key(sheet.name) == field_key(name):
            return sheet
    raise Refused(
        _("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s.")
        % {"sheet": name, "sheets": ", ".join(sheet.name for sheet in sheets)}
    )


def _likeliest(source: Source, sheets: Sequence[Sheet], options: ReadOptions) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    headed = (
        sheet._replace(head=head_of(sheet.grid(Source(source.format, True)), options))
        if sheet.head is None
        else sheet
        for sheet in sheets
    )
    used = [sheet for sheet in headed if sheet.head]
    if not used:
        raise Refused(_("The file is empty."))

    def evidence(sheet: Sheet) -> tuple[bool, int, bool, int]:
        assert sheet.head
        place = find_header(sheet.head, options) or 0
        headings = filled(sheet.head[place])
        known = options.count_headings(headings)
        has_rows = len(sheet.head) > place + 1
        return has_rows and known > 0, known, has_rows and sheet.visible, len(headings)

    chosen = max(used, key=evidence)
    if others := [sheet.name for sheet in used if sheet is not chosen]:
        source.add_note(
            _(
                "Only the sheet “%(sheet)s” was read, though these hold data too: %(others)s. "
                "Set sheet in the mapping's [file] table to choose."
            )
            % {"sheet": chosen.name, "others": ", ".join(others)}
        )
    return chosen


def _noting_errors(source: Source, grid: Iterator[GridRow]) -> Iterator[GridRow]:
    for row in grid:
        yield row
        if not _ERRORS.isdisjoint(row.cells):
            column = next(place for place, cell in enumerate(row.cells) if cell in _ERRORS)
            source.add_note(
                _("Some cells hold a formula's error, first %(error)s in cell %(cell)s.")
                % {"error": row.cells[column], "cell": f"{column_letters(column)}{row.number}"}
            )
            break
    yield from grid
