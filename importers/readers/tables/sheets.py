"""Chooses the sheets of a workbook that are read."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.refusals import naming
from importers.readers.source import OtherSheet, ReadOptions, Source, headings_for
from importers.readers.tables.columns import head_of, read_table
from importers.readers.tables.headers import GridRow, find_header
from importers.readers.values import clean_value, field_key


class Sheet(NamedTuple):
    name: str
    visible: bool
    # Reads the sheet from its top, leaving any warnings on the source it is given.
    grid: Callable[[Source], Iterator[GridRow]]
    # Its first rows, if they have been read already.
    head: Sequence[GridRow] | None = None


class _Outline(NamedTuple):
    """What a sheet's first rows show."""

    sheet: Sheet
    # Each column's values, by its heading's key.
    columns: dict[str, set[str]]
    has_rows: bool


def read_workbook(file_format: str, sheets: Sequence[Sheet], options: ReadOptions) -> Source:
    """Opens the first of the sheets to be read. The rest are among its `other_sheets`."""
    limits.check_sheet_count(len(sheets))
    named = {_named(sheets, name).name for name in options.sheets}
    if len(sheets) == 1:
        return _read(file_format, sheets[0], options)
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
            return _read(file_format, sheet, options).guarded(guard)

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


def _read(file_format: str, sheet: Sheet, options: ReadOptions) -> Source:
    source = Source(file_format, True, {"sheet": sheet.name})
    return read_table(source, sheet.grid(source), options, counted=False)


def _named(sheets: Sequence[Sheet], name: str) -> Sheet:
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != name):
        if field_key(sheet.name) == field_key(name):
            return sheet
    raise Refused(
        _("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s.")
        % {"sheet": name, "sheets": ", ".join(sheet.name for sheet in sheets)}
    )


def _outline(sheet: Sheet, options: ReadOptions) -> _Outline | None:
    """None for an empty sheet."""
    head = head_of(sheet.grid(Source("", True)), options) if sheet.head is None else sheet.head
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
    # With only some of the fields, and mostly the same keys, it says more of the same records.
    return not all(
        len(other.columns[key] & main.columns[key]) * 2 > len(other.columns[key])
        for key in keys or [next(key for key in main.columns if key in theirs)]
    )
