"""The three ways in which MARC records are written. They give the same fields and draft."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, BinaryIO

from django.utils.translation import gettext as _

from importers.readers import limits
from importers.readers.dialect import BinaryDialect, Table, XmlDialect
from importers.readers.nested.xml_events import Element, Event, RecordElement, local_name
from importers.readers.nested.xml_fields import Fields
from importers.readers.refusals import DamagedRecord
from importers.readers.source import ReadOptions, Row, Source
from importers.readers.text.decoding import CHUNK, Text, text_of
from importers.rows.nodes import Node
from importers.standards.marc import iso2709, mnemonic
from importers.standards.marc.charsets import Charsets
from importers.standards.marc.crosswalks import FORESEEN
from importers.standards.marc.draft import draft_for
from importers.standards.marc.record import LEADER, Field, source_fields

if TYPE_CHECKING:
    from importers.drafting.profile import Profile


class Iso2709(BinaryDialect):
    name = "marc"
    suffixes = ("mrc", "marc")
    foreseen = FORESEEN

    def recognises(self, head: bytes) -> bool:
        return iso2709.opens_with_records(head)

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        charsets = Charsets(file, options)
        source = Source(self.name, False, {"encoding": charsets.usual})
        source.most_fields = limits.MAX_MARC_FIELDS
        source.rows = self._rows(file, charsets, source)
        return source

    def _rows(self, file: BinaryIO, charsets: Charsets, source: Source) -> Iterator[Row]:
        for number, (offset, data) in enumerate(iso2709.records_in(file), 1):
            try:
                fields = iso2709.fields_of(data, charsets.codec_of(data))
            except DamagedRecord as damage:
                message = _("The record at byte %(offset)s is damaged. %(cause)s")
                yield Row(number, Node(), message % {"offset": f"{offset:,}", "cause": damage})
            else:
                yield Row(number, source.tree_from(number, source_fields(fields)))

    def draft(self, profile: "Profile") -> Table:
        return draft_for(profile)


class Mnemonic(BinaryDialect):
    name = "marc-text"
    suffixes = ("mrk", "mrk8")

    def recognises(self, head: bytes) -> bool:
        return mnemonic.opens_with_records(head)

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        text = text_of(file, file.read(CHUNK), options)
        source = Source(self.name, False, {"encoding": text.codec})
        source.most_fields = limits.MAX_MARC_FIELDS
        source.rows = self._rows(text, source)
        return source

    def _rows(self, text: Text, source: Source) -> Iterator[Row]:
        for number, (line, lines) in enumerate(mnemonic.records_in(text.lines()), 1):
            try:
                fields = mnemonic.fields_of(lines)
            except DamagedRecord as damage:
                message = _("The record at line %(line)s is damaged. %(cause)s")
                yield Row(number, Node(), message % {"line": line, "cause": damage})
            else:
                yield Row(number, source.tree_from(number, source_fields(fields)))

    def draft(self, profile: "Profile") -> Table:
        return draft_for(profile)


class MarcXml(XmlDialect):
    """MARCXML and MarcXchange. Libraries put them in namespaces of their own, or in none."""

    name = "marcxml"
    record = RecordElement("record")
    # Another standard's record may carry a MARC record within it.
    rank = 1

    def is_marked_by(self, tag: str) -> bool:
        return local_name(tag) in ("controlfield", "datafield")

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
        yield from source_fields(list(map(_field, elements)))

    def draft(self, profile: "Profile") -> Table:
        return draft_for(profile)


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
