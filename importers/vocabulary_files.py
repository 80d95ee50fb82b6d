"""Reads a site's equivalent search terms from a table or other file of rows.

Whatever is passed over gets a note. `catalog.search.vocabulary` stores the groups.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search.vocabulary.site_store import group_text, tidy_term
from importers.readers import ReadOptions, Row, Source, limits, open_source
from importers.readers.source import naming
from importers.readers.tables.columns import column_letters
from importers.readers.tables.headers import COMMENT
from importers.rows.nodes import HIDDEN, HREF
from importers.rows.values import field_key

# Naming the columns keeps the reader from taking a row for the header.
_COLUMNS = tuple(map(column_letters, range(limits.MAX_FIELDS)))
# A comma between Latin words may be part of a name: Su, Shi.
_BETWEEN_TERMS = re.compile(r"[\n\t、，；;|｜]|(?<=[^\0-\u2e7f]),|,(?= *[^\0-\u2e7f])")
_ROWS_NAMED = 10
# A term in more groups than this is more likely a category.
_USUAL_GROUPS = 20

# These match a heading's `field_key`, which has no spaces or capitals.
_NUMBER = r"[_-]?\(?[\d一二三四五六七八九十a-f]{0,2}\)?"
_ID = r"(?:.*[_/-])?(?:id|no\.?|uri|url)|@key|#|.{0,4}(?:[編编序代][號号碼码]|識別碼)|流水號|項次"
_REMARK = (
    r"備[註注考]|备注|說明|附註|來源|出處|類別|分類|類型|notes?|remarks?|comments?|source|type"
)
_is_id = re.compile(_ID).fullmatch
_is_remark = re.compile(rf"(?:.*/)?(?:{_REMARK}|category|kind)").fullmatch
_is_surely_heading = re.compile(
    r"(?:.{0,3}(?:同義|同义|近義|近义|等同|相關|替代|標準|标准|偏好|權威|檢索|搜尋)[詞词字語][彙語]?"
    r"|主[詞词]|[詞词][彙汇語语條条目]|主要詞|.*_(?:id|name|term)"
    rf"|(?:preferred|main|alt|alternative|other)?_?(?:term|synonym|equivalent)s?){_NUMBER}"
).fullmatch
_may_be_heading = re.compile(
    r"(?:.{0,2}(?:名稱|名称|用語|術語|[別别異异又本原正俗舊今古人地姓學]名|[別别俗舊簡今]稱|[寫說]法)"
    r"|[中英日華臺台客][文語]名?|[詞词字號]|字號|標目|關鍵[字詞]|欄位?|column|field"
    r"|(?:pref|alt|other)?_?(?:name|word|label|variant|keyword|heading)s?|alias(?:es)?"
    rf"|english|chinese|japanese|zh|en|ja|from|to|old|new){_NUMBER}"
).fullmatch


@dataclass
class Vocabulary:
    # Each group is its terms, one to a line, as `TermGroup.terms` stores them.
    groups: list[str] = field(default_factory=list)
    rows: int = 0
    notes: list[str] = field(default_factory=list)

    def note_rows(self, message: str, numbers: Sequence[int]) -> None:
        if numbers:
            named = ", ".join(map(str, numbers[:_ROWS_NAMED]))
            more = "…" if len(numbers) > _ROWS_NAMED else ""
            self.notes.append(message % {"count": len(numbers), "rows": named + more})


def read_groups(path: Path, options: ReadOptions, *, has_header: bool | None) -> Vocabulary:
    """Reads each row as a group of terms. If `has_header` is None, the first row's words decide."""
    source, rows = read_rows(path, replace(options, columns=_COLUMNS))
    found = Vocabulary(notes=source.notes)
    with naming(path.name):
        comments = [row.number for row in rows if row.stray == COMMENT]
        found.note_rows(_("Comments were passed over (%(count)s): rows %(rows)s."), comments)
        rows = [row for row in rows if row.stray != COMMENT]
        names = {name: name for name in source.fields}
        if source.tabular:
            names = _take_header(found, rows, has_header)
        unused = _columns_without_terms(found, rows, names)
        lone = []
        for row in rows:
            with naming_row(row):
                text = group_text(
                    terms_in(value for name, value in row.cells if name not in unused)
                )
            if "\n" in text:
                found.groups.append(text)
            else:
                lone.append(row.number)
        found.rows = len(rows)
        message = _("Rows with fewer than two terms were passed over (%(count)s): %(rows)s.")
        found.note_rows(message, lone)
        if not found.groups:
            raise Refused(_("No row has two terms or more. Put each term in a cell of its own."))
    _note_common_term(found)
    return found


def read_rows(path: Path, options: ReadOptions) -> tuple[Source, list[Row]]:
    with open_source(path, path.name, options) as source:
        rows = list(source.rows)
    with naming(path.name):
        for row in rows:
            if row.problem and not _is_only_ragged(row):
                raise refusal_at(row, row.problem)
    return source, rows


def _is_only_ragged(row: Row) -> bool:
    """Whether the row's problem is just that it has too many or too few cells."""
    miscount = _("The row has %(found)s cells, but the table has %(expected)s columns.")
    return re.sub(r"\d+", "0", row.problem) == miscount % {"found": 0, "expected": 0}


def _take_header(found: Vocabulary, rows: list[Row], has_header: bool | None) -> dict[str, str]:
    """Removes the header from `rows`, and gives each column's heading. A title may precede it."""
    first = next((row for row in rows if len(row.cells) > 1), rows[0] if rows else None)
    if first is None or has_header is False:
        return {}
    cells = _parts(value for name, value in first.cells if not _is_markup(name))
    facts = {"row": first.number, "cells": ", ".join(cells)}
    if not has_header and not _is_header(cells):
        message = _("Row %(row)s was read as terms: %(cells)s. If it is a header, add --header.")
        found.notes.append(message % facts)
        return {}
    if not has_header:
        message = _("Row %(row)s was read as a header: %(cells)s. If it is not, add --no-header.")
        found.notes.append(message % facts)
    rows[:] = [row for row in rows if row.cells != first.cells]
    return dict(first.cells)


def _columns_without_terms(found: Vocabulary, rows: list[Row], names: dict[str, str]) -> set[str]:
    unused = {column: name for column, name in names.items() if not _holds_terms(name)}
    for column in (column for column, name in unused.items() if _is_id(field_key(name))):
        ids = [value for row in rows for name, value in row.cells if name == column]
        if len(set(ids)) < len(ids) * 0.9:
            message = _(
                "Rows share values of “%(field)s”, so a row is not a group. Add --group and "
                "--name. The fields are: %(fields)s."
            )
            raise Refused(message % {"field": names[column], "fields": ", ".join(names.values())})
    starts = [row.cells[0] for row in rows if len(row.cells) > 1]
    if len(starts) > 1 and starts == [("A", str(n)) for n in range(1, len(starts) + 1)]:
        unused.setdefault("A", names.get("A", "A"))
    if shown := [name for name in unused.values() if not _is_markup(name)]:
        message = _("These fields hold numbers or remarks, and were not read as terms: %(fields)s.")
        found.notes.append(message % {"fields": ", ".join(shown)})
    return {*unused, *(name for row in rows for name, _value in row.cells if _is_markup(name))}


def _note_common_term(found: Vocabulary) -> None:
    counts = Counter(term for text in set(found.groups) for term in text.split("\n"))
    ((term, count),) = counts.most_common(1)
    if count > _USUAL_GROUPS:
        message = _(
            "“%(term)s” is in %(count)s groups. If its column holds no terms, delete the column "
            "and load the file again with --replace."
        )
        found.notes.append(message % {"term": term, "count": count})


def _is_markup(name: str) -> bool:
    return name == HIDDEN or name.endswith(f"/{HREF}")


def terms_in(cells: Iterable[str]) -> list[str]:
    return list(filter(None, map(tidy_term, _parts(cells))))


def _parts(cells: Iterable[str]) -> list[str]:
    return [part for cell in cells for part in _BETWEEN_TERMS.split(cell) if part.strip()]


def refusal_at(row: Row, cause: object) -> Refused:
    return Refused(_("Row %(row)s: %(cause)s") % {"row": row.number, "cause": cause})


@contextmanager
def naming_row(row: Row) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise refusal_at(row, refusal) from None


def _holds_terms(heading: str) -> bool:
    return not (_is_id(field_key(heading)) or _is_remark(field_key(heading)))


def _is_header(cells: Sequence[str]) -> bool:
    keys = [field_key(cell) for cell in cells]
    stems = {key.rstrip("0123456789") for key in keys}
    is_numbered = len(stems) == 1 and [key[-1:] for key in keys[:2]] == ["1", "2"]
    return (
        is_numbered
        or any(map(_is_surely_heading, keys))
        or all(_may_be_heading(key) or not _holds_terms(key) for key in keys)
    )
