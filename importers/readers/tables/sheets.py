"""Chooses which sheets of a workbook are read, whatever its format."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.source import OtherSheet, ReadOptions, Source, headings_for, naming
from importers.readers.tables.columns import HEAD_ROWS, head_of, read_table
from importers.readers.tables.headers import GridRow, filled, find_header
from importers.readers.tables.workbooks import SheetGrid
from importers.rows.values import clean_value, field_key

# Rows, each with the sheet that it is in.
SheetRows = Iterator[tuple[SheetGrid, GridRow]]


class Sheet(NamedTuple):
    name: str
    visible: bool
    # Reads the sheet from its top.
    rows: Callable[[], SheetRows]
    # The sheet's first rows, if they have been read already.
    head: Sequence[GridRow] | None = None


class _Outline(NamedTuple):
    """What a sheet's first rows show."""

    sheet: Sheet
    # Each column's values, by its heading's key.
    columns: dict[str, set[str]]
    has_rows: bool


def read_workbook(
    file_format: str, sheets: Sequence[Sheet], options: ReadOptions, **choices: str
) -> Source:
    """Opens the first sheet that is to be read, and lists the rest as its `other_sheets`."""

    def read(sheet: Sheet) -> Source:
        source = Source(file_format, True, {**choices, "sheet": sheet.name})
        return read_table(source, _grid(sheet, source), options, counted=False)

    limits.check_sheet_count(len(sheets))
    named = {_named(sheets, name).name for name in options.sheets}
    if len(sheets) == 1:
        return read(sheets[0])
    used = [outline for sheet in sheets if (outline := _outline(sheet, options))]
    offered = [each for each in used if (each.sheet.name in named if named else each.sheet.visible)]
    if not used:
        raise Refused(_("The file is empty."))
    if not offered:
        message = _("The sheets to be read are empty. These are hidden or not chosen: %(sheets)s.")
        raise Refused(message % {"sheets": ", ".join(each.sheet.name for each in used)})
    main = max(offered, key=partial(_evidence, options))
    alike = {each.sheet.name for each in used if _is_like(each, main, options)}
    chosen = {each.sheet.name for each in offered if each.has_rows} & (named or alike)
    chosen.add(main.sheet.name)

    def opened(sheet: Sheet) -> Source:
        guard = partial(naming, _("sheet “%(sheet)s”") % {"sheet": sheet.name})
        with guard():
            return read(sheet).guarded(guard)

    first = next(sheet for sheet in sheets if sheet.name in chosen)
    source = opened(first)
    source.other_sheets = [
        OtherSheet(sheet.name, sheet.name in alike, sheet.name in chosen, partial(opened, sheet))
        for sheet, _columns, has_rows in used
        if has_rows and sheet is not first
    ]
    for other in (each for each in source.other_sheets if not each.is_chosen):
        if not named:
            is_visible = any(each.sheet.name == other.name for each in offered)
            message = (
                _("The sheet “%(sheet)s” was not read: it is not a list of the same records.")
                if is_visible
                else _("The sheet “%(sheet)s” was not read: it is hidden.")
            )
        elif other.has_records:
            message = _(
                "The sheet “%(sheet)s” was not read, though it has the same fields: the mapping "
                "names other sheets. Name it too, or name none, to have it read."
            )
        else:
            continue
        source.add_note(message % {"sheet": other.name})
    return source


def _grid(sheet: Sheet, source: Source) -> Iterator[GridRow]:
    """Yields the sheet's rows, and passes its hidden columns and warnings on to the source."""
    for grid, row in sheet.rows():
        source.hidden_columns = grid.hidden_columns
        for note in grid.notes:
            source.add_note(note)
        grid.notes.clear()
        yield row


def _named(sheets: Sequence[Sheet], name: str) -> Sheet:
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != name):
        if field_key(sheet.name) == field_key(name):
            return sheet
    raise Refused(
        _("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s.")
        % {"sheet": name, "sheets": ", ".join(sheet.name for sheet in sheets)}
    )


def _outline(sheet: Sheet, options: ReadOptions) -> _Outline | None:
    """The headings and first values of a sheet, or None if the sheet is empty."""
    head = head_of(_grid(sheet, Source("", True)), options) if sheet.head is None else sheet.head
    if not head:
        return None
    if options.columns:
        # With no headings to go by, a sheet has as many of the stated columns as it is wide.
        headings, body = list(options.columns[: max(len(row.cells) for row in head)]), head
    else:
        place = find_header(head, options) or 0
        headings, body = head[place].cells, head[place + 1 :]
    columns = {
        key: {row.cells[at].strip() for row in body if at < len(row.cells)} - {""}
        for at, heading in enumerate(headings)
        if (key := field_key(clean_value(heading[:200])))
    }
    return _Outline(sheet, columns, bool(body))


def _evidence(options: ReadOptions, outline: _Outline) -> tuple[bool, bool, int, bool, int]:
    """A sort key that is highest for the sheet most likely to hold the project's records."""
    _sheet, columns, has_rows = outline
    has_key = not headings_for(options.key_fields).isdisjoint(columns)
    known = options.count_headings(columns)
    return has_rows and has_key, has_rows and known > 0, known, has_rows, len(columns)


def _is_like(other: _Outline, main: _Outline, options: ReadOptions) -> bool:
    """Whether a sheet lists more records like the main one's, and not, say, their loans."""
    theirs, ours = set(other.columns), set(main.columns)
    keys = ours & headings_for(options.key_fields)
    titles = ours & headings_for(options.title_fields)
    if keys:
        ours &= options.known_headings
        if not (keys <= theirs and len(theirs & ours) >= min(2, len(ours))):
            return False
        if titles and not theirs & headings_for(options.title_fields):
            return False
    elif len(theirs & ours) * 2 <= len(ours):
        return False
    if ours <= theirs:
        return True
    # A sheet with only some of the fields, and mostly the same keys, adds no records of its own.
    return not all(
        len(other.columns[key] & main.columns[key]) * 2 > len(other.columns[key])
        for key in keys or [next(key for key in main.columns if key in theirs)]
    )


def sheets_of(all_rows: Callable[[], SheetRows], options: ReadOptions) -> list[Sheet]:
    """The sheets of a workbook that is one stream of text: ods, HTML or Excel 2003 XML.

    One pass keeps each sheet's first rows, and a second serves all the sheets that are read.
    """
    heads: dict[str, list[GridRow]] = {}
    first, last, grids = dict[str, int](), dict[str, int](), dict[str, SheetGrid]()
    stream, place = enumerate(all_rows()), -1
    for place, (grid, row) in stream:
        head = heads.setdefault(grid.name, [])
        limits.check_sheet_count(len(heads))
        first.setdefault(grid.name, place)
        last[grid.name], grids[grid.name] = place, grid
        if len(head) < HEAD_ROWS and row.number > options.skip_rows and filled(row):
            head.append(row)

    def rows(name: str) -> SheetRows:
        nonlocal stream, place
        if first[name] <= place:
            stream, place = enumerate(all_rows()), -1
        while place < last[name]:
            place, (grid, row) = next(stream)
            if grid.name == name:
                yield grid, row

    return [Sheet(name, grids[name].is_visible, partial(rows, name), heads[name]) for name in heads]
