"""MODS 3. The draft follows the Library of Congress's mapping to Simple Dublin Core."""

import re
from collections.abc import Collection

from catalog.content import is_web_url
from importers.drafting.profile import Profile, Table
from importers.readers.xml_events import Element, RecordElement, local_name
from importers.readers.xml_fields import Fields, has_own_text, plain_fields
from importers.standards.coded_dates import SPAN_MARK, dates_the_thing, is_of_the_copy, year_span
from importers.standards.drafts import Standard, StandardDraft
from importers.standards.elements import (
    GatheringDialect,
    add,
    add_key,
    attribute,
    below,
    first_text,
    full_name,
    is_master,
    is_picture,
    joined,
    text_of,
    texts_at,
    without_sorting_marks,
)
from importers.standards.terms import THEMES, is_only_an_owner, kind_of, worded_right

_CROSSWALK = (
    ("title", "", "titleInfo/@main"),
    ("title", "其他題名", "titleInfo/@other"),
    ("creator", "", "name/@creator"),
    ("contributor", "", "name/@contributor"),
    ("subject", "", "subject/topic"),
    ("subject", "人名與團體", "subject/name/@text"),
    ("subject", "作品", "subject/titleInfo/@text"),
    ("subject", "職業", "subject/occupation"),
    ("subject", "分類號", "classification"),
    ("description", "", 'abstract[@shareable!="no"]'),
    ("description", "目次", 'tableOfContents[@shareable!="no"]'),
    ("description", "著者敘述", "note/@responsibility"),
    ("description", "附註", "note/@public"),
    ("description", "版本", "originInfo/edition"),
    ("description", "出版地", "originInfo/place/@published"),
    ("publisher", "", "originInfo[not(@aside)]/publisher"),
    ("publisher", "", "originInfo[not(@aside)]/agent/namePart"),
    ("publisher", "", "name/@publisher"),
    ("date", "創作日期", "originInfo/@created"),
    ("date", "出版日期", "originInfo/@issued"),
    ("date", "版權日期", "originInfo/@copyright"),
    ("date", "其他日期", "originInfo/@other"),
    ("type", "型式", "@kind"),
    ("type", "類型", "genre"),
    ("type", "類型", "subject/genre"),
    ("format", "形式", "physicalDescription/form"),
    ("format", "數量與尺寸", "physicalDescription/extent"),
    ("format", "檔案格式", "physicalDescription/internetMediaType"),
    ("format", "形制附註", "physicalDescription/note/@public"),
    ("format", "比例尺", "subject/cartographics/scale"),
    ("identifier", "ISBN", "identifier/@isbn"),
    ("identifier", "ISSN", "identifier/@issn"),
    ("identifier", "DOI", "identifier/@doi"),
    ("identifier", "", "identifier/@other"),
    ("source", "原件", "relatedItem/@original"),
    ("language", "", "language/@text"),
    ("relation", "所屬", "relatedItem/@host"),
    ("relation", "叢書", "relatedItem/@series"),
    ("relation", "包含", "relatedItem/@constituent"),
    ("relation", "相關資源", "relatedItem/@other"),
    ("coverage", "製作地", "originInfo/place/@made"),
    ("coverage", "地點", "subject/geographic"),
    ("coverage", "地點", "subject/hierarchicalGeographic/@text"),
    ("coverage", "時代", "subject/temporal"),
    ("coverage", "座標", "subject/cartographics/coordinates"),
    ("rights", "", "accessCondition/@text"),
    ("rights", "授權條款", "accessCondition/@address"),
    ("rights", "典藏單位", "location/physicalLocation/@holder"),
)

_PARTS = {"titleInfo", "name", "originInfo", "identifier", "typeOfResource", "recordInfo"}
_DATES = {"dateCreated": "created", "dateIssued": "issued", "copyrightDate": "copyright"}
# The types of identifier that may be the key, the most lasting first.
_KEY_TYPES = ("pid", "uuid", "hdl", "handle", "ark", "doi", "uri", "local")

_is_private = re.compile(
    r"acqui|accession|provenance|owner|donor|custod|admin|internal|private|local|staff|action"
    r"|apprais|price|barcode|^(?:dnr|fmo|own|dpt)$|depositor|捐贈|入藏|取得|內部|來源",
    re.IGNORECASE,
).search
# The types of note that the Library of Congress lists, less those about the office or the copy.
_is_public_note = re.compile(
    r"(?i)additional|bibliograph|biograph|citation|content|credits|date|exhibition|funding|general"
    r"|language|numbering|original version|performers|publications|reproduction|responsibility"
    r"|subject|system details|thesis|venue|version|condition|marks|medium|organization|physical"
    r"|presentation|script|technique|caption|附註|一般|內容|說明|題記|款識"
).search
_is_a_shelf = re.compile(r"(?i)shelf|box|folder|container|room|storage|庫|架").search
_is_maker = re.compile(
    r"cre|aut|art|pht|cmp|ctg|arc|scl|cll|ive|creator|author|artist|photographer|composer"
    r"|cartographer|architect|sculptor|calligrapher|painter|interviewee"
    r"|.?[著撰]者?|創?作者?|[繪绘]者?|[攝摄]影?者?|作曲者?"
).fullmatch


class Mods(GatheringDialect, Standard):
    name = "mods"
    record = RecordElement("mods")
    foreseen = ("accessCondition/@text", "accessCondition/@address")
    names = frozenset(
        {f"@{field.rpartition('/@')[2]}" for *_, field in _CROSSWALK if "/@" in field}
        | {"@aside", "@kind", "@link", "@picture", "@theme", "@when"}
    )

    def recognises(self, keys: Collection[str]) -> bool:
        return any(part.lower() in keys for part in _PARTS - {"identifier", "name"})

    def find_record(self, root: Element) -> RecordElement | None:
        for each in root.iter("{*}mods"):
            if any(local_name(child.tag) in _PARTS for child in each):
                return self.record._replace(least_depth=1 if each is root else 2)
        return None

    def fields(self, record: Element) -> Fields:
        for add_some in (_add_titles, _add_names, _add_origins, _add_notes, _add_others, _add_own):
            add_some(record)
        for condition in below(record, "accessCondition"):
            _add_right(condition)
        return plain_fields(record)

    def draft(self, profile: Profile) -> Table | None:
        draft = StandardDraft(profile, self.foreseen)
        draft.follow(_CROSSWALK)
        draft.rule("subject", "", "genre", fallback=True)
        draft.take_key()
        for key in ("link", "when"):
            draft.take(key, f"@{key}")
        draft.record["theme"] = {"field": "@theme", "values": THEMES}
        draft.take("image", "location/url/@picture")
        draft.leave_out("internal", "^(recordInfo|extension|location/(shelf|holding))")
        draft.leave_out(
            "duplicate",
            "^((subject/)?(titleInfo|name)/[^@]+|note|identifier|typeOfResource|location/url"
            "|language/languageTerm|originInfo/(date(Created|Issued)|place/placeTerm))$",
        )
        draft.leave_out("other-subject", "^relatedItem/")
        return draft.tables()


def _add_own(record: Element) -> None:
    """Adds the record's public identifiers, key, link, pictures and kind."""
    valid = [each for each in below(record, "identifier") if not attribute(each, "invalid")]
    typed = [(attribute(each, "type").lower(), each) for each in valid]
    typed = [(kind, each) for kind, each in typed if kind != "barcode"]
    for kind, each in typed:
        if kind.startswith(("local", "accession")) or not _is_private(kind):
            add(each, kind if kind in ("isbn", "issn", "doi") else "other", text_of(each))
    lasting = [text_of(each) for wanted in _KEY_TYPES for kind, each in typed if kind == wanted]
    link = next(filter(is_web_url, [*_pages(record), *lasting]), "")
    add(record, "link", link)
    # The volumes of a set share an ISBN, and the issues of a serial an ISSN.
    others = [text_of(each) for kind, each in typed if kind not in ("isbn", "issn")]
    add_key(
        record,
        [first_text(record, "recordInfo/recordIdentifier"), *lasting, *others, link],
        texts_at(record, "titleInfo/*", "name/namePart", "originInfo/*", "identifier", "part"),
    )
    sort = kind_of(texts_at(record, "typeOfResource", "genre", "physicalDescription/*"))
    add(record, "kind", sort.dcmi_type)
    add(record, "theme", sort.theme)


def _pages(record: Element) -> list[str]:
    """The addresses of the record's web pages, best first. Also marks those of its pictures."""
    urls = below(record, "location/url")
    previews = [each for each in urls if each.get("access") == "preview"]
    others = [each for each in urls if each.get("access") != "preview"]
    whole = [each for each in others if is_picture(text_of(each))]
    # A browser cannot show a master file, so its preview is taken.
    shown = [each for each in whole if not is_master(text_of(each))]
    for each in shown or previews or whole:
        add(each, "picture", text_of(each))
    pages = [each for each in others if not is_picture(text_of(each))]
    pages.sort(key=lambda each: (not each.get("usage"), each.get("access") != "object in context"))
    return list(map(text_of, pages))


def _add_titles(record: Element) -> None:
    titles = [each for each in below(record, "titleInfo") if _title(each)]
    titles.sort(key=lambda each: (each.get("usage") != "primary", bool(each.get("type"))))
    for place, each in enumerate(titles):
        add(each, "other" if place else "main", _title(each))


def _title(info: Element) -> str:
    article, title = first_text(info, "nonSort"), first_text(info, "title")
    if article[-1:].isascii() and article[-1:].isalpha():
        article += " "
    parts = [article + title, *texts_at(info, "subTitle")]
    mark = ": " if title[-1:].isascii() else "："
    whole = joined(mark, (part.rstrip(" /:;,=") for part in parts))
    return without_sorting_marks(joined(" ", [whole, *texts_at(info, "partNumber", "partName")]))


def _add_names(record: Element) -> None:
    for name in below(record, "name"):
        terms = below(name, "role/roleTerm")
        roles = [text_of(each).lower().rstrip(".,") for each in terms if text_of(each)]
        text = _name(name)
        is_maker = any(map(_is_maker, roles))
        if not text or is_only_an_owner("owner" if _is_private(each) else each for each in roles):
            continue
        if is_maker or not roles or name.get("usage") == "primary":
            add(name, "creator", text)
        else:
            add(name, "publisher" if {"pbl", "publisher"} & {*roles} else "contributor", text)


def _name(name: Element) -> str:
    parts = [each for each in below(name, "namePart") if text_of(each)]
    order = {"family": 0, "given": 1, "termsOfAddress": 2, "date": 3}
    parts.sort(key=lambda each: order.get(attribute(each, "type"), 0))
    proper = [text_of(each) for each in parts if order.get(attribute(each, "type"), 0) < 2]
    if not proper:
        return first_text(name, "displayForm")
    is_body = name.get("type") in ("corporate", "conference")
    whole = " ".join(proper) if is_body else full_name(proper)
    return joined(", ", [whole, *map(text_of, parts[len(proper) :])])


def _add_origins(record: Element) -> None:
    """Adds the dates and places of making and issue, but not of scanning or acquisition."""
    groups: dict[str, list[Element]] = {}
    for origin in below(record, "originInfo"):
        event, label = attribute(origin, "eventType"), attribute(origin, "displayLabel")
        if is_of_the_copy(event + label):
            continue
        if not dates_the_thing(event) or _is_private(label):
            add(origin, "aside", "1")
            continue
        dates = {name: below(origin, tag) for tag, name in _DATES.items()}
        dates["other"] = [
            each for each in below(origin, "dateOther") if dates_the_thing(attribute(each, "type"))
        ]
        for name, found in dates.items():
            add(origin, name, _date(found))
            groups[name] = groups.get(name) or found
            if keyed := _key_dates(found):
                groups.setdefault("key", keyed)
        is_made = bool(dates["created"] and not dates["issued"])
        for place in below(origin, "place"):
            terms = (each for each in below(place, "placeTerm") if each.get("type") != "code")
            add(place, "made" if is_made else "published", joined(", ", map(text_of, terms)))
    spans = map(_when, [groups.pop("key", []), *groups.values()])
    add(record, "when", next(filter(None, spans), ""))


def _key_dates(dates: list[Element]) -> list[Element]:
    """The date that is marked as the one to search by, with its other end if it has one."""
    marked = [each for each in dates if attribute(each, "keyDate") == "yes" and text_of(each)]
    is_an_end = any(each.get("point") for each in marked)
    return [each for each in dates if each.get("point")] if is_an_end else marked


def _when(dates: list[Element]) -> str:
    """The spans of the coded dates, or else the dates as they are written."""
    spans: list[list[Element]] = []
    for each in dates:
        if each.get("point") == "end" and spans and spans[-1][-1].get("point") == "start":
            spans[-1].append(each)
        else:
            spans.append([each])
    coded = (list(map(text_of, span)) for span in spans if any(map(_is_coded, span)))
    return joined(SPAN_MARK, map(year_span, coded)) or _date(dates)


def _is_coded(date: Element) -> bool:
    is_western = attribute(date, "calendar").lower() in ("", "gregorian", "julian")
    has_a_year = re.search("[0-9]{2}[0-9uUxX]{2}", text_of(date))
    return bool(date.get("encoding") and is_western and has_a_year)


def _date(dates: list[Element]) -> str:
    """The date for display: as the cataloguer wrote it, or else as it is coded."""
    single = [each for each in dates if not each.get("point") and text_of(each)]
    written = [each for each in single if not each.get("encoding")]
    ends = [each for each in dates if each.get("point")]
    return (
        joined("; ", map(text_of, written))
        or joined(" – ", map(text_of, ends)).removesuffix(" 9999")
        or joined("; ", map(text_of, single))
    )


def _add_notes(record: Element) -> None:
    for note in (*below(record, "note"), *below(record, "physicalDescription/note")):
        stated = attribute(note, "type")
        kind = f"{stated} {attribute(note, 'displayLabel')}"
        is_known = not stated or _is_public_note(stated)
        if is_known and not (
            _is_private(kind) or _is_a_shelf(kind) or note.get("shareable") == "no"
        ):
            add(note, "responsibility" if "responsibility" in kind else "public", text_of(note))


def _add_right(condition: Element) -> None:
    # The elements of another schema within it may hold the owner's address.
    is_text = has_own_text(condition) or below(condition, "p")
    scopes = (attribute(condition, "displayLabel"), attribute(condition, "type"))
    add(condition, "text", worded_right(text_of(condition) if is_text else "", *scopes))
    add(condition, "address", worded_right(attribute(condition, "href"), *scopes))


def _add_others(record: Element) -> None:
    """Adds the texts of subjects, holders, languages and related items."""
    for name in below(record, "subject/name"):
        add(name, "text", _name(name))
    for work in below(record, "subject/titleInfo"):
        add(work, "text", _title(work))
    for place in below(record, "subject/hierarchicalGeographic"):
        add(place, "text", joined(" ", texts_at(place, "*")))
    for holder in below(record, "location/physicalLocation"):
        if not _is_a_shelf(attribute(holder, "type") + attribute(holder, "displayLabel")):
            add(holder, "holder", text_of(holder))
    for language in below(record, "language"):
        add(language, "text", first_text(language, "languageTerm"))
    for item in below(record, "relatedItem"):
        if _is_private(attribute(item, "otherType") + attribute(item, "displayLabel")):
            continue
        kind = attribute(item, "type")
        title = next(filter(None, map(_title, below(item, "titleInfo"))), "")
        add(
            item,
            kind if kind in ("host", "series", "constituent", "original") else "other",
            title or first_text(item, "location/url", "identifier") or attribute(item, "href"),
        )
