"""What every reader takes and gives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from importers.readers import limits
from importers.readers.values import clean_value, field_key


@dataclass(frozen=True)
class ReadOptions:
    """A mapping's [file] table. Whatever is left empty is detected."""

    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""
    record: str = ""
    columns: tuple[str, ...] = ()
    skip_rows: int = 0
    known_fields: tuple[str, ...] = ()
    # A harvester cannot mend the reply, so a value over the limit spoils only its own row.
    cuts_long_values: bool = False

    @cached_property
    def known_keys(self) -> frozenset[str]:
        return frozenset(map(field_key, self.known_fields)) - {""}

    def count_known(self, names: Iterable[str]) -> int:
        """How many of the mapping's fields are among the names."""
        return len(self.known_keys.intersection(map(field_key, names))) if self.known_keys else 0


# XML text with elements inside it: each stretch, after the inner field that it belongs to, if any.
Stretches = list[tuple[str, str]]
# By a cell's place in its row.
RunningText = dict[int, Stretches]


class NestedCells(list[tuple[str, str]]):
    """A row's (field, value) pairs, with what the pairs alone cannot say."""

    def __init__(
        self, cells: Iterable[tuple[str, str]], running_text: RunningText, cut_field: str = ""
    ) -> None:
        super().__init__(cells)
        self.running_text = running_text
        # A field whose value was over the limit, and has been cut.
        self.cut_field = cut_field


def running_text_of(cells: Iterable[tuple[str, str]]) -> RunningText:
    return cells.running_text if isinstance(cells, NestedCells) else {}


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


@dataclass
class Source:
    """One open file. `fields` and `notes` are final once `rows` has been read to its end."""

    format: str
    tabular: bool
    choices: dict[str, str] = field(default_factory=dict)
    fields: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))
    # (outer, inner) for each field that is part of another's running text.
    inner_fields: dict[tuple[str, str], None] = field(default_factory=dict)
    _seen: set[str] = field(default_factory=set, init=False, repr=False)

    @property
    def reading(self) -> str:
        return reading_text(self.format, self.choices)

    def add_field(self, name: str) -> None:
        if name not in self._seen:
            self._seen.add(name)
            self.fields.append(name)
            limits.check_field_count(len(self.fields))

    def add_note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def cells_from(
        self, number: int, raw: Iterable[tuple[str, str | Stretches]], *, cutting: bool = False
    ) -> list[tuple[str, str]]:
        """Cleans the values of a record that names its own fields, and lists those fields."""
        cells: list[tuple[str, str]] = []
        running_text: RunningText = {}
        cut_field = ""
        for name, text in raw:
            self.add_field(name)
            value = clean_value(text if isinstance(text, str) else "".join(t for _, t in text))
            if len(value) > limits.MAX_VALUE_CHARACTERS:
                if not cutting:
                    raise limits.value_too_long(number, name)
                value, cut_field = value[: limits.MAX_VALUE_CHARACTERS], name
            elif value and not isinstance(text, str):
                running_text[len(cells)] = text
                self.inner_fields.update({(name, inner): None for inner, _ in text if inner})
                limits.check_field_count(len(self.inner_fields))
            if value:
                cells.append((name, value))
        return NestedCells(cells, running_text, cut_field) if running_text or cut_field else cells
