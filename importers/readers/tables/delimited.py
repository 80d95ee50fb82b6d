"""CSV and TSV. A stray quote spoils its own row and no other."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.source import ReadOptions, Source
from importers.readers.tables.columns import read_table
from importers.readers.tables.headers import NO_LINKS, GridRow
from importers.readers.tables.stray_quotes import has_swallowed_rows
from importers.readers.text.decoding import Text

_DELIMITERS = ",\t;|"
_TYPED_DELIMITERS = "，；"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}
_excel_hint = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE).match
_SAMPLE_ROWS = 100


def read_delimited(text: Text, head: str, options: ReadOptions) -> Source:
    hint = _excel_hint(head)
    delimiter = _stated(options) or (hint[1] if hint else _detected(head, options))
    source = Source("csv", True, {"encoding": text.codec, "delimiter": delimiter})
    width = len(options.columns) or _table_width(_sample(head, delimiter), options)
    # Excel does not show the line that names the delimiter, so it is not counted.
    grid = _grid(islice(text.lines(), bool(hint), None), delimiter, width)
    return read_table(source, grid, options, counted=True)


def looks_like_table(head: str) -> bool:
    """Whether most lines have the same number of cells, which prose does not."""
    for delimiter in _DELIMITERS:
        rows = _sample(head, delimiter)
        width, count = _usual_width(rows)
        if width > 1 and count > max(1, len(rows) / 2):
            return True
    return False


def _stated(options: ReadOptions) -> str:
    delimiter = _DELIMITER_NAMES.get(options.delimiter.lower(), options.delimiter)
    if len(delimiter) > 1 or delimiter in ('"', "\r", "\n"):
        raise Refused(
            _("“%(delimiter)s” cannot be a delimiter. Give one character, or “tab”.")
            % {"delimiter": delimiter}
        )
    return delimiter


def _detected(head: str, options: ReadOptions) -> str:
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
    lines = islice(io.StringIO(head, newline=""), _SAMPLE_ROWS * 10)
    grid = _grid(lines, delimiter, 0)
    return [row.cells for row in islice(grid, _SAMPLE_ROWS) if any(row.cells)]


def _table_width(rows: list[list[str]], options: ReadOptions) -> int:
    """The header's, if the mapping's fields show which row that is."""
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
    returned, taken = lines.returned, lines.taken
    read = partial(csv.reader, delimiter=delimiter, skipinitialspace=True, strict=True)
    reader = read(lines.feed())
    opening, padded, longest = f'{delimiter}"', f"{delimiter} ", csv.field_size_limit()
    # Three times as quick as calling the class.
    new = tuple.__new__
    number = 0
    for line in lines.unread:
        # Most lines have no quote or padding, and the csv module would only split them, slowly.
        is_bare = '"' not in line and line[0] not in " \r\n" and padded not in line
        if is_bare and len(line) < longest:
            number += 1
            yield new(GridRow, (number, line.rstrip("\r\n").split(delimiter), "", NO_LINKS, False))
            continue
        returned.append(line)
        while returned:
            number += 1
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
                row = _as_typed(number, lines.keep_only_first(), delimiter)
                yield row._replace(problem=_unclosed())
                continue
            yield new(GridRow, (number, cells, "", NO_LINKS, False))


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
