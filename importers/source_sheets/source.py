"""Every key's latest row, with its corrections, as one table that the live mapping reads again.

Each value must read back exactly. Where the public sheets split or mark a value, these refuse.
"""

import codecs
import csv
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import msgspec
from django.conf import settings
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.progress import Progress
from importers.corrections.overlay import PICTURES
from importers.models import Absence, Batch, Holding, SourceFile
from importers.projects.loose_rows import loose_entries, unmended
from importers.projects.state import live_revision
from importers.readers import ReadOptions, limits
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.evaluator import Address, Evaluator
from importers.rows.nodes import Node, decode, fields_of
from importers.rows.running_text import inner_fields_of
from importers.rows.values import field_key

_CHUNK = 2000
_CELL_LENGTH = 32_767
_FORMULA_STARTS = tuple("=+-@＝＋－＠")

# A field's key, which of its columns, and the value.
_Placed = list[tuple[str, int, str]]


class Remarks(NamedTuple):
    # Called with the key, title and cause of each row that the sheet lacks.
    leave_out: Callable[[str, str, str], None]
    note: Callable[[str], None]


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


def write_source(
    write: Callable[[Table, IO[bytes]], None],
    project: Project,
    file: IO[bytes],
    remarks: Remarks,
    progress: Progress,
) -> None:
    """Writes the table. Rows are spooled to disk, as the columns are known only at the end."""
    options = live_revision(project).mapping.read_options
    columns, count = _Columns(options), 0
    with TemporaryFile(dir=settings.DATA_DIR) as spool:
        for tree in _current_rows(project, columns, remarks):
            if count % _CHUNK == 0:
                progress(_("Reading the rows"), count, None)
            spool.write(msgspec.json.encode(columns.place(tree)) + b"\n")
            count += 1
        if not count:
            raise Refused(
                _("There is nothing to export: no source row of the project fits a sheet.")
            )
        header, places = columns.laid_out()

        def rows() -> Iterator[list[str]]:
            spool.seek(0)
            for done, line in enumerate(spool):
                if done % _CHUNK == 0:
                    progress(_("Exporting"), done, count)
                row = [""] * len(header)
                for key, occurrence, value in msgspec.json.decode(line, type=_Placed):
                    row[places[key, occurrence]] = value
                yield row

        write(Table(header, rows(), count, options), file)
    for entry in unmended(project, loose_entries(project)):
        assert entry.row
        cause = _("%(file)s, row %(row)d is held back, and could not become a record.")
        place = {"file": entry.row.file.name, "row": entry.row.number}
        remarks.leave_out(entry.record.key if entry.record else "", entry.title, cause % place)


def _current_rows(project: Project, columns: "_Columns", remarks: Remarks) -> Iterator[Node]:
    holdings = Holding.objects.filter(record__project=project, entry__row__isnull=False)
    rows = (
        holdings.exclude(entry__absence=Absence.SOURCE)
        .order_by("record_id")
        .values_list("record__key", "entry__title", "entry__row__file", "entry__row__stored_cells")
    )
    files: set[int] = set()
    for key, title, file, stored in rows.iterator(_CHUNK):
        files.add(file)
        if inner_fields_of(row := decode(stored)):
            # Uploaded again as one text, a private part of it would go public.
            cause = _("It has fields within running text, which a sheet cannot keep apart.")
            remarks.leave_out(key, title, cause)
        else:
            yield row
    published = Batch.objects.filter(project=project, state=Batch.State.PUBLISHED)
    delivered = SourceFile.objects.filter(batch__in=published).exclude(name="").order_by("-id")
    is_nested = False
    for file, kind, choices, names in delivered.values_list(
        "id", "format", "choices", "fields"
    ).iterator():
        if file in files:
            columns.follow(names)
            is_nested |= kind not in TABLE_FORMATS and "header_row" not in choices
    if is_nested:
        remarks.note(
            _(
                "Some rows came from XML, JSON or MARC. The sheet has a column for each of their "
                "fields, but not how these lie within one another. It is for reading: uploaded "
                "again, it may give other records."
            )
        )


class _Columns:
    """Lays out the table: a field gets as many columns as it has values in its fullest row."""

    def __init__(self, options: ReadOptions) -> None:
        self._known = options.known_keys
        self._stated = options.columns
        self._names: dict[str, str] = {}
        self._widths: Counter[str] = Counter()
        self._order: dict[tuple[str, int], None] = {}
        self.follow(options.columns)

    def place(self, row: Node) -> _Placed:
        taken, placed = dict[str, int](), _Placed()
        # Which occurrence each node is: by its plain name, and under its group headings.
        routes: dict[Node, list[Address]] = {}
        for address, node in () if row.is_flat else Evaluator(row).addresses():
            routes.setdefault(node, []).append(address)
        for field in fields_of(row):
            if (value := field.node.text) is None or field.name == PICTURES:
                continue
            nths = [
                max(nth for _key, nth in each)
                for each in sorted(routes.get(field.node, ()), key=len)
            ] or [0]
            names = [(field.name, nths[0])]
            if field.full_name != field.name and field_key(field.full_name) in self._known:
                # The mapping names the column with its group heading, and perhaps without too.
                names = [
                    (field.full_name, nths[-1]),
                    *names * (field_key(field.name) in self._known),
                ]
            for name, nth in names:
                key = field_key(name)
                # An empty cell keeps its column, so that its neighbours stay paired.
                occurrence = max(taken.get(key, 0), nth)
                taken[key] = occurrence + 1
                if occurrence >= self._widths[key]:
                    self._widths[key] = occurrence + 1
                    self._names.setdefault(key, name)
                placed.append((key, occurrence, value))
        return placed

    def follow(self, names: Sequence[str]) -> None:
        """Takes the order of a file's columns, and those that it leaves empty."""
        seen: Counter[str] = Counter()
        for name in names:
            key = field_key(name)
            is_column = "/" not in name or key in self._widths or name in self._stated
            if name != PICTURES and (is_column or key in self._known):
                self._names.setdefault(key, name)
                self._order[key, seen[key]] = None
                seen[key] += 1

    def laid_out(self) -> tuple[list[str], dict[tuple[str, int], int]]:
        """The headings, and the column of each field's each value."""
        # Without headings, the mapping's own order is all that names a column.
        order = dict.fromkeys(list(self._order)[: len(self._stated)])
        for key in dict.fromkeys([*(key for key, _occurrence in self._order), *self._widths]):
            order |= dict.fromkeys((key, each) for each in range(max(1, self._widths[key])))
        header = [self._names[key] for key, _each in order]
        return header, {place: column for column, place in enumerate(order)}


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
            cause = _("Excel does not allow the name of the mapping's sheet.")
            raise _beyond_excel(cause) from error
        text = book.add_format({"num_format": "@"})
        # Empty cells too, so that what is typed into them keeps its zeros.
        sheet.set_column(0, max(0, len(table.header) - 1), 22, text)
        sheet.freeze_panes(len(table.head), 0)
        for place, row in enumerate(_lines(table, ('="',))):
            for column, cell in enumerate(row):
                # Excel counts a rare character as two.
                if len(cell.encode("utf-16-le")) > 2 * _CELL_LENGTH:
                    message = _("“%(field)s” on row %(row)d is longer than a cell can hold.")
                    raise _beyond_excel(message % {"field": table.header[column], "row": place + 1})
                if cell.startswith("<r>") and cell.endswith("</r>"):
                    # As in catalog.formats.sheets: XlsxWriter would take this for its markup.
                    sheet.write_rich_string(place, column, cell[:1], cell[1:2], cell[2:], text)
                elif cell:
                    sheet.write_string(place, column, cell, text)


def write_csv(table: Table, file: IO[bytes]) -> None:
    text = codecs.getwriter("utf-8-sig")(file)
    writer = csv.writer(text, delimiter=table.options.delimiter or ",")
    writer.writerows(_lines(table, _FORMULA_STARTS))


def _lines(table: Table, quoted_starts: tuple[str, ...]) -> Iterator[list[str]]:
    """Yields the table's lines, with `="=1+1"` for a value that would pass for a formula."""
    for row in table.head:
        # The readers take a heading as it is written, but for the spaces around it.
        yield [f" {cell}" if cell.startswith(quoted_starts) else cell for cell in row]
    for row in table.rows:
        yield [_quoted(cell) if cell.startswith(quoted_starts) else cell for cell in row]


def _quoted(cell: str) -> str:
    return '="' + cell.replace('"', '""') + '"'


def _beyond_excel(cause: str) -> Refused:
    return Refused(_("%(cause)s Export the source as CSV instead.") % {"cause": cause})
