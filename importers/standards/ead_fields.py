"""The values of one level of a finding aid, with the parts marked internal kept apart."""

import re
from collections.abc import Iterator

from catalog.content import is_web_url
from importers.readers import limits
from importers.readers.xml_events import Element, local_name
from importers.standards.coded_dates import dates_the_thing, is_of_the_copy, year_span
from importers.standards.elements import attribute, full_name, is_picture, joined, unwrapped
from importers.standards.terms import worded_right

Values = Iterator[tuple[str, str]]

COMPONENTS = frozenset(["c", *(f"c{depth:02}" for depth in range(1, 13))])

_NOT_ITS_OWN = COMPONENTS | {"dsc", "head", "thead", "runner"}
_WRAPPERS = {"did", "descgrp", "admininfo", "add", "daogrp", "daoset", "physdescset"}
_NAMES = {"persname", "corpname", "famname", "name"}
_TERMS = _NAMES | {"subject", "geogname", "genreform", "occupation", "function", "title"}
_BLOCKS = {"p", "lb", "head", "item", "defitem", "chronitem", "row", "addressline", "blockquote"}
_BLOCKS |= {"bibref", "archref", "indexentry"}
# Elements that follow one another with no space between them in the file.
_CELLS = {"entry", "label", "event", "extent", "physfacet", "dimensions", "quantity", "unittype"}
_CELLS |= {"part", "subarea", "datesingle", "daterange"}
# These stay private even where an archivist has put them inside another note.
OFFICE_NOTES = ("acqinfo", "custodhist", "appraisal", "accruals", "processinfo", "physloc")
_SAME_AS = {"physdescstructured": "physdesc", "didnote": "note", "unitdatestructured": "unitdate"}
_ENDS = {"fromdate", "todate"}
_BREAK = "\0"


def is_internal(element: Element) -> bool:
    return attribute(element, "audience").lower() == "internal"


def own_values(unit: Element) -> Values:
    for element in unit.iterchildren("*"):
        tag = local_name(element.tag)
        if tag in _NOT_ITS_OWN or is_internal(element):
            continue
        if tag in _WRAPPERS:
            yield from own_values(element)
        elif read := _READERS.get(tag):
            yield from read(element)
        else:
            yield from _paragraphs(_SAME_AS.get(tag, tag), text_of(element))
            for link in _public(element, {"dao", "daoloc"}):
                yield from _digital_object(link)


def internal_values(unit: Element) -> Values:
    """The internal parts that `own_values` leaves out, so that staff can still see them."""
    for element in unit.iterchildren("*"):
        tag = local_name(element.tag)
        if tag in COMPONENTS or tag == "dsc":
            continue
        is_misplaced = tag in OFFICE_NOTES and local_name(unit.tag) not in _UNITS | _WRAPPERS
        if is_internal(element) or is_misplaced:
            text = unwrapped(" ".join(map(str, element.itertext())))
            yield from _paragraphs(tag, text or attribute(element, "href"))
        else:
            yield from internal_values(element)


def text_of(element: Element) -> str:
    """An element's public text, with a line for each paragraph and without its heading."""
    lines = "".join(_stretches(element, is_top=True)).split(_BREAK)
    return "\n".join(filter(None, map(unwrapped, lines)))


def _stretches(element: Element, *, is_top: bool = False) -> Iterator[str]:
    yield element.text or ""
    for child in element.iterchildren("*"):
        tag = local_name(child.tag)
        if not (is_internal(child) or tag in OFFICE_NOTES or (is_top and tag == "head")):
            edge = _BREAK if tag in _BLOCKS else " " if tag in _CELLS else ""
            yield " – " if tag == "todate" else edge
            yield from _stretches(child)
            yield edge
        yield child.tail or ""


def _paragraphs(name: str, text: str) -> Values:
    """Yields the text as one value, or in paragraphs if it is over the limit for one."""
    most = limits.MAX_VALUE_CHARACTERS
    for part in text.split("\n") if len(text) > most else [text]:
        yield from ((name, part[at : at + most]) for at in range(0, len(part), most))


def _public(element: Element, tags: set[str]) -> Iterator[Element]:
    """The outermost elements with these names within an element, but for internal ones."""
    for child in element.iterchildren("*"):
        if is_internal(child) or (tag := local_name(child.tag)) in OFFICE_NOTES:
            continue
        yield from [child] if tag in tags else _public(child, tags)


def _term(element: Element) -> str:
    parts = list(filter(None, map(text_of, _public(element, {"part"}))))
    is_name = local_name(element.tag) in _NAMES
    return (full_name(parts) if is_name else " -- ".join(parts)) or text_of(element)


def _title(element: Element) -> Values:
    """Yields the title, and apart from it any date that it ends with."""
    title = text_of(element).replace("\n", " ")
    dates = list(_public(element, {"unitdate"}))
    for date in reversed(dates):
        title = title.rstrip(" ,，").removesuffix(text_of(date))
    yield "unittitle", title.rstrip(" ,;:，")
    for date in dates:
        yield from _date(date)


def _date(element: Element) -> Values:
    """Yields a date and its years. One of scanning or acquisition is an `otherdate`, with none."""
    ranges = [
        [attribute(end, "standarddate") for end in list(_public(each, _ENDS)) or [each]]
        for each in _public(element, {"datesingle", "daterange"})
    ]
    normal = attribute(element, "normal")
    coded = [*normal.split("/"), *(end for ends in ranges for end in ends)]
    text = text_of(element).rstrip(" ,") or joined(" – ", coded)
    # A label is free text, so only one that is known to name another event counts.
    label = attribute(element, "label")
    is_other = is_of_the_copy(label) or re.search("(?i)accession|acqui|modif|入藏|移轉", label)
    if "bulk" in (attribute(element, "type"), attribute(element, "unitdatetype")):
        yield "bulkdate", text
    elif not dates_the_thing(attribute(element, "datechar")) or is_other:
        yield "otherdate", text
    else:
        yield "unitdate", text
        is_bce = attribute(element, "era").lower().replace(".", "") in ("bce", "bc")
        spans = [year_span(ends, is_bce=is_bce) for ends in ([normal], *ranges)]
        yield from (("when", each) for each in (spans if any(spans) else [text]))


def _right(element: Element) -> Values:
    heads = (text_of(each) for each in element.iterchildren("{*}head") if not is_internal(each))
    scopes = (*heads, attribute(element, "type"), attribute(element, "localtype"))
    return _paragraphs(local_name(element.tag), worded_right(text_of(element), *scopes))


def _names(element: Element) -> Values:
    tag = local_name(element.tag)
    names = list(_public(element, _NAMES))
    # ArchivesSpace lists a donor as an origination that it labels as the source.
    for each in names or [element]:
        roles = (attribute(element, "label"), attribute(each, "role"), attribute(each, "relator"))
        yield "acqinfo" if any(map(_is_donor, roles)) else tag, _term(each).partition("\n")[0]


def _access_points(element: Element) -> Values:
    for each in _public(element, _TERMS):
        tag = local_name(each.tag)
        is_donor = _is_donor(attribute(each, "role") or attribute(each, "relator"))
        name = f"controlaccess/{'name' if tag in _NAMES else tag}"
        yield "acqinfo" if is_donor else name, _term(each)


def _languages(element: Element) -> Values:
    languages = _public(element, {"language"})
    names = [text_of(each).rstrip(" .,") or attribute(each, "langcode") for each in languages]
    return (("langmaterial", each) for each in names or [text_of(element)])


def _container(element: Element) -> Values:
    kind = attribute(element, "type") or attribute(element, "localtype")
    if number := text_of(element):
        yield "container", f"{kind} {number}".strip()


def _identifier(element: Element) -> Values:
    kind = attribute(element, "type") or attribute(element, "localtype")
    is_office = re.search("aspace|accession|barcode", kind, re.IGNORECASE)
    # ArchivesSpace gives an ARK as a link, whose text is the same on every component.
    links = _public(element, {"extref", "ref"}) if kind.lower() == "ark" else ()
    address = next((attribute(each, "href") for each in links), "")
    yield "systemid" if is_office else "unitid", address or text_of(element)


def _digital_object(element: Element) -> Values:
    address = attribute(element, "href")
    if is_picture(address) or "thumb" in attribute(element, "role").lower():
        yield "picture", address
    else:
        yield "dao" if is_web_url(address) else "file", address


_UNITS = COMPONENTS | {"archdesc"}
_is_donor = re.compile(r"(?i)(?:source|donor|dnr|fmo|former owner|depositor|捐贈者?)\b").match
_READERS = {
    "unittitle": _title,
    "unitdate": _date,
    "unitdatestructured": _date,
    "unitid": _identifier,
    "origination": _names,
    "repository": _names,
    "controlaccess": _access_points,
    "langmaterial": _languages,
    "container": _container,
    "accessrestrict": _right,
    "userestrict": _right,
    "dao": _digital_object,
    "daoloc": _digital_object,
}
