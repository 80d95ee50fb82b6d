"""The replies of protocols, which carry records of any XML dialect."""

from typing import ClassVar

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers.nested.xml_events import Element, RecordElement, local_name
from importers.readers.nested.xml_fields import Fields, field_of
from importers.readers.source import Source

OAI_IDENTIFIER = "header/identifier"


class Envelope:
    # The element around each record.
    item: ClassVar[RecordElement]
    # Reads a reply that no dialect recognises, such as an empty one, or one of deletions alone.
    default_dialect: ClassVar[str]

    def recognises(self, root: Element) -> bool:
        raise NotImplementedError

    def contents(self, item: Element) -> list[Element]:
        """The elements that are the dialect's to read."""
        raise NotImplementedError

    def fields(self, item: Element) -> Fields:
        """What the protocol says of the record. These go before its own fields."""
        return iter(())

    def is_deleted(self, item: Element) -> bool:
        return False

    def check(self, source: Source, element: Element) -> None:
        """Sees each element outside the items, and may add a note or raise Refused."""


class OaiPmh(Envelope):
    item = RecordElement("record")
    default_dialect = "oai_dc"

    def recognises(self, root: Element) -> bool:
        if local_name(root.tag) == "OAI-PMH":
            return True
        # Harvesters also save the records without the reply around them.
        first = self.item.first_in(root)
        return first is not None and all(
            first.find(f"{{*}}header/{{*}}{name}") is not None
            for name in ("identifier", "datestamp")
        )

    def contents(self, item: Element) -> list[Element]:
        return item.findall("{*}metadata/*")

    def fields(self, item: Element) -> Fields:
        for element in item.iterfind("{*}header/*"):
            yield field_of(f"header/{local_name(element.tag)}", element)

    def is_deleted(self, item: Element) -> bool:
        header = item.find("{*}header")
        return header is not None and header.get("status") == "deleted"

    def check(self, source: Source, element: Element) -> None:
        name, text = local_name(element.tag), (element.text or "").strip()
        if name == "error" and element.get("code") != "noRecordsMatch":
            raise Refused(
                _("The file is an OAI-PMH error reply: %(error)s")
                % {"error": f"{element.get('code', '')} {text}".strip()}
            )
        if name == "resumptionToken" and text:
            source.add_note(_("This OAI-PMH reply is one page of a longer list."))


ENVELOPES: list[Envelope] = [OaiPmh()]
