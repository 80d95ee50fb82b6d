"""Names the cells of a table, whichever format it came in."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, islice

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.tables import headers
from importers.readers.tables.headers import SPANNED, GridRow, Groups, StrayRows, filled
from importers.rows.nodes import HIDDEN, HREF, Kind, Node, fields_of, flat_row, named_like_positions
from importers.rows.values import clean_value, field_key, may_have_references

HEAD_ROWS = 100
_text_formula = re.compile(r'="((?:[^"]|"")*+)"').fullmatch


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
    above = headers.group_rows(head[: len(head) - len(body) - 1], names) if has_header else []
    groups = headers.groups_of(above, names)
    for column, name in enumerate(names):
        if above and not name and not options.count_known([_unnamed(column)]):
            label = headers.heading_above(above, column)
            names[column] = "" if field_key(label) in map(field_key, names) else label
    table = _Table(source, names, groups, _width(names, body) if counted else None)
    for name, fuller in source.shared_headings.items():
        if options.count_known([name]):
            message = _(
                "“%(field)s” stands under more than one group heading, and gives the values "
                "of them all. To take one column, name it with its group: %(names)s."
            )
            source.add_note(message % {"field": name, "names": ", ".join(fuller)})
    for row in body:
        if not counted or len(row.cells) == len(names) == table.width:
            table.name_unnamed(row)
    source.hidden_fields = [
        table.full_name(at) for at, name in enumerate(names) if name and at in source.hidden_columns
    ]
    source.rows = table.rows(chain(body, grid), StrayRows(names, above, body))
    return source


class _Table:
    """Turns the rows below a header into trees. Making one lists its columns in the source."""

    def __init__(
        self, source: Source, names: list[str], groups: Sequence[Groups], width: int | None
    ) -> None:
        self._source, self._names = source, names
        # The header as a row's cells, and its length before any later column is named.
        self._header, self._columns = [(name, name) for name in names if name], len(names)
        # How many cells a row must have, if it matters.
        self.width = width
        self._groups = {column: within for column, within in enumerate(groups) if within}
        namesakes: dict[str, list[int]] = {}
        for column, name in enumerate(names):
            if name:
                namesakes.setdefault(field_key(name), []).append(column)
                source.add_field(name)
                source.add_field(self.full_name(column))
        repeated = [columns for columns in namesakes.values() if len(columns) > 1]
        for columns in repeated:
            name, fuller = names[columns[0]], dict.fromkeys(map(self.full_name, columns))
            if len(set(map(field_key, fuller))) > 1:
                source.shared_headings[name] = [each for each in fuller if each != name]
        # A blank in one of these columns stays in the row, to keep its neighbours paired.
        self._paired = {*chain.from_iterable(repeated), *self._groups}
        # So does a blank `尺寸[1]`, or its name would be taken for the first `尺寸`.
        self._paired.update(map(names.index, named_like_positions(names)))
        # The project's own export of its source says in a column which rows were hidden.
        self._is_flat = not (self._paired or HIDDEN in names)

    def full_name(self, column: int) -> str:
        """The column's name with any group headings in front."""
        labels = (label for label, _start in self._groups.get(column, ()))
        return "/".join([*labels, self._names[column]])

    def name_unnamed(self, row: GridRow) -> None:
        """Makes a field of each column that has no heading, once a value turns up in it."""
        names = self._names
        for column, cell in enumerate(row.cells):
            if (column >= len(names) or not names[column]) and clean_value(cell):
                names.extend([""] * (column + 1 - len(names)))
                names[column] = _unnamed(column)
                self._source.add_field(names[column])

    def rows(self, grid: Iterable[GridRow], strays: StrayRows) -> Iterator[Row]:
        names, columns, longest = self._names, self._columns, limits.MAX_VALUE_CHARACTERS
        unnamed = [column for column, name in enumerate(names) if not name]
        is_simple = self._is_flat and self.width in (None, columns)
        for row in grid:
            text = "".join(raw := row.cells)
            # Looking for one character is much quicker than for two.
            if '"' in text and '="' in text:
                raw[:] = map(_without_formula, raw)
            # One look at the whole row spares most cells their cleaning. The only white space
            # that counts as printable is the space itself.
            if text.isprintable() and not may_have_references(text):
                values = [*map(str.strip, raw)] if " " in text else raw
            else:
                values = [*map(clean_value, raw)]
            # Nearly every row is whole, flat and a record. Any other gets a closer look.
            if (
                is_simple
                and len(raw) == columns
                and len(text) <= longest
                and not (row.problem or row.links or row.is_hidden)
                and not (unnamed and any(raw[column] for column in unnamed))
            ):
                nodes = [*map(Node, compress(names, values), filter(None, values))]
                if nodes and (nodes[0].text or "")[0] not in strays.first_characters:
                    yield Row(row.number, Node("", None, nodes))
                    continue
            if examined := self._examined(row, values, strays):
                yield examined

    def _examined(self, row: GridRow, values: list[str], strays: StrayRows) -> Row | None:
        """Reads any row, given its clean values. None for a blank row or a repeated header."""
        names, width, problem = self._names, self.width, row.problem
        if width is not None and not problem and (len(values) != width or width > self._columns):
            problem = _miscount(row.cells, width, self._columns)
        if not problem and (len(values) > len(names) or "" in names):
            self.name_unnamed(row)
        cells = list(filter(all, zip(names, values, strict=False)))
        if cells and cells == self._header:
            note = _("The header is repeated further down; the repeats were not read.")
            self._source.add_note(note)
            return None
        stray = strays.kind_of(row) if cells and cells[0][1][0] in strays.first_characters else ""
        is_flat = stray or (self._is_flat and not row.links and not row.is_hidden)
        tree = flat_row(cells) if is_flat else self._tree_of(row, values)
        for name, value in cells if is_flat else tree.cells:
            if len(value) > limits.MAX_VALUE_CHARACTERS:
                raise limits.value_too_long(row.number, name)
        if stray:
            tree.children.append(Node("not-a-record", stray, kind=Kind.NOTE))
            return Row(row.number, tree)
        return Row(row.number, tree, problem) if any(values) or row.problem or tree.cells else None

    def _tree_of(self, row: GridRow, values: list[str]) -> Node:
        """The row under its group headings, with its links and its `@hidden`."""
        tree = Node()
        headings: dict[Groups, Node] = {(): tree}
        for column, name in enumerate(self._names):
            text = values[column] if column < len(values) else ""
            address = clean_value(row.links.get(column, ""))
            if not name or not (text or address or column in self._paired):
                continue
            within = self._groups.get(column, ())
            for depth, (label, _start) in enumerate(within):
                if within[: depth + 1] not in headings:
                    headings[within[: depth + 1]] = heading = Node(label, kind=Kind.HEADING)
                    headings[within[:depth]].children.append(heading)
            link = [Node(HREF, address)] if address else []
            headings[within].children.append(Node(name, text or None, link))
        cells = tree.cells
        if (HIDDEN, "1") in cells or (row.is_hidden and cells):
            tree.children += [] if (HIDDEN, "1") in cells else [Node(HIDDEN, "1")]
            tree.children.append(Node("hidden-row", kind=Kind.NOTE))
        fields = [each for each in fields_of(tree) if each.node.text]
        for name in [*(each.name for each in fields), *(each.full_name for each in fields)]:
            self._source.add_field(name)
        return tree


def _unnamed(column: int) -> str:
    return f"column {column_letters(column)}"


def _without_count(source: Source, head: list[GridRow], options: ReadOptions) -> list[GridRow]:
    """Drops a first line that holds only the number of rows."""
    first = filled(head[0])
    if len(options.columns) > 1 and len(head[0].cells) == 1 and first and first[0].isdecimal():
        _note_passed_over(source, head[:1])
        return head[1:]
    return head


def _headings(
    source: Source, head: list[GridRow], options: ReadOptions
) -> tuple[list[str], list[GridRow]]:
    place = headers.find_header(head, options)
    if place is None:
        start = headers.first_full_row(head)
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
    _note_passed_over(source, [row for row in head[:place] if headers.looks_like_data(row, width)])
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


def _without_formula(cell: str) -> str:
    """Unwraps `="0012"`, which exporters write so that a spreadsheet keeps the zeros."""
    found = _text_formula(cell.strip())
    return found[1].replace('""', '"') if found else cell


def _miscount(cells: list[str], width: int, columns: int) -> str:
    """The problem of a row with too many or too few cells, or "" if it has none."""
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
