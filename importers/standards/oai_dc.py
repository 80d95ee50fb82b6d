"""Simple Dublin Core, as OAI-PMH defines it."""

from collections.abc import Iterator
from itertools import chain

from catalog.content import is_web_url
from importers.drafting.profile import Profile, Table
from importers.readers.dialect import OwnRecord, PassthroughDialect, Values
from importers.readers.envelopes import OAI_IDENTIFIER
from importers.readers.source import Source
from importers.readers.xml_events import Element, RecordElement, local_name
from importers.readers.xml_fields import Fields, field_of, plain_fields
from importers.standards.dcmi_terms import is_timestamp
from importers.standards.drafts import Standard

_DUBLIN_CORE = "{http://purl.org/dc/elements/1.1/}"


class OaiDc(PassthroughDialect, Standard):
    name = "oai_dc"
    record = RecordElement("dc")
    key_fields = (OAI_IDENTIFIER, "identifier")
    exchange_fields = ("header",)

    def find_record(self, root: Element) -> RecordElement | None:
        first = self.record.first_in(root)
        if first is not None and any(str(child.tag).startswith(_DUBLIN_CORE) for child in first):
            return self.record
        return None

    def fields(self, record: Element) -> Fields:
        for element in record.iterchildren("*"):
            yield field_of(local_name(element.tag).lower(), element)

    def enclosed_records(self, contents: list[Element], source: Source) -> Iterator[Fields]:
        """Reads an item as one record whatever it holds, as unknown dialects come here too."""
        yield chain.from_iterable(
            self.fields(element) if local_name(element.tag) == "dc" else plain_fields(element)
            for element in contents
        )

    def draft(self, profile: Profile) -> Table:
        """Passthrough, but without the time of deposit that DSpace gives as one more date."""
        tables: Table = {"file": {"passthrough": True}}
        kinds = [
            {bool(is_timestamp(value)) for name, value in sample.cells if name == "date"}
            for sample in profile.samples
        ]
        if kinds.count({True, False}) * 5 > len(kinds):
            note = "只轉出不含時刻的日期；含時刻者是入庫時間。"
            date = {"element": "date", "field": "date"}
            tables["rule"] = [
                date | {"extract": "^[^:]+$", "note": note},
                date | {"label": "入庫日期", "extract": "^([0-9-]+)T", "fallback": True},
            ]
            tables["unmapped"] = [{"field": "date", "reason": "duplicate"}]
        return tables

    def own_record(self, values: Values, public: Values) -> OwnRecord:
        return OwnRecord(
            key=values.get(OAI_IDENTIFIER) or values.get("identifier", []),
            link=list(filter(is_web_url, public.get("identifier", []))),
            image=[],
            theme=[],
        )
