"""Reads files for a draft: which fields their rows have, and some of the rows themselves."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from msgspec import Struct

from catalog.errors import Refused
from catalog.files.media.kinds import is_media_name
from catalog.records.references import is_picture_name
from importers.drafting.columns import Column, Tally
from importers.drafting.numbering import Numbering, numberings_in
from importers.readers import ReadOptions, chosen_sheets, open_source, record_files
from importers.readers.named_fields import PLAIN_TREES, NamedFields, naming_learned_from
from importers.readers.opening import reading_in_words
from importers.rows.nodes import Cells, Node
from importers.rows.values import field_key

ROWS_READ = 50_000
_SAMPLE_ROWS = 30
_TRIAL_ROWS = 100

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


class Level(Struct):
    """A level of nested files that could be the record, with what it would give."""

    record: str
    titles: list[str]


class Profile(Struct):
    rows: int
    different_rows: int
    columns: list[Column]
    # The first rows.
    samples: list[Sample]
    # Different rows from all over the files, for a draft to try itself on.
    trial_rows: list[Sample] = []
    # By file name: its format and how it was read.
    readings: dict[str, str] = {}
    notes: list[str] = []
    # (outer, inner) for each field that is part of another's running text.
    inner_fields: list[tuple[str, str]] = []
    # The same for each field of a list, an object or a link within a cell.
    cell_fields: list[tuple[str, str]] = []
    # (plain name, fuller name) for each column under a group heading.
    grouped_fields: list[tuple[str, str]] = []
    # The same for each field that a value names. See `named_fields.py`.
    named_fields: list[tuple[str, str]] = []
    # The level that was taken for the record, if it was the same in every file.
    record: str = ""
    # The other levels that the readers saw.
    other_levels: list[str] = []
    # Whether a trial chose another level than the readers would.
    is_level_overruled: bool = False
    # A level that would be the better record, but that a flag on the level around it governs.
    barred_level: str = ""
    # If a trial left the level in doubt: the one that was taken, and its rivals.
    doubtful_levels: list[Level] = []
    # The paths of the pictures that came with the files.
    pictures: list[str] = []
    # And those of sound, film and documents.
    media: list[str] = []
    # The ways in which numbers may tie parts to wholes, and how many trial rows bear each out.
    numberings: list[tuple[Numbering, int]] = []

    @property
    def is_partial(self) -> bool:
        return self.rows >= ROWS_READ

    def mark_hidden(self, names: Iterable[str]) -> None:
        keys = set(map(field_key, names))
        for column in self.columns:
            column.is_hidden = field_key(column.name).removesuffix("/@href") in keys


def profile_of_folder(folder: Path, options: ReadOptions, most_rows: int = ROWS_READ) -> Profile:
    profile, levels = _read(folder, options, most_rows)
    if len(levels) > 1 and not options.known_fields:
        # One record with many makers looks like a list of makers. The usual fields tell them apart,
        # as a mapping's will.
        usual = max(levels.values(), key=len)
        known = tuple(dict.fromkeys(name for fields in usual for name in fields))
        others = profile.other_levels
        profile, levels = _read(folder, replace(options, known_fields=known), most_rows)
        profile.other_levels = others
    profile.record = next(iter(levels)) if len(levels) == 1 else ""
    paths = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))
    profile.pictures = list(islice(filter(is_picture_name, paths), ROWS_READ))
    profile.media = list(islice(filter(is_media_name, paths), ROWS_READ))
    return profile


def _read(
    folder: Path, options: ReadOptions, most_rows: int
) -> tuple[Profile, dict[str, list[list[str]]]]:
    """The files' profile, and each file's fields by the level that was taken for its record."""
    fields: list[str] = []
    readings: dict[str, str] = {}
    notes: list[str] = []
    hidden: list[str] = []
    levels: dict[str, list[list[str]]] = {}
    others: dict[str, None] = {}
    faults: list[str] = []

    def rows() -> Iterator[Sample]:
        for path in record_files(folder, options):
            file = path.relative_to(folder).as_posix()
            with open_source(path, file, options) as opened:
                for name, source in chosen_sheets(file, opened):
                    readings[name] = reading_in_words(source.format, source.choices)
                    levels.setdefault(source.choices.get("record", ""), []).append(source.fields)
                    others.update(dict.fromkeys(source.levels))
                    fields.extend(source.fields)
                    hidden.extend(source.hidden_fields)
                    for row in source.rows:
                        if row.problem:
                            faults[:] = faults or [f"{name}: {row.problem}"]
                        elif not row.deleted:
                            yield Sample(name, source.format, row.number, row.tree)
                    fields.extend(source.fields)
                    notes.extend(source.notes)

    profile = profile_of_rows(rows(), fields, most_rows)
    if not any(column.filled for column in profile.columns):
        raise Refused(" ".join([_("The files hold no records."), *faults]))
    profile.mark_hidden(hidden)
    profile.readings, profile.notes = readings, list(dict.fromkeys(notes))
    profile.other_levels = list(others)
    return profile, levels


def profile_of_rows(
    rows: Iterable[Sample], fields: list[str], most_rows: int = ROWS_READ
) -> Profile:
    """`fields` orders the columns, empty ones included. It may grow as the rows are read."""
    records = islice((row for row in rows if "not-a-record" not in row.tree.notes), most_rows)
    samples = list(islice(records, _SAMPLE_ROWS))
    named = NamedFields(naming_learned_from([e.tree for e in samples if e.format in PLAIN_TREES]))
    tally, count = Tally(named), 0
    trial_rows, stride = list[Sample](), 1
    for row in chain(samples, records):
        count += 1
        if tally.add(row.tree) and (len(tally.rows) - 1) % stride == 0:
            trial_rows.append(row)
            if len(trial_rows) == _TRIAL_ROWS * 2:
                trial_rows, stride = trial_rows[::2], stride * 2
    names = list(dict.fromkeys([*fields, *(name for row in samples for name, _value in row.cells)]))
    cell_fields = []
    for inner in reversed(tally.within_cells.names):
        outer = next((name for name in names if inner.startswith(f"{name}/")), names[-1])
        names.insert(names.index(outer) + 1, inner)
        cell_fields.append((outer, inner))
    for plain, fuller in reversed([*tally.grouped_fields, *named.found]):
        if plain in names and fuller not in names:
            names.insert(names.index(plain) + 1, fuller)
    columns = {field_key(name): Column(name) for name in names} | tally.columns()
    return Profile(
        count,
        len(tally.rows),
        list(columns.values()),
        samples,
        trial_rows,
        inner_fields=list(tally.inner_fields),
        cell_fields=cell_fields,
        grouped_fields=list(tally.grouped_fields),
        named_fields=list(named.found),
        numberings=numberings_in((row.cells for row in trial_rows), columns),
    )
