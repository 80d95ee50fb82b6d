"""The base classes of dialects: file formats that `importers.standards` adds to the readers."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO, ClassVar, NamedTuple, TypeVar

from importers.readers.record_detection import note_outside
from importers.readers.source import DamagedRecord, ReadOptions, Source
from importers.readers.xml_events import Element, Event, RecordElement, events_of, local_name
from importers.readers.xml_fields import Fields, plain_fields, raising

# A row's values, by `field_key`.
Values = dict[str, list[str]]
_Kind = TypeVar("_Kind", bound="Dialect")

# In the order in which they are tried. `importers.standards` fills it when Django starts.
DIALECTS: list["Dialect"] = []


def declared(kind: type[_Kind]) -> list[_Kind]:
    """The dialects of one kind, in the order in which they are tried."""
    return [dialect for dialect in DIALECTS if isinstance(dialect, kind)]


class Dialect:
    # Stored as the format of each file that it reads: at most 10 characters, and never changed.
    name: ClassVar[str]


class BinaryDialect(Dialect):
    """Reads a kind of file by itself, and is tried before any other reader."""

    # A damaged or empty file with one of these is refused, not passed over.
    suffixes: ClassVar[tuple[str, ...]] = ()

    def recognises(self, head: bytes) -> bool:
        """Whether the file is in this dialect, judging by its first 8 KB or more."""
        raise NotImplementedError

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        """Opens the file as a Source whose format is `name`. Bad content raises Refused."""
        raise NotImplementedError


class XmlDialect(Dialect):
    record: ClassVar[RecordElement]
    # If any are given, the first record must have a child with one of these names.
    children: ClassVar[tuple[str, ...]] = ()
    # Whether an OAI-PMH or SRU reply around its records is read as one, or as a mere wrapper.
    fits_envelopes = True

    def find_record(self, root: Element) -> RecordElement | None:
        """The record element, or None for another dialect. `root` may be only a file's start."""
        if (first := self.record.first_in(root)) is None:
            return None
        is_known = not self.children or any(local_name(e.tag) in self.children for e in first)
        return self.record if is_known else None

    def fields(self, record: Element) -> Fields:
        """One record's nodes. Raise DamagedRecord to hold back only this record."""
        return plain_fields(record)

    def records(
        self, events: Iterable[Event], record: RecordElement, source: Source
    ) -> Iterator[Fields]:
        """Each record's nodes. Override it where records nest, and `release` what has been read."""
        outside: dict[str, None] = {}

        def pass_over(element: Element) -> None:
            if (element.text or "").strip():
                outside[local_name(element.tag)] = None

        for element in record.each_in(events, pass_over):
            try:
                fields = self.fields(element)
            except DamagedRecord as damage:
                fields = raising(damage)
            yield fields
        note_outside(source, outside)

    def enclosed_records(self, contents: list[Element], source: Source) -> Iterator[Fields]:
        """The records within one item of an OAI-PMH or SRU reply."""
        for element in contents:
            if record := self.find_record(element):
                yield from self.records(events_of(element), record, source)
            else:
                yield plain_fields(element)


class OwnRecord(NamedTuple):
    """A record's own key, link, pictures and theme, which passthrough takes as they are."""

    key: list[str]
    link: list[str]
    image: list[str]
    theme: list[str]


class PassthroughDialect(XmlDialect):
    """Its fields are named `element` or `element-label`, so its records need no rules."""

    # Where the key is looked for. Messages name the last.
    key_fields: ClassVar[tuple[str, ...]]
    # The first steps, as `field_key` gives them, of the fields that are not description.
    exchange_fields: ClassVar[tuple[str, ...]]

    def own_record(self, values: Values, public: Values) -> OwnRecord:
        """Picks these from a row. Only the key may come from `values`, which has private ones."""
        raise NotImplementedError
