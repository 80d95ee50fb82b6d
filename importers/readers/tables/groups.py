"""Group headings: those that stand above the header, each over some of its columns."""

import re
from collections.abc import Sequence

from importers.readers.tables.headers import SPANNED, GridRow, filled
from importers.readers.values import clean_value, field_key

# The groups that a column is under, outermost first, each with the column where it starts.
Groups = tuple[tuple[str, int], ...]

# Such as 製表日期：113年5月, which stands above a header and names no group.
_is_remark = re.compile(r"[:：。]|\d{3}|^[\d#]|.{31}", re.DOTALL).search
_is_title = re.compile(r"(?i)清[冊單]|[書總]目|目錄|一覽|表$|list$|catalog|inventory").search


def group_rows(above: Sequence[GridRow], names: Sequence[str]) -> list[GridRow]:
    """Those of the rows above the header that hold group headings, from the top."""
    rows: list[GridRow] = []
    for row in reversed(above):
        is_outer = not rows or 1 < len(filled(row)) < len(filled(rows[0]))
        if not (is_outer and _holds_groups(row, names)):
            break
        rows.insert(0, row)
    return rows


def groups_of(rows: Sequence[GridRow], names: Sequence[str]) -> list[Groups]:
    """For each column. A heading that is merged with the one below it is no group."""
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
    """Where a heading was merged downwards, a CSV has it in the upper row alone."""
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
    """Each column's label, and where that starts. Without merges, one reaches to the next."""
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
