"""Finds the header among a table's first rows, and the group headings that stand above it."""

import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from importers.readers.source import ReadOptions
from importers.rows.values import clean_value, field_key

# The text of a cell that is covered by a merged cell on its left. `clean_value` makes it empty.
SPANNED = "\0"

_numeric = re.compile(r"[-+]?\d[\d\s.,:/-]*").fullmatch
_placeholder = re.compile(r"(?:欄|欄位|列|column|field|f)\s*\d+", re.IGNORECASE).fullmatch
_LONGEST_HEADING = 60
# A row is full if it has more than this share of the usual number of values.
_FULL = 0.6
# The groups that a column is under, outermost first, each with the column where it starts.
Groups = tuple[tuple[str, int], ...]

# A remark such as 製表日期：113年5月, or a title, stands above the header but names no group.
_is_remark = re.compile(r"[:：。]|\d{3}|^[\d#]|.{31}", re.DOTALL).search
_is_title = re.compile(r"(?i)清[冊單]|[書總]目|目錄|一覽|表$|list$|catalog|inventory").search


class GridRow(NamedTuple):
    """A row of a table as it was found, before the header gives its cells names."""

    number: int
    cells: list[str]
    problem: str = ""
    # The address that each linked cell leads to, by column.
    links: Mapping[int, str] = MappingProxyType({})
    is_hidden: bool = False


def filled(row: GridRow) -> list[str]:
    """The cleaned values of the row's non-blank cells."""
    return [value for cell in row.cells if (value := clean_value(cell))]


def find_header(head: Sequence[GridRow], options: ReadOptions) -> int | None:
    """The index of the header among a table's first non-blank rows, or None if it has none."""
    values = [filled(row) for row in head]
    sizes = sorted(map(len, values))
    # Not the very fullest row, which may be malformed.
    usual = sizes[len(sizes) * 9 // 10]
    known = [options.count_headings(row) for row in values]
    best = max(range(len(head)), key=lambda place: (known[place], len(values[place])))
    if known[best] > 1 or (known[best] and len(values[best]) * 2 >= usual):
        return best
    full = [place for place, row in enumerate(values) if len(row) > usual * _FULL]
    for place in full[:4]:
        below = head[place + 1] if place + 1 < len(head) else None
        if _reads_as_headings(values[place]):
            if below is None or not _is_above_the_header(head[place], below):
                return place
        elif below and _is_like(head[place], below):
            break
    first = full[0]
    return None if first + 1 < len(head) and _is_like(head[first], head[first + 1]) else first


def first_full_row(head: Sequence[GridRow]) -> int:
    widest = max(len(filled(row)) for row in head)
    return next(place for place, row in enumerate(head) if len(filled(row)) > widest * _FULL)


def looks_like_data(row: GridRow, width: int) -> bool:
    values = filled(row)
    has_digits = any(re.search(r"\d", value) and not _placeholder(value) for value in values)
    return len(values) > max(1, width * _FULL) and (has_digits or not _reads_as_headings(values))


def _reads_as_headings(values: list[str]) -> bool:
    return not any(_numeric(value) or len(value) > _LONGEST_HEADING for value in values)


def _is_above_the_header(row: GridRow, below: GridRow) -> bool:
    """Whether the row holds only stand-in or group headings, with the real ones below it."""
    upper, lower = filled(row), filled(below)
    if not _reads_as_headings(lower) or len(lower) < len(upper):
        return False
    if all(map(_placeholder, upper)):
        return not any(re.search(r"\d", value) for value in lower)
    if len(lower) == len(upper):
        return False
    pairs = [(clean_value(a), clean_value(b)) for a, b in zip(row.cells, below.cells, strict=False)]
    if any(above and above == under for above, under in pairs):
        return True
    has_gap = re.search("x +x", "".join("x" if above else " " for above, _under in pairs))
    is_group = bool(has_gap) or SPANNED in row.cells
    return is_group and not any(re.search(r"\d", value) for value in lower)


def _is_like(row: GridRow, below: GridRow) -> bool:
    """Whether the two rows have numbers in the same columns, as two records would."""
    upper, lower = (
        {column for column, cell in enumerate(each.cells) if _numeric(cell.strip())}
        for each in (row, below)
    )
    return bool(upper) and upper == lower


def group_rows(above: Sequence[GridRow], names: Sequence[str]) -> list[GridRow]:
    """The rows above the header that hold group headings, topmost first."""
    rows: list[GridRow] = []
    for row in reversed(above):
        is_outer = not rows or 1 < len(filled(row)) < len(filled(rows[0]))
        if not (is_outer and _holds_groups(row, names)):
            break
        rows.insert(0, row)
    return rows


def groups_of(rows: Sequence[GridRow], names: Sequence[str]) -> list[Groups]:
    """The groups that each column is under. A heading merged with the one below is no group."""
    groups: list[Groups] = [()] * len(names)
    for row in rows:
        for column, (label, start) in enumerate(_spread(row, names)):
            outer = groups[column]
            is_within = outer == groups[start][: len(outer)]
            taken = [field_key(names[column]), *(field_key(each) for each, _start in outer)]
            if label and names[column] and is_within and field_key(label) not in taken:
                groups[column] = (*outer, (label, start))
    return groups


def heading_above(rows: Sequence[GridRow], column: int) -> str:
    """The nearest label above a column, which is where a CSV has a heading merged downwards."""
    labels = (clean_value(row.cells[column]) for row in reversed(rows) if column < len(row.cells))
    return next(filter(None, labels), "")


def _holds_groups(row: GridRow, names: Sequence[str]) -> bool:
    labels = filled(row)
    if row.problem or any(map(_is_remark, labels)):
        return False
    spread = _spread(row, names)
    if len(labels) == 1:
        return not _is_title(labels[0]) and len({label for label, _start in spread}) > 1
    # A label for each column is another row of headings.
    return any(label and start < column for column, (label, start) in enumerate(spread))


def _spread(row: GridRow, names: Sequence[str]) -> list[tuple[str, int]]:
    """Each column's label and the column where it starts. Unmerged, a label reaches the next."""
    has_merges = SPANNED in row.cells
    spread, label, start = [], "", 0
    for column in range(len(names)):
        cell = row.cells[column] if column < len(row.cells) else ""
        if own := clean_value(cell):
            is_copy = own == label and not has_merges and clean_value(row.cells[column - 1])
            if not is_copy or names[column] in names[start:column]:
                label, start = own, column
        elif cell != SPANNED and (has_merges or not names[start]):
            label, start = "", column
        spread.append((label, start))
    return spread
