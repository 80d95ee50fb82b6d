"""LIDO 1.0 and 1.1, in which an object's maker, date and place lie within its events."""

import re
from collections.abc import Collection

from catalog.content import THEME_MARK, is_web_url
from catalog.themes.homes import Homes
from catalog.themes.tree import Tree
from importers.drafting.kinds import KINDS
from importers.drafting.profile import Profile, Table
from importers.readers.xml_events import Element, RecordElement, local_name
from importers.readers.xml_fields import Fields, plain_fields
from importers.standards.coded_dates import SPAN_MARK, year_span
from importers.standards.drafts import Standard, StandardDraft
from importers.standards.elements import (
    GatheringDialect,
    add,
    add_key,
    attribute,
    below,
    first_text,
    is_master,
    is_picture,
    joined,
    text_of,
    texts_at,
    theme_level,
)
from importers.standards.terms import SOME_FILES, worded_right

_CLASSES = "descriptiveMetadata/objectClassificationWrap"
_OBJECT = "descriptiveMetadata/objectIdentificationWrap"
_EVENT = "descriptiveMetadata/eventWrap/eventSet/event"
_RELATIONS = "descriptiveMetadata/objectRelationWrap"
_RESOURCE = "administrativeMetadata/resourceWrap/resourceSet"
_TITLE = f"{_OBJECT}/titleWrap/titleSet/appellationValue"
_WORK_TYPE = f"{_CLASSES}/objectWorkTypeWrap/objectWorkType"
_REPOSITORY = f"{_OBJECT}/repositoryWrap/repositorySet"
_SUBJECT = f"{_RELATIONS}/subjectWrap/subjectSet"
_PICTURE = f"{_RESOURCE}/resourceRepresentation/linkResource"
_WORK_RIGHTS = "administrativeMetadata/rightsWorkWrap/rightsWorkSet"

# Each of these elements gets its wording for display as `@text`.
_SHOWN = (
    ("type", "類型", _WORK_TYPE),
    ("subject", "分類", f"{_CLASSES}/classificationWrap/classification"),
    ("subject", "", f"{_SUBJECT}/subject/subjectConcept"),
    ("subject", "人名與團體", f"{_SUBJECT}/subject/subjectActor"),
    ("description", "", f"{_OBJECT}/objectDescriptionWrap/objectDescriptionSet"),
    ("description", "銘文", f"{_OBJECT}/inscriptionsWrap/inscriptions/inscriptionTranscription"),
    ("description", "紋飾", f"{_OBJECT}/inscriptionsWrap/inscriptions/inscriptionDescription"),
    ("description", "版次", f"{_OBJECT}/displayStateEditionWrap"),
    ("format", "尺寸", f"{_OBJECT}/objectMeasurementsWrap/objectMeasurementsSet"),
    ("format", "材質與技法", f"{_OBJECT}/objectMaterialsTechWrap/objectMaterialsTechSet"),
    ("format", "材質與技法", f"{_EVENT}/eventMaterialsTech"),
    ("identifier", "典藏編號", f"{_REPOSITORY}/workID"),
    ("relation", "相關資源", f"{_RELATIONS}/relatedWorksWrap/relatedWorkSet/relatedWork"),
    ("coverage", "描繪地點", f"{_SUBJECT}/subject/subjectPlace"),
    ("coverage", "描繪時代", f"{_SUBJECT}/subject/subjectDate"),
    ("rights", "典藏單位", f"{_REPOSITORY}/repositoryName"),
    ("rights", "權利人", f"{_WORK_RIGHTS}/rightsHolder"),
    ("rights", "出處標示", f"{_WORK_RIGHTS}/creditLine"),
)
# The parts of the events that are published, by the name that `_EVENT_KINDS` gives the event.
_OF_EVENTS = (
    ("creator", "", "eventActor", "made"),
    ("date", "製作年代", "eventDate", "made"),
    ("coverage", "製作地", "eventPlace", "made"),
    ("coverage", "時代", "periodName", "made"),
    ("coverage", "文化", "culture", "made"),
    ("publisher", "發行者", "eventActor", "published"),
    ("date", "發行日期", "eventDate", "published"),
    ("description", "發行地", "eventPlace", "published"),
    ("coverage", "發現地", "eventPlace", "found"),
    ("coverage", "使用地", "eventPlace", "used"),
)
_OTHERS = (
    ("title", "", f"{_TITLE}/@main"),
    ("title", "其他題名", f"{_TITLE}/@other"),
    ("subject", "", f"{_SUBJECT}/@text"),
)
# The rights, by their labels. Each value has a line for each term or name.
_RIGHTS = {
    "作品權利": f"{_WORK_RIGHTS}/rightsType/@text",
    "影像授權": f"{_RESOURCE}/rightsResource/@licence",
    "影像權利人": f"{_RESOURCE}/rightsResource/@holder",
}
# Each kind of event, with its terms and the ends of its addresses in LIDO's terminology.
_EVENT_KINDS = {
    "made": (
        "lido00007|lido00012|lido00025|lido00031|lido00224|lido00484|lido00486|lido00487|lido01089"
        "|lido01096|production|creation|designing|design|completion|execution|expression creation"
        "|work conception|carrier production|manufacture|printing|herstellung|entwurf|ausführung"
        "|geistige schöpfung|fertigstellung|hergestellt|verfasst|gemalt|gezeichnet|gedruckt"
        "|vervaardiging|création|fabrication|valmistus|製作|創作|制作|创作|製造|設計|繪製|印製"
    ),
    "photographed": "lido01127|photography|photographing|aufnahme|aufgenommen|拍攝|攝影",
    "published": (
        "lido00228|lido00485|publication|publishing|publikation|veröffentlichung|veröffentlicht"
        "|herausgegeben|出版|發行"
    ),
    "found": "lido00002|lido00033|finding|find|excavation|fund|gefunden|ausgrabung|出土|發現",
    "used": "lido00011|use|gebrauch|使用",
}
# Where a term or name is looked for. Deeper down, a place has its kind and the places around it.
_WORDINGS = (
    *("term", "Concept/prefLabel", "descriptiveNoteValue", "object/objectNote"),
    *("legalBodyName/appellationValue", "place/namePlaceSet/appellationValue"),
    *(f"{within}actor/nameActorSet/appellationValue" for within in ("", "actorInRole/")),
)
_is_private = re.compile(
    r"(?i)provenan|provenienz|acqui|erwerb|intern|former|ehemal|lido01019|donor|來源|入藏|內部"
).search
_is_a_description = re.compile(
    r"(?i)descri|beschr|abstract|summar|annotation|caption|label|general|public|physical|text"
    r"|histor|iconograph|lido-schema|描述|說明|簡介|摘要"
).search
_is_a_photograph = re.compile(r"(?i)photo|foto|negati|照片|相片|底片|攝影").search
_is_alternative = re.compile(r"(?i)alternat|lido00170").search
_is_preferred = re.compile(r"(?i)preferred|lido00169").search
_is_thumbnail = re.compile(r"(?i)thumb|lido00451").search


class Lido(GatheringDialect, Standard):
    name = "lido"
    record = RecordElement("lido")
    children = ("lidoRecID", "descriptiveMetadata")
    foreseen = tuple(_RIGHTS.values())
    names = frozenset(
        {"@text", "@main", "@other", "@licence", "@holder", "@picture", "@link", "@theme", "@when"}
        | {f"@{kind}" for kind in _EVENT_KINDS}
    )

    def recognises(self, keys: Collection[str]) -> bool:
        return "lidorecid" in keys or "descriptivemetadata" in keys

    def fields(self, record: Element) -> Fields:
        for add_some in (_add_wordings, _add_titles, _add_events, _add_resources, _add_own):
            add_some(record)
        return plain_fields(record)

    def draft(self, profile: Profile) -> Table | None:
        draft = StandardDraft(profile, self.foreseen)
        draft.default("type", "型式", "實體物件")
        draft.follow((element, label, f"{path}/@text") for element, label, path in _SHOWN)
        for element, label, part, kind in _OF_EVENTS:
            draft.rule(element, label, f"{_EVENT}/{part}/@{kind}")
        draft.follow(_OTHERS)
        for label, field in _RIGHTS.items():
            draft.rule("rights", label, field, split=["\n"])
        for element in ("title", "subject"):
            draft.rule(element, "", f"{_WORK_TYPE}/@text", fallback=True)
        draft.take_key()
        for key in ("link", "when"):
            draft.take(key, f"@{key}")
        draft.record["theme"] = _theme(draft.values("@theme"))
        draft.take("image", f"{_PICTURE}/@picture")
        draft.leave_out("internal", "/recordWrap/|/repositoryLocation/")
        return draft.tables()


def _at(record: Element, path: str) -> list[Element]:
    """The elements at a path, in one of the record's languages: Chinese, or else the first."""
    section, _, rest = path.partition("/")
    versions = below(record, section)
    versions.sort(key=lambda each: not attribute(each, "lang").startswith("zh"))
    return below(versions[0], rest) if versions else []


def _add_wordings(record: Element) -> None:
    for _element, _label, path in _SHOWN:
        for each in _at(record, path):
            kinds = (
                attribute(one, "type") for one in (each, *each.iterancestors("{*}repositorySet"))
            )
            own = attribute(each, "type") if path.endswith("objectDescriptionSet") else ""
            if not any(map(_is_private, kinds)) and (not own or _is_a_description(own)):
                add(each, "text", _wording(each))
    for subject in _at(record, _SUBJECT):
        if not texts_at(subject, "subject/*"):
            add(subject, "text", first_text(subject, "displaySubject"))
    for right in _at(record, _WORK_RIGHTS):
        for kind in below(right, "rightsType"):
            add(kind, "text", joined("\n", _terms(kind, right)))


def _wording(element: Element) -> str:
    """An element's display form, or else its preferred term or name, or else its joined parts."""
    if not len(element):
        return text_of(element)
    forms = (text_of(each) for each in element if local_name(each.tag).startswith("display"))
    if shown := next(filter(None, forms), ""):
        return shown
    if sizes := below(element, "objectMeasurements/measurementsSet"):
        parts = ("measurementType", "measurementValue", "measurementUnit")
        return joined("; ", (joined(" ", (first_text(one, at) for at in parts)) for one in sizes))
    if materials := below(element, "materialsTech/termMaterialsTech"):
        return joined("; ", map(_wording, materials))
    for path in _WORDINGS:
        if terms := _ranked(below(element, path)):
            return text_of(terms[0])
    dates = joined(" – ", texts_at(element, "date/earliestDate", "date/latestDate"))
    return dates or first_text(element, "object/objectWebResource", "conceptID")


def _ranked(terms: list[Element]) -> list[Element]:
    """The terms that are for display, best first."""

    def rank(term: Element) -> tuple[bool, ...]:
        preference, language = attribute(term, "pref"), attribute(term, "lang")
        return (
            bool(_is_alternative(preference)),
            not language.startswith("zh"),
            not _is_preferred(preference),
            bool(language),
        )

    # A note of the type "type" says only what kind of thing a related work is.
    shown = (each for each in terms if attribute(each, "addedSearchTerm") != "yes")
    shown = (each for each in shown if attribute(each, "type") != "type")
    return sorted(filter(text_of, shown), key=rank)


def _add_titles(record: Element) -> None:
    for place, title in enumerate(_ranked(_at(record, _TITLE))):
        # A title that the database strung together says nothing new.
        kinds = (attribute(each, "type") for each in title.iterancestors("{*}titleSet"))
        if not (place and any(kind.startswith("generated") for kind in kinds)):
            add(title, "other" if place else "main", text_of(title))


def _add_events(record: Element) -> None:
    """Adds the parts of public events. Any other event, such as an acquisition, stays private."""
    events = [(event, _event_kind(event)) for event in _at(record, _EVENT)]
    # A picture that was taken of a vase is not the vase's making.
    is_taken = all(kind != "made" for _event, kind in events) or any(
        _is_a_photograph(text_of(each)) for each in _at(record, _WORK_TYPE)
    )
    when: dict[str, list[str]] = {}
    for event, stated in events:
        kind = "made" if stated == "photographed" and is_taken else stated
        for _element, _label, part, wanted in _OF_EVENTS:
            for each in below(event, part) if kind == wanted else ():
                add(each, kind, _wording(each))
        for date in below(event, "eventDate"):
            when.setdefault(kind, []).append(year_span(texts_at(date, "date/*")) or _wording(date))
    made, published = (joined(SPAN_MARK, when.get(kind, ())) for kind in ("made", "published"))
    add(record, "when", made or published)


def _event_kind(event: Element) -> str:
    said = texts_at(event, "eventType/conceptID", "eventType/term", "eventType/Concept/prefLabel")
    said += [attribute(each, "about") for each in below(event, "eventType/Concept")]
    words = {each.rpartition("/")[2].lower().replace("_", " ") for each in said}
    return next((kind for kind, terms in _EVENT_KINDS.items() if words & {*terms.split("|")}), "")


def _add_resources(record: Element) -> None:
    """Adds one picture of each view, and each licence and holder once."""
    resources = [(each, _pictures(each)) for each in _at(record, _RESOURCE)]
    is_partial = any(at and not below(each, "rightsResource/rightsType") for each, at in resources)
    said: set[str] = set()
    for resource, links in resources:
        if links:
            add(links[0], "picture", text_of(links[0]))
        for right in below(resource, "rightsResource"):
            kinds = below(right, "rightsType")
            terms = [
                line for kind in kinds for line in _terms(kind, right, SOME_FILES * is_partial)
            ]
            holders = [*map(_wording, below(right, "creditLine") or below(right, "rightsHolder"))]
            for name, lines in (("licence", terms), ("holder", holders)):
                add(right, name, joined("\n", (line for line in lines if line not in said)))
                said.update(lines)


def _terms(kind: Element, right: Element, scope: str = "") -> list[str]:
    """A `rightsType`'s addresses and terms, each with the dates of the right that it lies in."""
    ids = texts_at(kind, "conceptID")
    ids += [attribute(each, "about") for each in below(kind, "Concept")]
    terms = [*filter(is_web_url, ids), *texts_at(kind, "term", "Concept/prefLabel")]
    since, until = (first_text(right, f"rightsDate/{end}Date") for end in ("earliest", "latest"))
    return [
        worded_right(term, scope, attribute(kind, "label"), since=since, until=until)
        for term in terms or [text_of(kind)]
    ]


def _pictures(resource: Element) -> list[Element]:
    """A view's pictures, best first: those that a browser can show, and then the larger."""
    ranked = []
    for version in below(resource, "resourceRepresentation"):
        for link in below(version, "linkResource"):
            address, kind = text_of(link), attribute(version, "type")
            stated = " ".join([attribute(link, "formatResource"), kind])
            if address and (is_picture(address) or re.search("(?i)image|jpe?g|thumb", stated)):
                is_small = (bool(_is_thumbnail(kind)), "preview" in kind)
                ranked.append(
                    ((not is_web_url(address), bool(is_master(address)), *is_small), link)
                )
    return [link for _rank, link in sorted(ranked, key=lambda each: each[0])]


def _theme(gathered: list[str]) -> Table:
    """Files each kind of work that @theme gives, as in 器物:銅鏡, in the starting tree."""
    homes, usual = Homes(Tree()), KINDS["object"].theme
    kinds = (each.partition(THEME_MARK)[2] for each in gathered)
    found = {f"{usual}:{each}": homes.by_words(each) or f"{usual}:{each}" for each in kinds}
    theme = {"field": "@theme", "replace": [["器物:", f"{usual}:"]]}
    return theme if all(a == b for a, b in found.items()) else theme | {"values": found}


def _add_own(record: Element) -> None:
    """Adds the record's link, key and theme."""
    pages = [
        text_of(each)
        for each in _at(record, "administrativeMetadata/recordWrap/recordInfoSet/recordInfoLink")
        if "xml" not in attribute(each, "formatResource")
    ]
    published = texts_at(record, "objectPublishedID")
    add(record, "link", next(filter(is_web_url, [*pages, *published]), ""))
    identifiers = texts_at(record, "lidoRecID", "administrativeMetadata/recordWrap/recordID")
    add_key(record, [*identifiers, *published], texts_at(record, _TITLE, f"{_REPOSITORY}/workID"))
    work_type = next(filter(None, map(_wording, _at(record, _WORK_TYPE))), "其他")
    add(record, "theme", f"器物:{theme_level(work_type)}")
