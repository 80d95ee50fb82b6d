"""What every reader takes and gives: its options, its source of rows, and its errors."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple, Self

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.rows import running_text
from importers.rows.evaluator import inner_cells
from importers.rows.nodes import HREF, Cells, Kind, Node, drop_blanks, name_below
from importers.rows.paths import fields_behind
from importers.rows.structures import may_hold_fields
from importers.rows.values import clean_value, field_key

# After this many rows, only the fields that have held a structure are looked into.
_ROWS_SEARCHED = 500


class DamagedRecord(Exception):
    """Raised while one record is read. It holds that row back, and the rest of the file goes on."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Puts the name of a file or sheet in front of any refusal or system error raised inside."""
    try:
        yield
    except (Refused, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise Refused(_("%(file)s: %(cause)s") % {"file": name, "cause": cause}) from error


def password_protected() -> Refused:
    return Refused(_("The file is protected by a password. Save a copy without one."))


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
    # The record level of the project's published files, by format. Detection prefers it.
    usual_records: tuple[tuple[str, str], ...] = ()
    # The known fields that tell a sheet of records from a workbook's other sheets.
    key_fields: tuple[str, ...] = ()
    title_fields: tuple[str, ...] = ()
    # Whether the mapping names media, so that a .txt may be a transcript.
    takes_media: bool = False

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
        """How many known fields a table's row names. 名稱 counts for the field 捐贈者/名稱."""
        known = self.known_headings
        return len(known.intersection(field_key(cell[:200]) for cell in cells)) if known else 0


def headings_for(fields: Iterable[str]) -> frozenset[str]:
    """The keys of the headings under which a table may hold these fields."""
    behind = frozenset[str]().union(*map(fields_behind, fields))
    keys = {key.removesuffix(f"/{HREF}") for key in behind}
    return behind.union(keys, (key.rpartition("/")[2] for key in keys)) - {""}


class Row(NamedTuple):
    number: int
    tree: Node
    # Why the row is malformed, if it is.
    problem: str = ""
    deleted: bool = False

    @property
    def cells(self) -> Cells:
        return self.tree.cells

    @property
    def stray(self) -> str:
        """What the row is, if it is no record: a comment, a total or repeated headings."""
        return self.tree.notes.get("not-a-record", "")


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
    # Where no mapping says which level of a nested file is the record: those that could be.
    levels: list[str] = field(default_factory=list)
    other_sheets: list[OtherSheet] = field(default_factory=list)
    # The columns that a workbook hides, from 0, and their fields.
    hidden_columns: Collection[int] = ()
    hidden_fields: list[str] = field(default_factory=list)
    # Each heading that stands under several group headings, with its fuller names.
    shared_headings: dict[str, list[str]] = field(default_factory=dict)
    most_fields: int = field(default=limits.MAX_FIELDS, init=False)
    _seen: set[str] = field(default_factory=set, init=False, repr=False)

    def guarded(self, guard: Callable[[], AbstractContextManager[None]]) -> Self:
        """Wraps all later reading, of this sheet and the others, in the context `guard()`."""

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

    def tree_from(self, number: int, nodes: Iterable[Node], *, cutting: bool = False) -> Node:
        """Makes a row of the nodes, cleans its values, and adds its fields to `fields`.

        With `cutting`, a value over the limit spoils its row, and not the file.
        """
        row, too_long = Node(children=list(nodes)), list[str]()
        if self._clean(row, "", too_long):
            drop_blanks(row)
        if too_long and not cutting:
            raise limits.value_too_long(number, too_long[0])
        row.children += [Node("long-value", name, kind=Kind.NOTE) for name in too_long[-1:]]
        return row

    def _clean(self, parent: Node, outer: str, too_long: list[str]) -> bool:
        """Cleans the fields within a node, and says whether any is blank."""
        has_blanks = False
        for node in parent.children:
            if node.kind is Kind.WORDS:
                continue
            name = name_below(outer, node.name) if outer else node.name
            if node.text is not None:
                if name not in self._seen:
                    self.add_field(name)
                node.text = text = clean_value(node.text) or None
                if text and len(text) > limits.MAX_VALUE_CHARACTERS:
                    node.text = text[: limits.MAX_VALUE_CHARACTERS]
                    too_long.append(name)
            if node.children:
                if node.text:
                    self.inner_fields |= dict.fromkeys(running_text.inner_fields(node, name))
                    limits.check_field_count(len(self.inner_fields))
                has_blanks |= self._clean(node, name, too_long)
            elif node.text is None:
                has_blanks = True
        return has_blanks


class FieldsWithinCells:
    """Finds the fields of the lists, objects and links that a file's cells hold."""

    def __init__(self) -> None:
        self.names: dict[str, None] = {}
        self._holders: set[str] = set()
        self._rows = 0

    def look_at(self, cells: Cells) -> Cells:
        """Gives the inner cells of one row, and notes their names."""
        self._rows += 1
        if self._rows <= _ROWS_SEARCHED:
            holding = [cell for cell in cells if may_hold_fields(cell[1])]
        elif self._holders:
            holding = [cell for cell in cells if cell[0] in self._holders]
        else:
            return []
        found = []
        for name, value in holding:
            for inner in inner_cells(name, value):
                self._holders.add(name)
                if inner[0] in self.names or len(self.names) < limits.MAX_FIELDS:
                    self.names[inner[0]] = None
                    found.append(inner)
        return found
