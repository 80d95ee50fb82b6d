"""OAI-PMH and SRU replies: envelopes that carry records of any XML dialect."""

from contextlib import suppress

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers.source import DamagedRecord, Source
from importers.readers.xml_events import Element, RecordElement, local_name, xml_events
from importers.readers.xml_fields import Fields, field_of

OAI_IDENTIFIER = "header/identifier"


class Envelope:
    # The element around each record.
    item = RecordElement("record")
    # Whether a reply with records in no known dialect is still an envelope, or else plain XML.
    carries_unknown_dialects = True

    def recognises(self, root: Element) -> bool:
        raise NotImplementedError

    def require_answer(self, root: Element) -> None:
        """Raises Refused if the start of the reply shows that the request failed."""

    def contents(self, item: Element) -> list[Element]:
        """The elements that hold the item's record. May raise DamagedRecord."""
        raise NotImplementedError

    def readable_contents(self, item: Element) -> list[Element]:
        with suppress(DamagedRecord):
            return self.contents(item)
        return []

    def first_contents(self, root: Element) -> list[Element]:
        """The contents of the first item that has any."""
        items = root.iter(f"{{*}}{self.item.name}")
        return next(filter(None, map(self.readable_contents, items)), [])

    def fields(self, item: Element) -> Fields:
        """The item's header, which goes before the record's own fields."""
        return ()

    def is_deleted(self, item: Element) -> bool:
        return False

    def check(self, source: Source, element: Element) -> None:
        """Sees each element outside the items, and may add a note or raise Refused."""


class OaiPmh(Envelope):
    def recognises(self, root: Element) -> bool:
        if local_name(root.tag) == "OAI-PMH":
            return True
        # Harvesters also save the records without the reply around them.
        first = self.item.first_in(root)
        headers = () if first is None else first.iterchildren("{*}header")
        return {"identifier", "datestamp"} <= {local_name(e.tag) for each in headers for e in each}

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


class Sru(Envelope):
    """A reply to searchRetrieve, in any version. It says nothing that identifies a record."""

    carries_unknown_dialects = False

    def recognises(self, root: Element) -> bool:
        # SOAP puts its own elements around the reply.
        return RecordElement("searchRetrieveResponse").first_in(root) is not None

    def require_answer(self, root: Element) -> None:
        diagnostic = root.find(".//{*}diagnostic")
        if diagnostic is not None and self.item.first_in(root) is None:
            message = _("The file is an SRU error reply: %(error)s")
            raise Refused(message % {"error": _diagnosis(diagnostic)})

    def contents(self, item: Element) -> list[Element]:
        found = item.findall("{*}recordData/*") or _unpacked(item.findtext("{*}recordData", ""))
        if found and local_name(found[0].tag) in ("diagnostic", "diagnostics"):
            message = _("The SRU server sent an error in place of this record: %(error)s")
            raise DamagedRecord(message % {"error": _diagnosis(found[0])})
        return found

    def check(self, source: Source, element: Element) -> None:
        name, parent = local_name(element.tag), element.getparent()
        text = (element.text or "").strip()
        if name == "nextRecordPosition" and text.strip("0"):
            source.add_note(_("This SRU reply is one page of a longer list."))
        elif text and parent is not None and local_name(parent.tag) == "diagnostic":
            # Each part is freed once it has been seen, so each gets a note of its own.
            source.add_note(_("The SRU server reports: %(error)s") % {"error": text})


def _unpacked(text: str) -> list[Element]:
    """Parses a record that was packed as an escaped string."""
    if not text.strip():
        return []
    try:
        (_start, root), *_rest = xml_events([text])
    except Refused as cause:
        message = _("The record that is packed as a string cannot be read. %(cause)s")
        raise DamagedRecord(message % {"cause": cause}) from None
    return [root]


def _diagnosis(diagnostic: Element) -> str:
    return " ".join(" ".join(map(str, diagnostic.itertext())).split())


ENVELOPES: list[Envelope] = [OaiPmh(), Sru()]
