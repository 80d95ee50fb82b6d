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


class Row(NamedTuple):
    number: int
    cells: list[tuple[str, str]]
    fault: str = ""
    deleted: bool = False
    # A field whose value was over the limit, and has been cut.
    cut_field: str = ""
    running_text: RunningText | None = None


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

    def cells_from(self, number: int, raw: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
        return self.row_from(number, raw).cells

    def row_from(
        self, number: int, raw: Iterable[tuple[str, str | Stretches]], *, cutting: bool = False
    ) -> Row:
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
        return Row(number, cells, cut_field=cut_field, running_text=running_text or None)
