"""DSpace's fields, such as `dc.contributor.author`: in its CSV, and in `dim` records."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from catalog.content import is_web_url
from importers.readers.dialect import Dialect, Table, XmlDialect
from importers.readers.nested.xml_events import Element, RecordElement
from importers.readers.nested.xml_fields import Fields
from importers.rows.gathered import DIGEST, KEY
from importers.rows.nodes import Node
from importers.standards.dcmi_terms import HOUSEKEEPING, TERMS, own_dates
from importers.standards.resource_kinds import UNKNOWN, Kind, kind_of
from importers.standards.standard_draft import StandardDraft
from importers.standards.worked_out import (
    attribute,
    digest,
    is_picture,
    key_from,
)

if TYPE_CHECKING:
    from importers.drafting.profile import Profile

PICTURE = "contents/picture"
_ACTION, _WITHDRAWN = "action", "@withdrawn"
_RIGHTS = ("dc.rights", "dc.rights.accessRights")

_FIELD = re.compile(r"(?:dc|dcterms)\.(\w+)(?:\.(\w+))?(?:\[[^\]]*\])?")
_in_a_schema = re.compile(r"[A-Za-z]+\.[A-Za-z]").match
_ADDRESS = "dc.identifier.uri"
# Where the tools that make an archive from a CSV look for its files.
_FILE_COLUMNS = ("filename", "dspace.files")
# Beside DCMI's refinements. A site's own qualifier may well be an office note or an address.
_PLAIN_QUALIFIERS = {
    "contributor": "other",
    "description": "uri",
    "identifier": "uri other ismn sici",
    "language": "iso rfc3066",
    "relation": "uri isbasedon journal",
    "source": "uri",
    "subject": "other lcsh mesh keyword keywords",
    "type": "genre dcmi",
}
_SPECIAL = {
    **{
        (term, each): TERMS[term]
        for term, some in _PLAIN_QUALIFIERS.items()
        for each in some.split()
    },
    **{("title", each): TERMS["alternative"] for each in ("translated", "subtitle", "other")},
    ("contributor", "author"): ("creator", ""),
    ("date", "copyright"): ("date", "版權日期"),
    ("rights", "uri"): ("rights", "授權條款"),
    ("rights", "holder"): ("rights", "權利人"),
}
# In a CSV, values are apart by ||, and one from an authority file ends in ::its key::a confidence.
_EACH_VALUE = r"(?s)(.*?)(?:::[^|]*::-?[0-9]+)?(?:\|\||$)"
_WITHDRAWAL = re.compile(r"\s*Item (withdrawn|reinstated) by")


class DspaceCsv(Dialect):
    name = "dspace-csv"
    foreseen = (_ACTION, *_RIGHTS)

    def describes(self, profile: "Profile") -> bool:
        names = [each.name for each in profile.columns]
        is_dotted = sum(map(bool, map(_in_a_schema, names))) * 2 >= len(names)
        return KEY not in names and is_dotted and ("title", "") in map(_element_and_label, names)

    def draft(self, profile: "Profile") -> Table | None:
        return dspace_draft(profile, is_table=True)


class Dim(XmlDialect):
    name = "dim"
    record = RecordElement("dim", "http://www.dspace.org/xmlns/dspace/dim")

    def fields(self, record: Element) -> Fields:
        values = [named_value(each, attribute(each, "mdschema")) for each in record]
        return with_key(values, "", is_withdrawn=attribute(record, "withdrawn") in ("y", "true"))

    def draft(self, profile: "Profile") -> Table | None:
        return dspace_draft(profile)


def named_value(element: Element, schema: str) -> tuple[str, str]:
    qualifier = attribute(element, "qualifier")
    steps = [schema or "dc", attribute(element, "element"), qualifier * (qualifier != "none")]
    return ".".join(filter(None, steps)), "".join(map(str, element.itertext()))


def with_key(values: list[tuple[str, str]], handle: str, *, is_withdrawn: bool = False) -> Fields:
    """An item's values, with its key and whether DSpace has withdrawn it."""

    def of(*names: str) -> Iterable[str]:
        return (text.strip() for name in names for field, text in values if field == name)

    identifiers = [*of(_ADDRESS), handle, *of("dc.identifier.other", "dc.identifier")]
    moves = [found[1] for found in map(_WITHDRAWAL.match, of("dc.description.provenance")) if found]
    description = of("dc.title", "dc.contributor.author", "dc.date.issued")
    yield from (Node(name, text) for name, text in values)
    yield Node(_WITHDRAWN, "1" if is_withdrawn or moves[-1:] == ["withdrawn"] else "")
    yield Node(KEY, key_from(identifiers, description))
    yield Node(DIGEST, digest(text for _field, text in values))


def dspace_draft(profile: "Profile", *, is_table: bool = False) -> Table | None:
    """None for a table that has nothing to be its key."""
    # A table's headings also name a language, so its later columns cannot be foreseen.
    foreseen = () if is_table else _RIGHTS
    draft = StandardDraft(profile, foreseen)
    names = [each.name for each in profile.columns if each.filled]
    names += [each for each in foreseen if each.lower() not in map(str.lower, names)]
    placed = {name: found for name in names if (found := _element_and_label(name))}
    # The main title comes first, in its commonest language.
    fields = sorted(placed, key=lambda name: (bool(placed[name][1]), -draft.filled(name)))

    def fields_of(element: str) -> list[str]:
        return [name for name in fields if placed[name][0] == element]

    addresses = [name for name in fields if name.lower().startswith(_ADDRESS)]
    keys = (
        ["id", *addresses, *fields_of("identifier"), "filename", *fields_of("title")]
        if is_table
        else []
    )
    if is_table and not any(map(draft.identifies, keys)):
        return None
    kinds = _kinds(draft, fields_of("type")) or _kinds(draft, fields_of("format"))
    usual = max(kinds, key=kinds.count, default=UNKNOWN)
    if len({each.dcmi_type for each in kinds}) == 1:
        draft.default("type", "型式", usual.dcmi_type)
    dates = own_dates(draft, fields_of("date"))
    for name in fields:
        if placed[name][0] != "date" or name in dates:
            draft.rule(*placed[name], name, extract=_EACH_VALUE if is_table else "")
    draft.take_key(*keys)
    draft.take("link", *(name for name in addresses if any(map(is_web_url, draft.values(name)))))
    files = (name for name in _FILE_COLUMNS if any(map(is_picture, draft.values(name))))
    draft.take("image", PICTURE, *files)
    draft.record["theme"] = usual.theme
    draft.record["only_if"] = (
        {"field": _ACTION, "is_not": ["withdraw", "expunge"]}
        if is_table
        else {"field": _WITHDRAWN, "filled": False}
    )
    draft.leave_out("internal", r"^\w+\.\w|^collection$|^contents/")
    return draft.tables()


def _kinds(draft: StandardDraft, fields: list[str]) -> list[Kind]:
    kinds = (kind_of([value]) for name in fields for value in draft.values(name))
    return [kind for kind in kinds if kind != UNKNOWN]


def _element_and_label(field: str) -> tuple[str, str] | None:
    found = _FIELD.fullmatch(field.lower())
    if not found or re.search(HOUSEKEEPING, found[0]):
        return None
    term, qualifier = found[1], found[2]
    if not qualifier:
        return TERMS.get(term)
    if (refined := TERMS.get(qualifier)) and refined[0] == term:
        return refined
    return _SPECIAL.get((term, qualifier))
