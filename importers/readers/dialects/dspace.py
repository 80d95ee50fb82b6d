"""DSpace's fields, such as `dc.contributor.author`: in its CSV, and in `dim` records."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from catalog.content import is_web_url
from importers.readers.dialects.base import Dialect, Table, XmlDialect
from importers.readers.dialects.dcmi_terms import HOUSEKEEPING, TERMS, own_dates
from importers.readers.dialects.resource_kinds import UNKNOWN, Kind, kind_of
from importers.readers.dialects.standard_draft import StandardDraft
from importers.readers.dialects.worked_out import (
    DIGEST,
    KEY,
    attribute,
    digest,
    is_picture,
    key_from,
)
from importers.readers.nested.xml_events import Element, RecordElement
from importers.readers.nested.xml_fields import Fields

if TYPE_CHECKING:
    from importers.drafting import Profile

PICTURE = "contents/picture"

_FIELD = re.compile(r"(?:dc|dcterms)\.(\w+)(?:\.(\w+))?(?:\[[^\]]*\])?")
_in_a_schema = re.compile(r"[A-Za-z]+\.[A-Za-z]").match
_ADDRESS = "dc.identifier.uri"
# Where the tools that make an archive from a CSV look for its files.
_FILE_COLUMNS = ("filename", "dspace.files")
_SPECIAL = {
    ("contributor", "author"): ("creator", ""),
    ("contributor", "other"): ("contributor", ""),
    ("date", "copyright"): ("date", "版權日期"),
    ("description", "uri"): ("description", ""),
    ("identifier", "uri"): ("identifier", ""),
    ("identifier", "other"): ("identifier", ""),
    ("rights", "uri"): ("rights", "授權條款"),
    ("rights", "holder"): ("rights", "權利人"),
}
# A site's own qualifier of any other element may well be an office note or a person's address.
_SAFE_TO_QUALIFY = ("subject", "type", "format", "language", "relation", "coverage", "source")
# In a CSV, a value from an authority file ends in ::its key::a confidence.
_WITHOUT_AUTHORITY = r"(?s)(.+?)(?:::[^|]*::-?[0-9]+)?(?:\|\||$)"


class DspaceCsv(Dialect):
    name = "dspace-csv"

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
        return with_key(values, "")

    def draft(self, profile: "Profile") -> Table | None:
        return dspace_draft(profile)


def named_value(element: Element, schema: str) -> tuple[str, str]:
    qualifier = attribute(element, "qualifier")
    steps = [schema or "dc", attribute(element, "element"), qualifier * (qualifier != "none")]
    return ".".join(filter(None, steps)), "".join(map(str, element.itertext()))


def with_key(values: list[tuple[str, str]], handle: str) -> Fields:
    def of(*names: str) -> Iterable[str]:
        return (text.strip() for name in names for field, text in values if field == name)

    identifiers = [*of(_ADDRESS), handle, *of("dc.identifier.other", "dc.identifier")]
    yield from values
    yield KEY, key_from(identifiers, of("dc.title", "dc.contributor.author", "dc.date.issued"))
    yield DIGEST, digest(text for _field, text in values)


def dspace_draft(profile: "Profile", *, is_table: bool = False) -> Table | None:
    """None for a table that has nothing to be its key."""
    draft = StandardDraft(profile)
    names = [each.name for each in profile.columns if each.filled]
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
            options = _parting(placed[name][0], draft.values(name)) if is_table else {}
            draft.rule(*placed[name], name, **options)
    draft.take_key(*keys)
    draft.take("link", *(name for name in addresses if any(map(is_web_url, draft.values(name)))))
    files = (name for name in _FILE_COLUMNS if any(map(is_picture, draft.values(name))))
    draft.take("image", PICTURE, *files)
    draft.record["theme"] = usual.theme
    draft.leave_out("internal", rf"{HOUSEKEEPING}|^local\.|^collection$|^contents/")
    return draft.tables()


def _kinds(draft: StandardDraft, fields: list[str]) -> list[Kind]:
    kinds = (kind_of([value]) for name in fields for value in draft.values(name))
    return [kind for kind in kinds if kind != UNKNOWN]


def _parting(element: str, values: list[str]) -> Table:
    if element in ("creator", "contributor", "subject") and any("::" in each for each in values):
        return {"extract": _WITHOUT_AUTHORITY}
    return {"split": ["||"]}


def _element_and_label(field: str) -> tuple[str, str] | None:
    found = _FIELD.fullmatch(field.lower())
    if not found or re.search(HOUSEKEEPING, found[0]):
        return None
    term, qualifier = found[1], found[2]
    if not qualifier:
        return TERMS.get(term)
    if (refined := TERMS.get(qualifier)) and refined[0] == term:
        return refined
    if term == "title":
        return TERMS["alternative"]
    return _SPECIAL.get((term, qualifier)) or (TERMS[term] if term in _SAFE_TO_QUALIFY else None)
