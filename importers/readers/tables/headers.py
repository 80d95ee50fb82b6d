"""Finds the header among the first rows of a table."""

import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from importers.readers.source import ReadOptions
from importers.readers.values import clean_value

# Stands in a cell that a merged cell on its left covers. It cleans to nothing.
SPANNED = "\0"
NO_LINKS: Mapping[int, str] = MappingProxyType({})

_numeric = re.compile(r"[-+]?\d[\d\s.,:/-]*").fullmatch
_placeholder = re.compile(r"(?:欄|欄位|列|column|field|f)\s*\d+", re.IGNORECASE).fullmatch
_LONGEST_HEADING = 60
_FULL = 0.6


class GridRow(NamedTuple):
    """A row of a table as it was found, before the header gives its cells names."""

    number: int
    cells: list[str]
    problem: str = ""
    # Addresses, by column.
    links: Mapping[int, str] = NO_LINKS
    is_hidden: bool = False


def filled(row: GridRow) -> list[str]:
    return [value for cell in row.cells if (value := clean_value(cell))]


def find_header(head: Sequence[GridRow], options: ReadOptions) -> int | None:
    """The header's place among these non-blank rows; None if the table starts without one."""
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
            if below is None or not _gives_way(head[place], below):
                return place
        elif below and _is_like(head[place], below):
            break
    first = full[0]
    return None if _starts_the_data(head[first : first + 2]) else first


def first_full_row(head: Sequence[GridRow]) -> int:
    widest = max(len(filled(row)) for row in head)
    return next(place for place, row in enumerate(head) if len(filled(row)) > widest * _FULL)


def looks_like_data(row: GridRow, width: int) -> bool:
    values = filled(row)
    has_digits = any(re.search(r"\d", value) and not _placeholder(value) for value in values)
    return len(values) > max(1, width * _FULL) and (has_digits or not _reads_as_headings(values))


def _reads_as_headings(values: list[str]) -> bool:
    return not any(_numeric(value) or len(value) > _LONGEST_HEADING for value in values)


def _gives_way(row: GridRow, below: GridRow) -> bool:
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


def _starts_the_data(rows: Sequence[GridRow]) -> bool:
    return len(rows) == 2 and _is_like(*rows)
