"""What a dialect must say of itself. Everything else asks these classes."""

from bisect import insort
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any, BinaryIO, ClassVar, TypeVar, cast

from importers import standards
from importers.readers.nested.record_detection import note_outside
from importers.readers.nested.xml_events import Element, Event, RecordElement, events_of, local_name
from importers.readers.nested.xml_fields import Fields, plain_fields, raising
from importers.readers.refusals import DamagedRecord
from importers.readers.source import ReadOptions, Source

if TYPE_CHECKING:
    from importers.drafting.profile import Profile

Table = dict[str, Any]
# A row's values, by `field_key`.
Values = dict[str, list[str]]

LONGEST_NAME = 10
# How the fields of EAD and of DSpace's tables start. The other standards have a digest.
_OF_STANDARDS = ("unit/@key", "dc.", "dcterms.")

_declared: list["Dialect"] = []
_Kind = TypeVar("_Kind", bound="Dialect")


class Dialect:
    # Stored as the format of each file that it reads, so it never changes.
    name: ClassVar[str]
    # The lowest is asked first. A dialect that narrows another needs the lower rank.
    rank = 0
    # Fields that its draft reads even if the first files lack them, since they may come to limit
    # what is shown or allowed.
    foreseen: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            return
        if len(cls.name) > LONGEST_NAME or any(each.name == cls.name for each in _declared):
            raise TypeError(f"{cls.name!r} is taken, or longer than {LONGEST_NAME} characters")
        insort(_declared, cls(), key=lambda each: (each.rank, each.name))

    def describes(self, profile: "Profile") -> bool:
        """Whether `draft` is for these files. A table's dialect looks at the columns instead."""
        return profile.samples[0].format == self.name

    def draft(self, profile: "Profile") -> Table | None:
        """A mapping's tables but [project], or None to have them guessed from the headings.

        Drafting adds fallbacks for subject, publisher, format and rights, and lists the fields
        that are left over as [[unmapped]].
        """
        return None


class BinaryDialect(Dialect):
    """Has files of its own kind, and is asked before any other reader."""

    # A damaged or empty file with one of these is refused, not passed over.
    suffixes: ClassVar[tuple[str, ...]] = ()

    def recognises(self, head: bytes) -> bool:
        """`head` is the file's first 8 KB or more."""
        raise NotImplementedError

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        """Reads from the top, into a Source whose format is `name`. Bad content raises Refused."""
        raise NotImplementedError


class XmlDialect(Dialect):
    record: ClassVar[RecordElement]
    # Whether a reply around its records is read as an envelope, or only as a wrapper.
    fits_envelopes = True

    def is_marked_by(self, tag: str) -> bool:
        """`find_record` is asked only of a file that has such an element."""
        return local_name(tag) == self.record.name

    def find_record(self, root: Element) -> RecordElement | None:
        """None if this is another dialect. Of a long file, `root` holds only the start."""
        return None if self.record.first_in(root) is None else self.record

    def fields(self, record: Element) -> Fields:
        return plain_fields(record)

    def records(
        self, events: Iterable[Event], record: RecordElement, source: Source
    ) -> Iterator[Fields]:
        """Override this where records nest or inherit, and `release` what has been read."""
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
        """The records in what one item of an envelope holds."""
        for element in contents:
            if record := self.find_record(element):
                yield from self.records(events_of(element), record, source)
            else:
                yield plain_fields(element)


@dataclass(frozen=True, slots=True)
class OwnRecord:
    """What a record says of itself, in the terms of the [record] table."""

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
        """Only the key may come from `values`, which has the private fields too."""
        raise NotImplementedError

    def draft(self, profile: "Profile") -> Table:
        return {"file": {"passthrough": True}}


def declared(kind: type[_Kind]) -> list[_Kind]:
    """The dialects of one kind, in the order in which they are asked."""
    _import_modules()
    return list(_of_kind(cast(type, kind), tuple(_declared)))


def is_foreseen(name: str, fields: Collection[str]) -> bool:
    """Whether a mapping for a standard may name the field although files with `fields` lack it."""
    is_standard = any(each.endswith("@digest") or each.startswith(_OF_STANDARDS) for each in fields)
    return is_standard and any(name in dialect.foreseen for dialect in declared(Dialect))


@cache
def _of_kind(kind: type[Dialect], among: tuple[Dialect, ...]) -> list[Any]:
    return [dialect for dialect in among if isinstance(dialect, kind)]


@cache
def _import_modules() -> None:
    for module in iter_modules(standards.__path__):
        import_module(f"{standards.__name__}.{module.name}")
