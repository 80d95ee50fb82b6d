"""DSpace's fields, such as `dc.contributor.author`: in its CSV, `dim` and Simple Archive Format."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from importers.drafting.profile import Profile, Table
from importers.mapping.embargoes import RESTRICTED
from importers.readers.decoding import CHUNK, text_of
from importers.readers.dialect import BinaryDialect, XmlDialect
from importers.readers.opening import read_text
from importers.readers.source import ReadOptions, Row, Source, naming
from importers.readers.xml_events import Element, RecordElement, xml_events
from importers.readers.xml_fields import Fields
from importers.rows.gathered import DIGEST, KEY
from importers.rows.nodes import Node
from importers.standards.drafts import Standard, StandardDraft
from importers.standards.dublin_core import HOUSEKEEPING, TERMS, own_dates
from importers.standards.elements import attribute, digest, is_picture, key_from
from importers.standards.terms import THEMES, UNKNOWN, Kind, kind_of

MAX_FILE_BYTES = 20 * 1024**2

_PICTURE = "contents/picture"
_ACTION, _WITHDRAWN = "action", "@withdrawn"
_RIGHTS = ("dc.rights", "dc.rights.accessRights")

_FIELD = re.compile(r"(?:dc|dcterms)\.(\w+)(?:\.(\w+))?(?:\[[^\]]*\])?")
_in_a_schema = re.compile(r"[A-Za-z]+\.[A-Za-z]").match
_ADDRESS = "dc.identifier.uri"
# Where the tools that make an archive from a CSV look for its files.
_FILE_COLUMNS = ("filename", "dspace.files")
# The public qualifiers besides DCMI's. A site's own may well be an office note or an address.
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

_MAIN = "dublin_core.xml"
_FIRST_TAG = re.compile(rb"<([A-Za-z_][\w:.-]*)")
_is_listing = re.compile(rb"[^\t<]+\t+(?:bundle|permissions|description|primary):").match
_lets_anyone_read = re.compile(r"(?i)permissions:\s*-r\s*(['\"]?)anonymous\1").fullmatch
_is_own_field = re.compile(r"(?:dc|dcterms)\.").match


class _Dspace(Standard):
    def draft(self, profile: Profile) -> Table | None:
        """None for a table with nothing to be its key."""
        is_table = isinstance(self, DspaceCsv)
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
        keys = ["id", *addresses, *fields_of("identifier"), "filename", *fields_of("title")]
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
        draft.take_key(*(keys if is_table else ()))
        draft.take(
            "link", *(name for name in addresses if any(map(is_web_url, draft.values(name))))
        )
        files = (name for name in _FILE_COLUMNS if any(map(is_picture, draft.values(name))))
        draft.take("image", _PICTURE, *files)
        draft.record["theme"] = THEMES[usual.theme]
        draft.record["only_if"] = (
            {"field": _ACTION, "is_not": ["withdraw", "expunge"]}
            if is_table
            else {"field": _WITHDRAWN, "filled": False}
        )
        draft.leave_out("internal", r"^\w+\.\w|^collection$|^contents/")
        return draft.tables()


class DspaceCsv(_Dspace):
    name = "dspace-csv"
    foreseen = (_ACTION, *_RIGHTS)

    def describes(self, profile: Profile) -> bool:
        names = [each.name for each in profile.columns]
        is_dotted = sum(map(bool, map(_in_a_schema, names))) * 2 >= len(names)
        return KEY not in names and is_dotted and ("title", "") in map(_element_and_label, names)


class Dim(XmlDialect, _Dspace):
    name = "dim"
    record = RecordElement("dim", "http://www.dspace.org/xmlns/dspace/dim")

    def fields(self, record: Element) -> Fields:
        values = [_named_value(each, attribute(each, "mdschema")) for each in record]
        return _with_key(values, "", is_withdrawn=attribute(record, "withdrawn") in ("y", "true"))


class SimpleArchive(BinaryDialect, _Dspace):
    """A folder for each item, which is read through its `dublin_core.xml`."""

    name = "dspace-saf"

    def recognises(self, head: bytes) -> bool:
        if _is_listing(head):
            return True
        first = _FIRST_TAG.search(head) if head.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<" else None
        return first is not None and first[1] == b"dublin_core"

    def read(self, file: BinaryIO, options: ReadOptions) -> Source:
        path, head = Path(file.name), file.read(CHUNK)
        is_listing = _is_listing(head)
        is_part = (is_listing or path.name.startswith("metadata_")) and _beside(path, _MAIN)
        # A mapping that was written for the files as plain XML goes on working.
        is_plain = options.known_keys and not any(map(_is_own_field, options.known_keys))
        if is_plain or options.passthrough or (is_listing and not is_part):
            return read_text(file, head, options)
        # Each of an item's files gives the whole item, which is then counted as repeated.
        main = path.with_name(_MAIN) if is_part else path
        source = Source(self.name, False)
        fields = _with_key(list(_item(main, options)), _handle(main, options))
        source.rows = iter([Row(1, source.tree_from(1, fields))])
        return source


def _named_value(element: Element, schema: str) -> tuple[str, str]:
    qualifier = attribute(element, "qualifier")
    steps = [schema or "dc", attribute(element, "element"), qualifier * (qualifier != "none")]
    return ".".join(filter(None, steps)), "".join(map(str, element.itertext()))


def _with_key(values: list[tuple[str, str]], handle: str, *, is_withdrawn: bool = False) -> Fields:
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


def _item(path: Path, options: ReadOptions) -> Iterator[tuple[str, str]]:
    if path.name != _MAIN:
        yield from _values(path, options)
        return
    with naming(_MAIN):
        yield from _values(path, options)
    for other in filter(Path.is_file, sorted(path.parent.glob("metadata_*.xml"))):
        with naming(other.name):
            yield from _values(other, options)
    if listing := _beside(path, "contents"):
        with naming(listing.name):
            yield from map(_listed_file, filter(str.strip, _text(listing, options).splitlines()))


def _values(path: Path, options: ReadOptions) -> Iterator[tuple[str, str]]:
    (_start, root), *_rest = xml_events([_text(path, options)])
    schema = attribute(root, "schema")
    return (_named_value(each, schema) for each in root.iterchildren("{*}dcvalue"))


def _listed_file(line: str) -> tuple[str, str]:
    """The field and value for a line of `contents`. Only open, original pictures are shown."""
    name, *settings = (part.strip() for part in line.split("\t"))
    # A file that was registered, and not uploaded, has its store before its name.
    name = re.sub(r"^-r\s+-s\s+[0-9]+\s+-f\s+", "", name)
    is_own = all(each == "bundle:ORIGINAL" for each in settings if each.startswith("bundle:"))
    # Any permission replaces the file's usual ones, so even one to write takes away the public's.
    permissions = [each for each in settings if each.lower().startswith("permissions:")]
    is_open = all(map(_lets_anyone_read, permissions))
    if is_own and is_picture(name):
        return _PICTURE if is_open else RESTRICTED, name
    return "contents/other" if is_open else "contents/other-restricted", name


def _handle(path: Path, options: ReadOptions) -> str:
    if path.name != _MAIN or not (file := _beside(path, "handle")):
        return ""
    with naming(file.name):
        return _text(file, options).strip()


def _beside(path: Path, name: str) -> Path | None:
    other = path.with_name(name)
    return other if other.is_file() and other.stat().st_size else None


def _text(path: Path, options: ReadOptions) -> str:
    if path.stat().st_size > MAX_FILE_BYTES:
        raise Refused(
            _("A file that describes one DSpace item may hold at most %(limit)s MB.")
            % {"limit": MAX_FILE_BYTES // 1024**2}
        )
    with path.open("rb") as file:
        return "".join(text_of(file, file.read(CHUNK), options).chunks())
