"""What every reader takes and gives."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import NamedTuple, Self

from importers.readers import limits
from importers.readers.fields.nesting import HREF, Nesting, Place, RawField, nested, steps_of
from importers.readers.fields.paths import fields_behind
from importers.readers.values import clean_value, field_key


@dataclass(frozen=True)
class ReadOptions:
    """A mapping's [file] table. Whatever is left empty is detected."""

    encoding: str = ""
    delimiter: str = ""
    sheet: str | tuple[str, ...] = ""
    record: str = ""
    columns: tuple[str, ...] = ()
    skip_rows: int = 0
    known_fields: tuple[str, ...] = ()
    # A harvester cannot mend the reply, so a value over the limit spoils only its own row.
    cuts_long_values: bool = False
    passthrough: bool = False
    # By format: the record of the project's published files, which detection keeps to.
    usual_records: tuple[tuple[str, str], ...] = ()
    # Those of the known fields by which a sheet of records is told from a workbook's other sheets.
    key_fields: tuple[str, ...] = ()
    title_fields: tuple[str, ...] = ()

    @property
    def sheets(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.sheet] if isinstance(self.sheet, str) else self.sheet))

    @cached_property
    def known_keys(self) -> frozenset[str]:
        return frozenset().union(*map(fields_behind, self.known_fields)) - {""}

    def count_known(self, names: Iterable[str]) -> int:
        """How many of the mapping's fields are among the names."""
        return len(self.known_keys.intersection(map(field_key, names))) if self.known_keys else 0

    @cached_property
    def known_headings(self) -> frozenset[str]:
        return headings_for(self.known_fields)

    def count_headings(self, cells: Iterable[str]) -> int:
        """The same for a table's row, where 名稱 may be the mapping's 捐贈者/名稱."""
        known = self.known_headings
        return len(known.intersection(field_key(cell[:200]) for cell in cells)) if known else 0


def headings_for(fields: Iterable[str]) -> frozenset[str]:
    """The keys of the headings under which a table may hold these fields."""
    behind = frozenset[str]().union(*map(fields_behind, fields))
    keys = {key.removesuffix(f"/{HREF}") for key in behind}
    return behind.union(keys, (key.rpartition("/")[2] for key in keys)) - {""}


class Row(NamedTuple):
    number: int
    cells: list[tuple[str, str]]
    # The released name of `problem`.
    fault: str = ""
    deleted: bool = False

    @property
    def problem(self) -> str:
        """Why the row is malformed, if it is."""
        return self.fault


def reading_text(file_format: str, choices: dict[str, str]) -> str:
    """How a file was read, in the words of the [file] table."""
    return ", ".join([file_format, *(f"{key} {value!r}" for key, value in sorted(choices.items()))])


class OtherSheet(NamedTuple):
    """A further sheet with data, in the workbook that a source came from."""

    name: str
    # Whether it looks like a sheet of the project's records, and whether it is to be read.
    has_records: bool
    is_chosen: bool
    open: "Callable[[], Source]"


@dataclass
class Source:
    """One open file, or sheet of a workbook. `fields` and `notes` are final once `rows` is read."""

    format: str
    tabular: bool
    choices: dict[str, str] = field(default_factory=dict)
    fields: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))
    # (outer, inner) for each field that is part of another's running text.
    inner_fields: dict[tuple[str, str], None] = field(default_factory=dict)
    other_sheets: list[OtherSheet] = field(default_factory=list)
    # The columns that a workbook hides, from 0, and their fields.
    hidden_columns: Collection[int] = ()
    hidden_fields: list[str] = field(default_factory=list)
    # Each heading that stands under several group headings, with its fuller names.
    shared_headings: dict[str, list[str]] = field(default_factory=dict)
    most_fields: int = field(default=limits.MAX_FIELDS, init=False)
    _seen: set[str] = field(default_factory=set, init=False, repr=False)

    @property
    def reading(self) -> str:
        return reading_text(self.format, self.choices)

    def guarded(self, guard: Callable[[], AbstractContextManager[None]]) -> Self:
        """Has all that is still to be read, here and in other sheets, read within `guard()`."""

        def rows(unguarded: Iterator[Row]) -> Iterator[Row]:
            with guard():
                yield from unguarded

        def opened(sheet: OtherSheet) -> Source:
            with guard():
                return sheet.open().guarded(guard)

        self.rows = rows(self.rows)
        self.other_sheets = [s._replace(open=partial(opened, s)) for s in self.other_sheets]
        return self

    def add_field(self, name: str) -> None:
        if name not in self._seen:
            self._seen.add(name)
            self.fields.append(name)
            limits.check_field_count(len(self.fields), self.most_fields)

    def add_note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def cells_from(
        self, number: int, raw: Iterable[RawField], *, cutting: bool = False
    ) -> list[tuple[str, str]]:
        """Cleans the values of a record that names its own fields, and lists those fields."""
        cells: list[tuple[str, str]] = []
        nesting = Nesting()
        given: dict[str, int] = {}
        kept: dict[str, int] = {}
        seen, listed = self._seen, self.fields
        for each in raw:
            name, text = each[0], each[1]
            if name not in seen:
                seen.add(name)
                listed.append(name)
                if len(listed) > self.most_fields:
                    limits.check_field_count(len(listed), self.most_fields)
            key, around = _key_and_usual_place(name)
            before = given[key] = given.get(key, -1) + 1
            place = each[2] if len(each) == 3 else (*around, before)
            value = clean_value(text if isinstance(text, str) else "".join(t for _, t in text))
            if not value:
                nesting.gaps += [(name, place)] if any(place) else []
                continue
            if len(value) > limits.MAX_VALUE_CHARACTERS:
                if not cutting:
                    raise limits.value_too_long(number, name)
                value, nesting.cut_field = value[: limits.MAX_VALUE_CHARACTERS], name
            elif not isinstance(text, str):
                nesting.running_text[len(cells)] = text
                self.inner_fields.update({(name, inner): None for inner, _ in text if inner})
                limits.check_field_count(len(self.inner_fields))
            usual = kept[key] = kept.get(key, -1) + 1
            if place[-1] != usual or sum(place) != usual:
                nesting.places[len(cells)] = place
            cells.append((name, value))
        return nested(cells, nesting)


@lru_cache(maxsize=8192)
def _key_and_usual_place(name: str) -> tuple[str, Place]:
    """The place is that of the steps around the field's own."""
    key = field_key(name)
    return key, (0,) * (len(steps_of(key)) - 1)
