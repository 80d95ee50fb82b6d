"""Recognises rows that are not records: further headings, comments and totals.

A row that could be a record is taken as one.
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from importers.readers.tables.headers import GridRow, filled
from importers.rows.values import clean_value, field_key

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


class StrayRows:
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
