"""The three ways in which MARC records are written. They give the same fields and draft."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import BinaryIO, TypeVar

from django.utils.translation import gettext as _

from importers.readers import limits
from importers.readers.decoding import CHUNK, text_of
from importers.readers.dialect import BinaryDialect, XmlDialect
from importers.readers.source import DamagedRecord, ReadOptions, Row, Source
from importers.readers.xml_events import Element, Event, RecordElement, local_name
from importers.readers.xml_fields import Fields
from importers.rows.nodes import Node
from importers.standards.marc import iso2709, mnemonic
from importers.standards.marc.draft import Marc
from importers.standards.marc.record import LEADER, Field, source_fields

_Raw = TypeVar("_Raw")


class Iso2709(BinaryDialect, Marc):
    name = "marc"
    suffixes = ("mrc", "marc")

    def recognises(self, head: bytes) -> bool:
        return iso2709.opens_with_records(head)

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        codec = iso2709.usual_codec(file, options.encoding)
        parse = partial(iso2709.fields_of, usual=codec)
        message = _("The record at byte %(offset)s is damaged. %(cause)s")
        return _source(self.name, codec, iso2709.records_in(file), parse, message)


class Mnemonic(BinaryDialect, Marc):
    name = "marc-text"
    suffixes = ("mrk", "mrk8")

    def recognises(self, head: bytes) -> bool:
        return mnemonic.opens_with_records(head)

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        text = text_of(file, file.read(CHUNK), options)
        records = mnemonic.records_in(text.lines())
        message = _("The record at line %(line)s is damaged. %(cause)s")
        return _source(self.name, text.codec, records, mnemonic.fields_of, message)


def _source(
    name: str,
    codec: str,
    records: Iterable[tuple[int, _Raw]],
    parse: Callable[[_Raw], list[Field]],
    if_damaged: str,
) -> Source:
    """Opens records that each come with their place in the file: an offset or a line."""

    def rows() -> Iterator[Row]:
        for number, (place, record) in enumerate(records, 1):
            try:
                yield Row(number, source.tree_from(number, source_fields(parse(record))))
            except DamagedRecord as damage:
                facts = {"offset": f"{place:,}", "line": place, "cause": damage}
                yield Row(number, Node(), if_damaged % facts)

    source = Source(name, False, {"encoding": codec}, rows=rows())
    source.most_fields = limits.MAX_MARC_FIELDS
    return source


class MarcXml(XmlDialect, Marc):
    """MARCXML and MarcXchange. Libraries put them in namespaces of their own, or in none."""

    name = "marcxml"
    record = RecordElement("record")

    def find_record(self, root: Element) -> RecordElement | None:
        for field in root.iter("{*}controlfield", "{*}datafield"):
            if field.get("tag") and (record := field.getparent()) is not None:
                namespace, _brace, name = str(record.tag).lstrip("{").rpartition("}")
                return RecordElement(name, namespace)
        return None

    def records(
        self, events: Iterable[Event], record: RecordElement, source: Source
    ) -> Iterator[Fields]:
        source.most_fields = limits.MAX_MARC_FIELDS
        return super().records(events, record, source)

    def fields(self, record: Element) -> Fields:
        elements = record.iter("{*}leader", "{*}controlfield", "{*}datafield")
        return source_fields(list(map(_field, elements)))


def _field(element: Element) -> Field:
    tag = LEADER if local_name(element.tag) == LEADER else element.get("tag", "").strip()
    subfields = [
        (each.get("code", ""), "".join(map(str, each.itertext())))
        for each in element.iterchildren("{*}subfield")
    ]
    if not tag or any(text.strip() and len(code) != 1 for code, text in subfields):
        message = _("The field at line %(line)s lacks its tag, or a subfield's code.")
        raise DamagedRecord(message % {"line": element.sourceline})
    indicators = (element.get("ind1") or " ")[0] + (element.get("ind2") or " ")[0]
    return Field(tag, element.text or "", indicators, subfields)
