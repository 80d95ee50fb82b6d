"""Reads CSV and TSV, in such a way that a stray quote spoils its own row and no other."""

import csv
import io
import itertools
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from functools import partial

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.decoding import Text
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.columns import read_table
from importers.readers.tables.headers import GridRow

_DELIMITERS = ",\t;|"
_TYPED_DELIMITERS = "，；"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}
_excel_hint = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE).match
_SAMPLE_ROWS = 100
_line_break = re.compile(r"\r\n?|\n")
_has_digit = re.compile(r"\d").search
_is_key = re.compile(r"\S{0,30}\d\S{0,8}").fullmatch
_NO_ROW, _MAY_BE_A_ROW, _ROW = range(3)
# How many characters of a cell are compared.
_COMPARED = 100


def read_delimited(text: Text, head: str, options: ReadOptions) -> Source:
    hint = _excel_hint(head)
    delimiter = _stated_delimiter(options) or (
        hint[1] if hint else _detected_delimiter(head, options)
    )
    source = Source("csv", True, {"encoding": text.codec, "delimiter": delimiter})
    width = len(options.columns) or _table_width(_sample(head, delimiter), options)
    # Excel does not show the line that names the delimiter, so it is not counted.
    grid = _grid(itertools.islice(text.lines(), bool(hint), None), delimiter, width)
    return read_table(source, grid, options, counted=True)


def looks_like_table(head: str) -> bool:
    """Whether most lines have the same number of cells, which prose does not."""
    for delimiter in _DELIMITERS:
        rows = _sample(head, delimiter)
        width, count = _usual_width(rows)
        if width > 1 and count > max(1, len(rows) / 2):
            return True
    return False


def _stated_delimiter(options: ReadOptions) -> str:
    delimiter = _DELIMITER_NAMES.get(options.delimiter.lower(), options.delimiter)
    if len(delimiter) > 1 or delimiter in ('"', "\r", "\n"):
        raise Refused(
            _("“%(delimiter)s” cannot be a delimiter. Give one character, or “tab”.")
            % {"delimiter": delimiter}
        )
    return delimiter


def _detected_delimiter(head: str, options: ReadOptions) -> str:
    def evidence(delimiter: str) -> tuple[int, bool, int, int]:
        rows = _sample(head, delimiter)[options.skip_rows :]
        width, count = _usual_width(rows)
        known = max((options.count_known(cell[:200] for cell in row) for row in rows), default=0)
        if options.columns:
            known = width == len(options.columns)
        if width < 2 or (delimiter in _TYPED_DELIMITERS and known < 2 and count < len(rows)):
            return known if delimiter in _DELIMITERS else 0, False, 0, 0
        # A mark that is missing from a first line with known fields only separates values.
        if known == 1 and len(rows[0]) == 1 and options.count_known(rows[0]):
            return known, False, -1, 0
        return known, count * 2 >= len(rows), count if count * 2 >= len(rows) else 0, width

    present = [each for each in _DELIMITERS + _TYPED_DELIMITERS if each == "," or each in head]
    return max(present, key=evidence)


def _sample(head: str, delimiter: str) -> list[list[str]]:
    lines = itertools.islice(io.StringIO(head, newline=""), _SAMPLE_ROWS * 10)
    grid = _grid(lines, delimiter, 0)
    return [row.cells for row in itertools.islice(grid, _SAMPLE_ROWS) if any(row.cells)]


def _table_width(rows: list[list[str]], options: ReadOptions) -> int:
    """The header's width if the mapping's fields identify the header, or else the usual width."""
    known = [options.count_known(cell[:200] for cell in row) for row in rows]
    return (
        len(rows[known.index(max(known))]) if max(known, default=0) > 1 else _usual_width(rows)[0]
    )


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """The commonest number of cells, and how many rows have it. Lone titles do not count."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.most_common(1)[0] if widths else (1, len(rows))


class _Lines:
    """Feeds the csv module, and can take back the lines that an open quote swallowed."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.unread = iter(lines)
        self.returned: deque[str] = deque()
        self.taken: list[str] = []

    def feed(self) -> Iterator[str]:
        returned, taken = self.returned, self.taken
        while line := returned.popleft() if returned else next(self.unread, ""):
            taken.append(line)
            yield line

    def keep_only_first(self) -> str:
        self.returned.extendleft(reversed(self.taken[1:]))
        return self.taken[0]

    def rows_swallowed(self, delimiter: str, width: int) -> int:
        """How many of the lines after the first would be whole rows by themselves."""
        return sum(line.count(delimiter) + 1 >= width > 1 for line in self.taken[1:])


def _grid(text: Iterable[str], delimiter: str, width: int) -> Iterator[GridRow]:
    lines = _Lines(text)
    read = partial(csv.reader, delimiter=delimiter, skipinitialspace=True, strict=True)
    reader, taken, opening = read(lines.feed()), lines.taken, f'{delimiter}"'
    padded, longest, numbers = f"{delimiter} ", csv.field_size_limit(), itertools.count(1)
    for line in lines.unread:
        # Most lines have no quote or padding, and the csv module would only split them, slowly.
        is_bare = '"' not in line and line[0] not in " \r\n" and padded not in line
        if is_bare and len(line) < longest:
            yield GridRow(next(numbers), line.rstrip("\r\n").split(delimiter))
            continue
        lines.returned.append(line)
        while lines.returned:
            number = next(numbers)
            taken.clear()
            try:
                cells = next(reader)
            except csv.Error as error:
                if "field limit" in str(error) and not lines.rows_swallowed(delimiter, width):
                    raise limits.value_too_long(number) from None
                yield _as_typed(number, lines.keep_only_first(), delimiter)
                # The feed has ended if the quote was open to the end of the file.
                reader = read(lines.feed())
                continue
            if len(taken) > 1 and (
                has_swallowed_rows(cells, delimiter, "".join(taken))
                if len(cells) == width
                else lines.rows_swallowed(delimiter, width) or taken[-1].rstrip()[-2:] == opening
            ):
                cells = _as_typed(number, lines.keep_only_first(), delimiter).cells
                yield GridRow(number, cells, _unclosed())
            else:
                yield GridRow(number, cells)


def _unclosed() -> str:
    return _("A quotation mark is opened and never closed.")


def _as_typed(number: int, line: str, delimiter: str) -> GridRow:
    """Reads one line whose quotes break the rules. Quotes that enclose no cell are text."""
    mark = re.escape(delimiter)
    cell = re.compile(rf' *"((?:[^"]|"")*+)" *{mark}|([^{mark}]*){mark}')
    cells, problem = [], ""
    for match in cell.finditer(line.rstrip("\r\n") + delimiter):
        quoted, bare = match.groups()
        if quoted is None and bare.lstrip().startswith('"') and bare.count('"') % 2:
            problem = _unclosed()
        cells.append(bare if quoted is None else quoted.replace('""', '"'))
    return GridRow(number, cells, problem)


def has_swallowed_rows(cells: list[str], delimiter: str, typed: str) -> bool:
    """Whether a cell of several lines is really rows that a stray quote has swallowed.

    If one row's cell opens with a quote and a later row's ends in `12"`, the rules of CSV read all
    between them as one cell. Each of its lines then resembles the rest of the row around it, which
    the lines of a true cell do only by chance. `typed` is the row's text in the file.
    """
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
    """Grades how much a line's pieces resemble a row's cells, leaving out column `own`."""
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
    """The cell's pattern of letters and digits: `AB-12` gives `a-9`."""
    for kind, mark in ((r"[A-Za-z]+", "a"), (r"[^\W\da]+", "字"), (r"\d+", "9")):
        cell = re.sub(kind, mark, cell)
    return cell.strip()
