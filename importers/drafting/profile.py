"""Which fields some rows have, how full each is, and what it holds."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from django.utils.translation import gettext as _
from msgspec import Struct

from catalog.errors import Refused
from importers.readers import ReadOptions, field_key, open_source, record_files
from importers.readers.fields.discovery import InnerFields
from importers.readers.fields.nesting import Nesting, nested, nesting_of

ROWS_READ = 50_000
_SAMPLE_ROWS = 30
_SAMPLE_VALUES = 200
_SAMPLE_LENGTH = 300
_LEADING_COLUMNS = 6


class Sample(Struct):
    file: str
    format: str
    number: int
    cells: list[tuple[str, str]]
    # A field of its own, so that it is cached with the cells.
    nesting: Nesting | None = None

    def __post_init__(self) -> None:
        self.nesting = self.nesting or nesting_of(self.cells) or None
        self.cells = nested(self.cells, self.nesting)


class Column(Struct):
    name: str
    # These count each different row once.
    filled: int = 0
    distinct: int = 0
    values: list[str] = []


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

    @property
    def is_partial(self) -> bool:
        return self.rows >= ROWS_READ


def profile_of_folder(folder: Path, options: ReadOptions) -> Profile:
    fields: list[str] = []
    readings: dict[str, str] = {}
    notes: list[str] = []

    def rows() -> Iterator[Sample]:
        for path in record_files(folder):
            name = path.relative_to(folder).as_posix()
            with open_source(path, name, options) as source:
                readings[name] = source.reading
                fields.extend(source.fields)
                sound = (row for row in source.rows if not row.deleted and not row.problem)
                yield from (Sample(name, source.format, row.number, row.cells) for row in sound)
                fields.extend(source.fields)
                notes.extend(source.notes)

    profile = profile_of_rows(rows(), fields)
    if not profile.rows:
        raise Refused(_("The files hold no records."))
    profile.readings, profile.notes = readings, list(dict.fromkeys(notes))
    return profile


def profile_of_rows(rows: Iterable[Sample], fields: list[str]) -> Profile:
    """`fields` gives the order, and names the empty ones. It may grow as the rows are read."""
    columns: dict[str, Column] = {}
    hashes: dict[str, set[int]] = {}
    seen: set[int] = set()
    starts: list[set[int]] = [set() for _count in range(_LEADING_COLUMNS)]
    inner_fields: dict[tuple[str, str], None] = {}
    grouped_fields: dict[tuple[str, str], None] = {}
    samples, count, within_cells = [], 0, InnerFields()
    for count, row in enumerate(islice(rows, ROWS_READ), 1):
        if count <= _SAMPLE_ROWS:
            samples.append(row)
        nesting = nesting_of(row.cells)
        for place, stretches in nesting.running_text.items():
            inner_fields.update(
                {(row.cells[place][0], each): None for each, _text in stretches if each}
            )
        if (whole := hash(tuple(row.cells))) in seen:
            continue
        seen.add(whole)
        for width, found in enumerate(starts, 1):
            found.add(hash(tuple(row.cells[:width])))
        grouped = [(name, row.cells[at][1]) for at, (name, _place) in nesting.grouped.items()]
        for at, (name, _place) in nesting.grouped.items():
            grouped_fields[row.cells[at][0], name] = None
        cells = [*row.cells, *grouped, *within_cells.look_at(row.cells)]
        for name, value in dict(reversed(cells)).items():
            column = columns.setdefault(key := field_key(name), Column(name))
            column.filled += 1
            if hash(value) not in hashes.setdefault(key, set()):
                hashes[key].add(hash(value))
                column.distinct += 1
                if len(column.values) < _SAMPLE_VALUES:
                    column.values.append(value[:_SAMPLE_LENGTH])
    names = [*fields, *(name for row in samples for name, _value in row.cells)]
    cell_fields = []
    for inner in reversed(within_cells.names):
        outer = next((name for name in names if inner.startswith(f"{name}/")), names[-1])
        names.insert(names.index(outer) + 1, inner)
        cell_fields.append((outer, inner))
    ordered = {field_key(name): Column(name) for name in names} | columns
    leading = next((n for n, found in enumerate(starts, 1) if len(found) == len(seen)), 0)
    profile = Profile(count, len(seen), list(ordered.values()), samples, leading)
    profile.inner_fields, profile.cell_fields = list(inner_fields), cell_fields
    profile.grouped_fields = list(grouped_fields)
    return profile
