"""Tells a true cell of several lines from rows that a stray quote has swallowed.

If one row's cell opens with a quote and a later row's ends in `12"`, the rules of CSV read all
between them as one cell. Each of its lines is then a whole row, like the rest of the row around
it. The lines of a true cell are that only by chance.
"""

import re

_line_break = re.compile(r"\r\n?|\n")
_has_digit = re.compile(r"\d").search
_is_key = re.compile(r"\S{0,30}\d\S{0,8}").fullmatch
_NO_ROW, _MAY_BE_A_ROW, _ROW = range(3)
_COMPARED = 100


def has_swallowed_rows(cells: list[str], delimiter: str, typed: str) -> bool:
    """`typed` is the row as the file has it."""
    # Where the file puts no space after a delimiter, a cell that always does is prose.
    unspaced = re.compile(rf"{re.escape(delimiter)}[^ \r\n]").search
    is_spaced_file = not unspaced(typed)
    return len(cells) > 1 and any(
        _holds_rows(cells, column, delimiter)
        for column, cell in enumerate(cells)
        if delimiter in cell and _line_break.search(cell) and (is_spaced_file or unspaced(cell))
    )


def _holds_rows(cells: list[str], column: int, delimiter: str) -> bool:
    first, *middle, last = (line.split(delimiter) for line in _line_break.split(cells[column]))
    cells = [cell[:_COMPARED] for cell in cells]
    between = [_likeness(line, cells, column) for line in middle]
    if not last[-1] and (any(between) or _agree(last[0], cells[0])):
        # The closing quote may be the one that opens a later row's true cell.
        last += [""] * (column + 1 - len(last))
    # The first line would be the end of one row, and the last the start of another.
    top = _likeness(first[::-1], cells[column:][::-1], len(cells) - column - 1, is_start=False)
    bottom = _likeness(last, cells[: column + 1], column)
    ends = (top, bottom)
    ends_in_inches = last[-1][-1:].isdigit()
    if column and _is_key(cells[0]):
        if last[0] and last[-1] and not (_has_digit(last[0]) or ends_in_inches or any(between)):
            return False
        # The swallowed rows may lack their last cells, but they still start with their keys.
        starts_with_key = not cells[0].isdigit() and _agree(last[0], cells[0])
        if starts_with_key and ends_in_inches and bottom == _ROW and len(first) > 1:
            return True
    is_long_enough = len(first) >= len(cells) - column and len(last) > column
    if _ROW in ends and (is_long_enough or any(between)):
        return True
    rows = sum(map(bool, [*ends, *between]))
    return rows > 2 or (all(ends) and not any(map(any, middle)))


def _likeness(pieces: list[str], cells: list[str], own: int, *, is_start: bool = True) -> int:
    """How like a row's cells the pieces of a line are, but for the swallowing cell's own column."""
    if len(pieces) < len(cells):
        return _NO_ROW
    pairs = [(pieces[at][:_COMPARED], cell) for at, cell in enumerate(cells) if at != own]
    # A list of related numbers starts as a row does, but has nothing else.
    is_list = _has_digit(pieces[0]) and len(set(map(_shape, pieces))) == 1
    if is_list and len({_shape(cell) for _piece, cell in pairs}) > 1:
        return _NO_ROW
    if any(_agree(piece, cell) for piece, cell in pairs):
        return _ROW
    # A sentence has spaces after its commas, and no number where the row has its key.
    is_prose = sum(piece[:1] == " " for piece in pieces) * 2 > len(pieces) - 1
    lacks_key = is_start and own and _is_key(cells[0]) and not _has_digit(pieces[0])
    numbers = [piece for piece, cell in pairs if piece and _has_digit(cell)]
    lacks_numbers = len(numbers) > 1 and not any(map(_has_digit, numbers))
    if pairs and (len(pieces) > len(cells) or is_prose or lacks_key or lacks_numbers):
        return _NO_ROW
    return _MAY_BE_A_ROW


def _agree(piece: str, cell: str) -> bool:
    """Whether two cells say the same, or have numbers of one pattern, as `A-12` and `B-7` do."""
    if not _has_digit(cell):
        return bool(cell) and piece.strip() == cell
    return _shape(piece) == _shape(cell)


def _shape(cell: str) -> str:
    for kind, mark in ((r"[A-Za-z]+", "a"), (r"[^\W\da]+", "字"), (r"\d+", "9")):
        cell = re.sub(kind, mark, cell)
    return cell.strip()
