"""Qualified Dublin Core: `dcterms` elements, in a container of any name."""

from collections.abc import Collection, Iterator

from lxml import etree

from catalog.content import is_web_url
from importers.drafting.profile import Profile, Table
from importers.readers.source import Source
from importers.readers.xml_events import Element, RecordElement, local_name
from importers.readers.xml_fields import Fields, plain_fields
from importers.rows.gathered import DIGEST, KEY
from importers.rows.nodes import Node
from importers.standards.drafts import Standard, StandardDraft
from importers.standards.dublin_core import HOUSEKEEPING, TERMS, OaiDc, own_dates
from importers.standards.elements import (
    GatheringDialect,
    attribute,
    digest,
    is_picture,
    key_from,
    text_of,
)
from importers.standards.terms import THEMES, kind_of

_TERMS = "{http://purl.org/dc/terms/}"
_DUBLIN_CORE = (_TERMS, "{http://purl.org/dc/elements/1.1/}")
# Elements whose values repositories string together with semicolons.
_LISTS = ("creator", "contributor", "subject", "type", "language", "coverage")
_PICTURES = ("identifier", "hasformat", "thumbnail", "preview", "object", "isshownby")


class QualifiedDc(GatheringDialect, Standard):
    name = "qdc"
    record = RecordElement("qualifieddc")
    foreseen = ("rights", "accessRights")
    names = frozenset({"@link", "@kind", "@theme", "@picture"})

    def recognises(self, keys: Collection[str]) -> bool:
        return "title" in keys

    def find_record(self, root: Element) -> RecordElement | None:
        first = self.record.first_in(root)
        if first is None:
            holders = dict.fromkeys(each.getparent() for each in root.iter(f"{_TERMS}*"))
            first = next((each for each in holders if each is not None and _is_record(each)), None)
        if first is None:
            return None
        name = etree.QName(first)
        return RecordElement(name.localname, name.namespace or "", 1 if first is root else 2)

    def fields(self, record: Element) -> Fields:
        own = OaiDc().fields(record) if local_name(record.tag) == "dc" else plain_fields(record)
        return [*own, *_gathered(list(record), attribute(record, "about"))]

    def enclosed_records(self, contents: list[Element], source: Source) -> Iterator[Fields]:
        """Also reads an item whose record has no `dcterms` element, or no container."""
        if len(contents) == 1 and (not _is_record(contents[0]) and self.find_record(contents[0])):
            yield from super().enclosed_records(contents, source)
        elif len(contents) == 1 and len(contents[0]):
            yield self.fields(contents[0])
        elif contents:
            (fields,) = OaiDc().enclosed_records(contents, source)
            yield [*fields, *_gathered(contents, "")]

    def draft(self, profile: Profile) -> Table | None:
        draft = StandardDraft(profile, self.foreseen)
        names = {each.name.lower(): each.name for each in profile.columns if each.filled}
        names = {each.lower(): each for each in self.foreseen} | names
        terms = {names[term]: TERMS[term] for term in TERMS if term in names}
        dates = own_dates(draft, [name for name in terms if terms[name][0] == "date"])
        draft.rule("type", "型式", "@kind")
        for name, (element, label) in terms.items():
            if element != "date" or name in dates:
                is_list = element in _LISTS and any(";" in each for each in draft.values(name))
                draft.rule(element, label, name, split=[";"] if is_list else [])
        for term, (element, label) in TERMS.items():
            if element in ("rights", "relation", "source"):
                draft.rule(element, label, f"{names.get(term, term)}/@resource")
        draft.take_key()
        draft.take("link", "@link")
        draft.take("image", "@picture")
        draft.record["theme"] = {"field": "@theme", "values": THEMES}
        draft.leave_out("internal", HOUSEKEEPING)
        return draft.tables()


def _is_record(element: Element) -> bool:
    """Whether the element mostly holds Dublin Core, and does not just borrow a term or two."""
    own = [each for each in element if str(each.tag).startswith(_DUBLIN_CORE)]
    return len(own) * 2 > len(element) and any(local_name(each.tag) == "title" for each in own)


def _gathered(elements: list[Element], about: str) -> Fields:
    """The record's key, digest, link, kind, theme and pictures."""
    values: dict[str, list[str]] = {}
    for each in elements:
        if text := text_of(each) or attribute(each, "resource"):
            values.setdefault(local_name(each.tag).lower(), []).append(text)

    def of(*terms: str) -> list[str]:
        return [text for term in terms for text in values.get(term, ())]

    addresses = filter(is_web_url, [*of("isshownat", "identifier"), about])
    link = next((each for each in addresses if not is_picture(each)), "")
    kind = kind_of(of("type", "medium", "format"))
    description = of("title", "creator", "date", "created")
    yield Node(KEY, key_from([about, link, *of("identifier")], description))
    yield Node(DIGEST, digest(of(*values)))
    yield from (Node("@link", link), Node("@kind", kind.dcmi_type), Node("@theme", kind.theme))
    for address in dict.fromkeys(of(*_PICTURES)):
        if is_web_url(address) and is_picture(address):
            yield Node("@picture", address)
