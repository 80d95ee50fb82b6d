"""Names the cells of a table, whichever format it came in."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress, islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.tables.headers import (
    SPANNED,
    GridRow,
    filled,
    find_header,
    first_full_row,
    group_rows,
    groups_of,
    heading_above,
    looks_like_data,
)
from importers.readers.tables.layout import Layout
from importers.readers.tables.stray_rows import StrayRows
from importers.rows.nodes import Cells, Kind, Node, fields_of, flat_row
from importers.rows.values import clean_value, field_key, may_have_references

HEAD_ROWS = 100
_text_formula = re.compile(r'="((?:[^"]|"")*+)"').fullmatch


class _Table(NamedTuple):
    names: list[str]
    layout: Layout
    strays: StrayRows
    # The header as a row's cells, and its length before any later column was named.
    header: Cells
    columns: int
    # How many cells a row must have, if it matters.
    width: int | None


def head_of(grid: Iterator[GridRow], options: ReadOptions) -> list[GridRow]:
    """Takes the first rows that hold anything."""
    rows = (row for row in grid if row.number > options.skip_rows and (row.problem or filled(row)))
    return list(islice(rows, HEAD_ROWS))


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def read_table(
    source: Source, grid: Iterator[GridRow], options: ReadOptions, *, counted: bool
) -> Source:
    """Fills in the source. `counted` says that each row must have as many cells as the header."""
    head = head_of(grid, options)
    if not any(map(filled, head)):
        raise Refused(_("The file is empty."))
    if options.columns:
        names, body = list(options.columns), _without_count(source, head, options)
    else:
        names, body = _headings(source, head, options)
    limits.check_field_count(len(_without_blank_end(names)))
    has_header = "header_row" in source.choices
    above = group_rows(head[: len(head) - len(body) - 1], names) if has_header else []
    layout = _layout(source, names, above, options)
    width = _width(names, body) if counted else None
    for row in body:
        if not counted or len(row.cells) == len(names) == width:
            _name_unnamed(source, names, row)
    source.hidden_fields = [
        layout.grouped.get(column, name)
        for column, name in enumerate(names)
        if name and column in source.hidden_columns
    ]
    header = [(name, name) for name in names if name]
    table = _Table(names, layout, StrayRows(names, above, body), header, len(names), width)
    source.rows = _rows(source, table, chain(body, grid))
    return source


def _layout(source: Source, names: list[str], above: list[GridRow], options: ReadOptions) -> Layout:
    """Also completes the names, and lists them as the source's fields."""
    groups = groups_of(above, names)
    for column, name in enumerate(names):
        if above and not name and not options.count_known([_unnamed(column)]):
            label = heading_above(above, column)
            names[column] = "" if field_key(label) in map(field_key, names) else label
    layout = Layout(names, groups)
    for column, name in enumerate(names):
        if name:
            source.add_field(name)
        if column in layout.grouped:
            source.add_field(layout.grouped[column])
    source.shared_headings = dict(layout.spanning())
    for name, fuller in source.shared_headings.items():
        if options.count_known([name]):
            source.add_note(
                _(
                    "“%(field)s” stands under more than one group heading, and gives the values "
                    "of them all. To take one column, name it with its group: %(names)s."
                )
                % {"field": name, "names": ", ".join(fuller)}
            )
    return layout


def _unnamed(column: int) -> str:
    return f"column {column_letters(column)}"


def _without_count(source: Source, head: list[GridRow], options: ReadOptions) -> list[GridRow]:
    first = filled(head[0])
    if len(options.columns) > 1 and len(head[0].cells) == 1 and first and first[0].isdecimal():
        _note_passed_over(source, head[:1])
        return head[1:]
    return head


def _headings(
    source: Source, head: list[GridRow], options: ReadOptions
) -> tuple[list[str], list[GridRow]]:
    place = find_header(head, options)
    if place is None:
        start = first_full_row(head)
        source.add_note(
            _(
                "No header was found, so the fields are named after their columns. Add a row of "
                "headings, or give the fields' names in the mapping."
            )
        )
        _note_passed_over(source, head[:start])
        return [""] * len(head[start].cells), head[start:]
    header = head[place]
    if header.problem:
        raise Refused(
            _("The header on row %(row)s cannot be read. %(cause)s")
            % {"row": header.number, "cause": header.problem}
        )
    if max(map(len, header.cells)) > limits.MAX_VALUE_CHARACTERS:
        raise limits.value_too_long(header.number)
    source.choices["header_row"] = str(header.number)
    names: list[str] = []
    for cell in header.cells:
        names.append(names[-1] if cell == SPANNED and names else clean_value(cell))
    width = len(filled(header))
    _note_passed_over(source, [row for row in head[:place] if looks_like_data(row, width)])
    return names, head[place + 1 :]


def _note_passed_over(source: Source, rows: Sequence[GridRow]) -> None:
    if rows:
        source.add_note(
            _("These rows come before the table and were not read as records: %(rows)s.")
            % {"rows": ", ".join(str(row.number) for row in rows)}
        )


def _without_blank_end(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def _width(names: list[str], body: list[GridRow]) -> int:
    """The header's width, unless the header alone, or all but the header, ends in delimiters."""
    named = len(_without_blank_end(names))
    widths = Counter(len(row.cells) for row in body)
    for width, count in widths.most_common(1):
        plain = sum(
            len(row.cells) == width and len(_without_blank_end(row.cells)) <= named for row in body
        )
        is_usual = plain > max(1, len(body) * 0.9) or plain == len(body) - 1 > 2
        if (width == named and count > widths[len(names)]) or (width > named and is_usual):
            return width
    return len(names)


def _name_unnamed(source: Source, names: list[str], row: GridRow) -> None:
    """A column with no heading becomes a field when a value turns up in it."""
    for column, cell in enumerate(row.cells):
        if (column >= len(names) or not names[column]) and clean_value(cell):
            names.extend([""] * (column + 1 - len(names)))
            names[column] = _unnamed(column)
            source.add_field(names[column])


def _rows(source: Source, table: _Table, grid: Iterable[GridRow]) -> Iterator[Row]:
    """Gives the usual row, which is whole and a record, at once. Any other gets a closer look."""
    names, layout, strays, _header, columns, width = table
    is_simple, longest = layout.is_plain and width in (None, columns), limits.MAX_VALUE_CHARACTERS
    unnamed = [column for column, name in enumerate(names) if not name]
    # A repeated header starts with one of these too.
    doubtful = strays.first_characters
    for row in grid:
        number, raw, problem, links, is_hidden = row
        text = "".join(raw)
        # Looking for one character is much quicker than for two.
        if '"' in text and '="' in text:
            raw[:] = map(_without_formula, raw)
        # One look at the whole row spares most cells theirs.
        is_clean = text.isprintable() and not may_have_references(text)
        clean = str.strip if is_clean else clean_value
        if (
            is_simple
            and len(raw) == columns
            and len(text) <= longest
            and not (problem or links or is_hidden)
            and not (unnamed and any(raw[column] for column in unnamed))
        ):
            # The only white space that counts as printable is the space itself.
            values = raw if is_clean and " " not in text else [*map(clean, raw)]
            nodes = [*map(Node, compress(names, values), filter(None, values))]
            if nodes and (nodes[0].text or "")[0] not in doubtful:
                yield Row(number, Node("", None, nodes))
                continue
        if examined := _examined(source, table, row, clean, len(text) > longest):
            yield examined


def _examined(
    source: Source, table: _Table, row: GridRow, clean: Callable[[str], str], is_long: bool
) -> Row | None:
    names, layout, strays, header, columns, width = table
    number, raw, problem, links, is_hidden = row
    if width is not None and not problem and (len(raw) != width or width > columns):
        problem = _miscount(raw, width, columns)
    if not problem and (len(raw) > len(names) or "" in names):
        _name_unnamed(source, names, row)
    cells = [
        (name, value)
        for name, cell in zip(names, raw, strict=False)
        if cell and name and (value := clean(cell))
    ]
    if cells == header and cells:
        source.add_note(_("The header is repeated further down; the repeats were not read."))
        return None
    stray = strays.kind_of(row) if cells and cells[0][1][0] in strays.first_characters else ""
    if (links or is_hidden or not layout.is_plain) and not stray:
        tree = layout.tree_of(row)
        filled_fields = [each for each in fields_of(tree) if each.node.text]
        for name in [*(f.name for f in filled_fields), *(f.full_name for f in filled_fields)]:
            source.add_field(name)
        cells = tree.cells
    else:
        tree = flat_row(cells)
    if is_long or links:
        _check_lengths(number, cells)
    if stray:
        tree.children.append(Node("not-a-record", stray, kind=Kind.NOTE))
        return Row(number, tree)
    return Row(number, tree, problem) if cells or row.problem or filled(row) else None


def _without_formula(cell: str) -> str:
    """Exporters write `="0012"` so that a spreadsheet keeps the zeros."""
    found = _text_formula(cell.strip())
    return found[1].replace('""', '"') if found else cell


def _check_lengths(number: int, cells: Cells) -> None:
    for name, value in cells:
        if len(value) > limits.MAX_VALUE_CHARACTERS:
            raise limits.value_too_long(number, name)


def _miscount(cells: list[str], width: int, columns: int) -> str:
    used = len(_without_blank_end(cells))
    if len(cells) == width and used <= columns:
        return ""
    # Only the header, or only the rows, end in delimiters. A row may do as the header does, but
    # one that has gained or lost a cell has the same length, and its values are in wrong columns.
    if len(cells) == columns and (used <= width if width < columns else used == columns):
        return ""
    return _("The row has %(found)s cells, but the table has %(expected)s columns.") % {
        "found": len(cells) - max(0, width - columns) if used < len(cells) else len(cells),
        "expected": min(width, columns),
    }
