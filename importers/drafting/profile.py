"""Which fields some rows have, how full each is, and what it holds."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from msgspec import Struct

from catalog.errors import Refused
from catalog.files.media.kinds import is_media_name
from importers.readers import ReadOptions, chosen_sheets, open_source, record_files
from importers.readers.opening import reading_in_words
from importers.readers.source import FieldsWithinCells
from importers.rows.nodes import Cells, Node, fields_of
from importers.rows.running_text import inner_fields_of
from importers.rows.values import FORMULA_ERRORS, field_key

ROWS_READ = 50_000
PICTURE_NAME = re.compile(r"\.(?:jpe?g|png|gif|tiff?|webp|bmp|jp2)(?:$|[?&#])", re.IGNORECASE)
_SAMPLE_ROWS = 30
_SAMPLE_VALUES = 200
_SAMPLE_LENGTH = 300
_LEADING_COLUMNS = 6

# A table of a mapping's TOML document.
Table = dict[str, Any]


class Sample(Struct):
    file: str
    format: str
    number: int
    tree: Node

    @property
    def cells(self) -> Cells:
        return self.tree.cells


class Column(Struct):
    name: str
    # These count each different row once.
    filled: int = 0
    distinct: int = 0
    values: list[str] = []
    # How many rows have several values of it. `distinct` counts only the first.
    repeated: int = 0
    # Whether a workbook hides it.
    is_hidden: bool = False


class Profile(Struct):
    rows: int
    different_rows: int
    columns: list[Column]
    samples: list[Sample]
    # How many of the first columns together tell all different rows apart. 0 if a few do not.
    leading_key: int = 0
    # By file name: its format and how it was read.
    readings: dict[str, str] = {}
    notes: list[str] = []
    # (outer, inner) for each field that is part of another's running text.
    inner_fields: list[tuple[str, str]] = []
    # The same for each field of a list, an object or a link within a cell.
    cell_fields: list[tuple[str, str]] = []
    # (plain name, fuller name) for each column under a group heading.
    grouped_fields: list[tuple[str, str]] = []
    # The level that was taken for the record, if it was the same in every file.
    record: str = ""
    # The names of the pictures that came with the files.
    pictures: list[str] = []
    # And those of sound, film and documents.
    media: list[str] = []

    @property
    def is_partial(self) -> bool:
        return self.rows >= ROWS_READ

    def mark_hidden(self, names: Iterable[str]) -> None:
        keys = set(map(field_key, names))
        for column in self.columns:
            column.is_hidden = field_key(column.name).removesuffix("/@href") in keys


def profile_of_folder(folder: Path, options: ReadOptions) -> Profile:
    profile, levels = _read(folder, options)
    if len(levels) > 1 and not options.known_fields:
        # One record with many makers looks like a list of makers. The usual fields tell them apart,
        # as a mapping's will.
        usual = max(levels.values(), key=len)
        known = tuple(dict.fromkeys(name for fields in usual for name in fields))
        profile, levels = _read(folder, replace(options, known_fields=known))
    profile.record = next(iter(levels)) if len(levels) == 1 else ""
    pictures = (path.name for path in folder.rglob("*") if PICTURE_NAME.search(path.name))
    profile.pictures = sorted(pictures)[:ROWS_READ]
    media = (path.name for path in folder.rglob("*") if is_media_name(path.name))
    profile.media = sorted(media)[:ROWS_READ]
    return profile


def _read(folder: Path, options: ReadOptions) -> tuple[Profile, dict[str, list[list[str]]]]:
    """The files' profile, and each file's fields by the level that was taken for its record."""
    fields: list[str] = []
    readings: dict[str, str] = {}
    notes: list[str] = []
    hidden: list[str] = []
    levels: dict[str, list[list[str]]] = {}

    def rows() -> Iterator[Sample]:
        for path in record_files(folder):
            file = path.relative_to(folder).as_posix()
            with open_source(path, file, options) as opened:
                for name, source in chosen_sheets(file, opened):
                    readings[name] = reading_in_words(source.format, source.choices)
                    levels.setdefault(source.choices.get("record", ""), []).append(source.fields)
                    fields.extend(source.fields)
                    hidden.extend(source.hidden_fields)
                    sound = (row for row in source.rows if not row.deleted and not row.problem)
                    yield from (Sample(name, source.format, row.number, row.tree) for row in sound)
                    fields.extend(source.fields)
                    notes.extend(source.notes)

    profile = profile_of_rows(rows(), fields)
    if not (profile.rows and profile.columns):
        raise Refused(_("The files hold no records."))
    profile.mark_hidden(hidden)
    profile.readings, profile.notes = readings, list(dict.fromkeys(notes))
    return profile, levels


def profile_of_rows(rows: Iterable[Sample], fields: list[str]) -> Profile:
    """`fields` orders the columns, empty ones included. It may grow as the rows are read."""
    tally = _Tally()
    samples, count = [], 0
    records = (row for row in rows if "not-a-record" not in row.tree.notes)
    for count, row in enumerate(islice(records, ROWS_READ), 1):
        if count <= _SAMPLE_ROWS:
            samples.append(row)
        tally.add(row.tree)
    names = [*fields, *(name for row in samples for name, _value in row.cells)]
    cell_fields = []
    for inner in reversed(tally.within_cells.names):
        outer = next((name for name in names if inner.startswith(f"{name}/")), names[-1])
        names.insert(names.index(outer) + 1, inner)
        cell_fields.append((outer, inner))
    for plain, fuller in reversed(tally.grouped_fields):
        if plain in names and fuller not in names:
            names.insert(names.index(plain) + 1, fuller)
    columns = {field_key(name): Column(name) for name in names} | tally.columns
    different = len(tally.rows)
    leading = next((n for n, found in enumerate(tally.starts, 1) if len(found) == different), 0)
    return Profile(
        count,
        different,
        list(columns.values()),
        samples,
        leading,
        inner_fields=list(tally.inner_fields),
        cell_fields=cell_fields,
        grouped_fields=list(tally.grouped_fields),
    )


class _Tally:
    """Counts each different row once. Rows and values are remembered by their hashes."""

    def __init__(self) -> None:
        self.columns: dict[str, Column] = {}
        self.rows: set[int] = set()
        self.starts: list[set[int]] = [set() for _count in range(_LEADING_COLUMNS)]
        self.inner_fields: dict[tuple[str, str], None] = {}
        self.grouped_fields: dict[tuple[str, str], None] = {}
        self.within_cells = FieldsWithinCells()
        self._values: dict[str, set[int]] = {}

    def add(self, row: Node) -> None:
        cells = row.cells
        self.inner_fields |= dict.fromkeys(inner_fields_of(row))
        if (whole := hash(tuple(cells))) in self.rows:
            return
        self.rows.add(whole)
        for width, found in enumerate(self.starts, 1):
            found.add(hash(tuple(cells[:width])))
        grouped = []
        for field in () if row.is_flat else fields_of(row):
            if field.node.text and field.full_name != field.name:
                self.grouped_fields[field.name, field.full_name] = None
                grouped.append((field.full_name, field.node.text))
        by_name: dict[str, list[str]] = {}
        for name, value in (*cells, *grouped, *self.within_cells.look_at(cells)):
            if value not in FORMULA_ERRORS:
                by_name.setdefault(name, []).append(value)
        for name, values in by_name.items():
            self._count(name, values)

    def _count(self, name: str, values: list[str]) -> None:
        column = self.columns.setdefault(key := field_key(name), Column(name))
        column.filled += 1
        column.repeated += len(values) > 1
        seen = self._values.setdefault(key, set())
        seen.add(hash(values[0]))
        column.distinct = len(seen)
        for value in values:
            if len(column.values) < _SAMPLE_VALUES and value[:_SAMPLE_LENGTH] not in column.values:
                column.values.append(value[:_SAMPLE_LENGTH])
