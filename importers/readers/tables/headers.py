"""Finds the rows of a table that are not records: its header, group headings, comments and totals.

A row that could be a record is taken as one.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import takewhile

from msgspec import Struct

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

HEADINGS, COMMENT, TOTALS = "headings", "comment", "totals"

_MOST_HEADING_ROWS = 4
# These match a cell's `field_key`, which has no spaces or capitals.
_TOTAL = r"(?:[合總总小共累][計计]|総計|[總总][數数共]|計|以上|(?:grand|sub-?)?totals?|sum)"
_UNIT = r"[件筆笔冊册張张幅組组項项種种點点個个本卷份套元]|items?|records?|rows?"
_AMOUNT = rf"(?:共計?|計)?(?:nt)?\$?\d[\d,.]*(?:{_UNIT}|%)?(?:資料|藏品)?。?"
_is_total = re.compile(
    rf"(?!以上$){_TOTAL}(?:[件筆]數|數量)?:?(?:{_AMOUNT})?|共有?\d[\d,]*(?:{_UNIT})(?:資料|藏品)?。?"
).fullmatch
_is_amount = re.compile(rf"{_AMOUNT}|{_UNIT}|[-—]+").fullmatch
_FIRST_CHARACTERS = frozenset("#＃合總总小共累総計以gGsStT")
_names_a_number = re.compile(r"[號号碼年]|日期|id$|no\.?$|number|isbn|year|date|key").search
_is_numbered = re.compile(
    r"[#＃](?:\S{0,6}\d\S*|\s+\S?[!-~]{0,6}\d[!-~]*號?|[A-Z/0]+[!?]?)"
).fullmatch
_is_spaced_comment = re.compile(r"[#＃]+(?:\s|$)").match
_is_heading = re.compile(
    r"\W*(?:"
    r"[^\W\d]{0,4}(?:編號|编号|登錄號|典藏號|序號|番号|識別碼|名稱|名称|題名|標題|日期|類別|類型)"
    r"|品名|書名|姓名|作者|著者|創作者|年代|時代|朝代|說明|描述|備註|備考|主題|關鍵字|尺寸|材質|數量"
    r"|出版者|地點|網址|圖片|語言|來源|權利|タイトル|必填|選填"
    r"|(?:object|item|record|accession|catalog(?:ue)?|inventory|call|file)?[_-]?"
    r"(?:id|no|number|identifier|title|name|type|date|description)"
    r"|creator|author|artist|maker|subject|keywords?|year|period|dynasty|notes?|remarks?|category"
    r"|materials?|medium|dimensions?|size|format|publisher|place|location|language|source|rights"
    r"|url|link|image|literal|resource|metadata|string|integer|required|optional"
    r"|(?:dc|dcterms|schema|foaf|skos|rdfs)[:.][a-z.]+"
    r"|https?://(?:purl\.org/dc/(?:terms|elements)|xmlns\.com|schema\.org|iiif\.io/api)/\S+"
    r")\W*"
).fullmatch
_has_digit = re.compile(r"^(?!https?://(?:purl|xmlns|iiif)\.).*\d", re.DOTALL).match


class GridRow(Struct):
    """A row of a table as it was found, before the header gives its cells names."""

    number: int
    cells: list[str]
    problem: str = ""
    # The address that each linked cell leads to, by column.
    links: Mapping[int, str] = {}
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


class StrayRows:
    """Recognises further headings, comments and totals below the header."""

    def __init__(self, names: list[str], above: Sequence[GridRow], body: Sequence[GridRow]) -> None:
        """`above` is the group headings, and `body` the first rows below the header."""
        self._names, self._above = names, [filled(row) for row in above]
        leading = list(takewhile(lambda row: _are_headings(row, body), body))
        self._headings = {row.number for row in leading if len(leading) <= _MOST_HEADING_ROWS}
        marked = sum(row.cells[0][:1] in ("#", "＃") for row in body if len(filled(row)) > 1)
        self._is_mark_usual = marked > max(1, len(body) / 2)
        starts = [*names, *(labels[0] for labels in self._above)]
        starts += [filled(row)[0] for row in leading]
        # A row whose first value starts otherwise, as nearly all do, needs no closer look.
        self.first_characters = _FIRST_CHARACTERS.union(
            *(each[:1] + each[:1].swapcase() for each in starts)
        )

    def kind_of(self, row: GridRow) -> str:
        """HEADINGS, COMMENT or TOTALS, or "" if the row is a record."""
        values = [(at, value) for at, cell in enumerate(row.cells) if (value := clean_value(cell))]
        if row.number in self._headings or self._repeats_headings(values):
            return HEADINGS
        if values[0][0] == 0 and self._is_comment(values[0][1], is_alone=len(values) == 1):
            return COMMENT
        return TOTALS if self._are_totals(values) else ""

    def _heading(self, column: int) -> str:
        return field_key(self._names[column]) if column < len(self._names) else ""

    def _repeats_headings(self, values: list[tuple[int, str]]) -> bool:
        if len(values) > 1 and [value for _at, value in values] in self._above:
            return True
        others = [v for at, v in values if len(v) > 200 or field_key(v) != self._heading(at)]
        same = len(values) - len(others)
        return same > max(1, len(others)) and not any(map(_has_digit, others))

    def _is_comment(self, first: str, *, is_alone: bool) -> bool:
        if first[0] not in "#＃" or _is_numbered(first):
            return False
        if is_alone and len(self._names) > 1:
            return True
        return bool(_is_spaced_comment(first)) and len(first) > 1 and not self._is_mark_usual

    def _are_totals(self, values: list[tuple[int, str]]) -> bool:
        (column, label), *rest = values
        if len(label) > 40 or len(self._names) < 2 or not _is_total(field_key(label)):
            return False
        if not all(len(value) < 40 and _is_amount(field_key(value)) for _at, value in rest):
            return False
        # A work may be called Total, and have only a number and a year beside that.
        return bool(_names_a_number(self._heading(column))) or not any(
            value.isdecimal() and _names_a_number(self._heading(at)) for at, value in rest
        )


def _are_headings(row: GridRow, body: Sequence[GridRow]) -> bool:
    values = filled(row)
    if len(values) < 2 or any(len(value) > 200 or _has_digit(value) for value in values):
        return False
    known = [at for at, cell in enumerate(row.cells) if cell and _is_heading(field_key(cell))]
    if len(known) == len(values):
        return True
    # Otherwise one of the words must stand where the records have numbers.
    records = [each.cells for each in body[-10:] if any(map(_has_digit, each.cells))]
    return len(known) * 3 >= len(values) and any(
        sum(at < len(cells) and bool(_has_digit(cells[at])) for cells in records) * 2 > len(records)
        for at in known
    )
