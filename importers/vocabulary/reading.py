"""Reads groups of terms from any file of rows. Whatever is passed over gets a note."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search.vocabulary.site_store import group_text, tidy_term
from importers.readers import ReadOptions, Row, Source, field_key, limits, open_source
from importers.readers.fields.nesting import HIDDEN, HREF, nesting_of
from importers.readers.refusals import naming
from importers.readers.tables.columns import column_letters
from importers.readers.tables.stray_rows import COMMENT
from importers.vocabulary import headings

# Naming the columns keeps the reader from taking a row for the header.
_COLUMNS = tuple(map(column_letters, range(limits.MAX_FIELDS)))
# A comma between Latin words may be part of a name: Su, Shi.
_BETWEEN_TERMS = re.compile(r"[\n\t、，；;|｜]|(?<=[^\0-\u2e7f]),|,(?= *[^\0-\u2e7f])")
_ROWS_NAMED = 10
# A term in more groups than this is more likely a category.
_USUAL_GROUPS = 20


@dataclass
class Vocabulary:
    # Each as `TermGroup.terms` holds it.
    groups: list[str] = field(default_factory=list)
    rows: int = 0
    notes: list[str] = field(default_factory=list)

    def note_rows(self, message: str, numbers: Sequence[int]) -> None:
        if numbers:
            named = ", ".join(map(str, numbers[:_ROWS_NAMED]))
            more = "…" if len(numbers) > _ROWS_NAMED else ""
            self.notes.append(message % {"count": len(numbers), "rows": named + more})


def read_groups(path: Path, options: ReadOptions, *, has_header: bool | None) -> Vocabulary:
    """Each row is a group. Whether a table has a header is judged by its words, if not stated."""
    source, rows = _read(path, replace(options, columns=_COLUMNS))
    found = Vocabulary(notes=source.notes)
    with naming(path.name):
        comments = [row.number for row in rows if nesting_of(row.cells).stray == COMMENT]
        found.note_rows(_("Comments were passed over (%(count)s): rows %(rows)s."), comments)
        rows = [row for row in rows if nesting_of(row.cells).stray != COMMENT]
        names = {name: name for name in source.fields}
        if source.tabular:
            names = _take_header(found, rows, has_header)
        unused = _columns_without_terms(found, rows, names)
        lone = []
        for row in rows:
            with _in(row):
                text = group_text(_terms(value for name, value in row.cells if name not in unused))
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


def read_people(path: Path, options: ReadOptions, group: str, name: str) -> Vocabulary:
    """Rows that share a value of the field `group` give one person's names, the heading first."""
    source, rows = _read(path, replace(options, known_fields=(group, name)))
    found = Vocabulary(rows=len(rows), notes=source.notes)
    people: dict[str, list[str]] = {}
    nameless = []
    with naming(path.name):
        for wanted in (group, name):
            if field_key(wanted) not in map(field_key, source.fields):
                message = _("There is no field “%(field)s”. The fields are: %(fields)s.")
                raise Refused(message % {"field": wanted, "fields": ", ".join(source.fields)})
        for row in rows:
            with _in(row):
                names = [] if nesting_of(row.cells).stray else _terms(_values(row, name))
            if not names:
                nameless.append(row.number)
            elif not (ids := _values(row, group)):
                raise _at(row, _("“%(field)s” is empty.") % {"field": group})
            else:
                person = people.setdefault(ids[0], [])
                # With a heading on each row and no id, the heading is what the rows share.
                if not person and _is_name(group, ids[0]):
                    with _in(row):
                        person.append(tidy_term(ids[0]))
                person += names
        found.groups = list(map(group_text, people.values()))
        if not found.groups:
            raise Refused(_("No row has a name in “%(field)s”.") % {"field": name})
    found.note_rows(_("Rows without a name were passed over (%(count)s): %(rows)s."), nameless)
    message = _(
        "Rows with too many or too few cells were read from the left (%(count)s): %(rows)s. "
        "Check their names."
    )
    found.note_rows(message, [row.number for row in rows if row.problem])
    return found


def _read(path: Path, options: ReadOptions) -> tuple[Source, list[Row]]:
    with open_source(path, path.name, options) as source:
        rows = list(source.rows)
    with naming(path.name):
        for row in rows:
            if row.problem and not _is_only_ragged(row):
                raise _at(row, row.problem)
    return source, rows


def _is_only_ragged(row: Row) -> bool:
    miscount = _("The row has %(found)s cells, but the table has %(expected)s columns.")
    return re.sub(r"\d+", "0", row.problem) == miscount % {"found": 0, "expected": 0}


def _take_header(found: Vocabulary, rows: list[Row], has_header: bool | None) -> dict[str, str]:
    """Takes it out of the rows, and gives each column's heading. A title may stand above it."""
    first = next((row for row in rows if len(row.cells) > 1), rows[0] if rows else None)
    if first is None or has_header is False:
        return {}
    cells = _parts(value for name, value in first.cells if not _is_markup(name))
    facts = {"row": first.number, "cells": ", ".join(cells)}
    if not has_header and not headings.is_header(cells):
        message = _("Row %(row)s was read as terms: %(cells)s. If it is a header, add --header.")
        found.notes.append(message % facts)
        return {}
    if not has_header:
        message = _("Row %(row)s was read as a header: %(cells)s. If it is not, add --no-header.")
        found.notes.append(message % facts)
    rows[:] = [row for row in rows if row.cells != first.cells]
    return dict(first.cells)


def _columns_without_terms(found: Vocabulary, rows: list[Row], names: dict[str, str]) -> set[str]:
    unused = {column: name for column, name in names.items() if not headings.holds_terms(name)}
    for column in (column for column, name in unused.items() if headings.is_id(name)):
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


def _is_name(heading: str, value: str) -> bool:
    return headings.is_name(heading) and not any(map(str.isdigit, value))


def _values(row: Row, wanted: str) -> list[str]:
    key = field_key(wanted)
    return [value for name, value in row.cells if field_key(name) == key]


def _terms(cells: Iterable[str]) -> list[str]:
    return list(filter(None, map(tidy_term, _parts(cells))))


def _parts(cells: Iterable[str]) -> list[str]:
    return [part for cell in cells for part in _BETWEEN_TERMS.split(cell) if part.strip()]


def _at(row: Row, cause: object) -> Refused:
    return Refused(_("Row %(row)s: %(cause)s") % {"row": row.number, "cause": cause})


@contextmanager
def _in(row: Row) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise _at(row, refusal) from None
