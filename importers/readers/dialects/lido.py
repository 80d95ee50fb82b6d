"""LIDO 1.0 and 1.1, in which an object's maker, date and place lie within its events."""

import re
from typing import TYPE_CHECKING

from catalog.content import is_web_url
from importers.readers.dialects.base import Table, XmlDialect
from importers.readers.dialects.standard_draft import StandardDraft
from importers.readers.dialects.worked_out import (
    add,
    add_key,
    attribute,
    below,
    first_text,
    is_picture,
    joined,
    text_of,
    texts_at,
    theme_level,
    year_span,
)
from importers.readers.nested.xml_events import Element, RecordElement, local_name
from importers.readers.nested.xml_fields import Fields, plain_fields

if TYPE_CHECKING:
    from importers.drafting import Profile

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
    ("rights", "作品權利", f"{_WORK_RIGHTS}/rightsType"),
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
    ("rights", "影像授權", f"{_RESOURCE}/rightsResource/@licence"),
    ("rights", "影像權利人", f"{_RESOURCE}/rightsResource/@holder"),
)
# By the end of the type's address in LIDO's terminology, or by its term.
_EVENT_KINDS = {
    "made": (
        "lido00007|lido00012|lido00224|production|creation|designing|herstellung|entwurf"
        "|geistige schöpfung|vervaardiging|création|valmistus|製作|創作|制作|创作|fabrication"
        "|hergestellt|verfasst|gemalt|gezeichnet|gedruckt|aufgenommen|aufnahme|ausführung"
    ),
    "published": "lido00228|publication|veröffentlichung|veröffentlicht|herausgegeben|出版|發行",
    "found": "lido00002|lido00033|finding|find|excavation|fund|gefunden|ausgrabung|出土|發現",
    "used": "lido00011|use|gebrauch|使用",
}
# Never deeper, where a place has its kind and the places around it.
_WORDINGS = (
    *("term", "Concept/prefLabel", "descriptiveNoteValue", "object/objectNote"),
    *("legalBodyName/appellationValue", "place/namePlaceSet/appellationValue"),
    *(f"{within}actor/nameActorSet/appellationValue" for within in ("", "actorInRole/")),
)
_is_private = re.compile(
    r"(?i)provenan|provenienz|acqui|erwerb|intern|former|ehemal|lido01019|donor|來源|入藏|內部"
).search
_is_alternative = re.compile(r"(?i)alternat|lido00170").search
_is_preferred = re.compile(r"(?i)preferred|lido00169").search
_is_thumbnail = re.compile(r"(?i)thumb|lido00451").search


class Lido(XmlDialect):
    name = "lido"
    record = RecordElement("lido")

    def find_record(self, root: Element) -> RecordElement | None:
        first = self.record.first_in(root)
        parts = {local_name(each.tag) for each in (() if first is None else first)}
        return self.record if parts & {"lidoRecID", "descriptiveMetadata"} else None

    def fields(self, record: Element) -> Fields:
        for add_some in (_add_wordings, _add_titles, _add_events, _add_resources, _add_own):
            add_some(record)
        return plain_fields(record)

    def draft(self, profile: "Profile") -> Table | None:
        draft = StandardDraft(profile)
        draft.default("type", "型式", "實體物件")
        draft.follow((element, label, f"{path}/@text") for element, label, path in _SHOWN)
        for element, label, part, kind in _OF_EVENTS:
            draft.rule(element, label, f"{_EVENT}/{part}/@{kind}")
        draft.follow(_OTHERS)
        for element in ("title", "subject"):
            draft.rule(element, "", f"{_WORK_TYPE}/@text", fallback=True)
        draft.take_key()
        for key in ("link", "theme", "when"):
            draft.take(key, f"@{key}")
        draft.take("image", f"{_PICTURE}/@picture")
        draft.leave_out("internal", "/recordWrap/|/repositoryLocation/")
        return draft.tables()


def _at(record: Element, path: str) -> list[Element]:
    """In one language, where a record is given in several: Chinese, or else the first."""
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
            if not any(map(_is_private, kinds)):
                add(each, "text", _wording(each))
    for subject in _at(record, _SUBJECT):
        if not texts_at(subject, "subject/*"):
            add(subject, "text", first_text(subject, "displaySubject"))


def _wording(element: Element) -> str:
    """Its display form, or else its preferred term or name, or else its parts put together."""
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
    """An event of any other kind, such as an acquisition, stays private."""
    when: dict[str, str] = {}
    for event in _at(record, _EVENT):
        kind = _event_kind(event)
        for _element, _label, part, wanted in _OF_EVENTS:
            for each in below(event, part) if kind == wanted else ():
                add(each, kind, _wording(each))
        for date in below(event, "eventDate"):
            when[kind] = when.get(kind) or year_span(texts_at(date, "date/*")) or _wording(date)
    add(record, "when", when.get("made") or when.get("published", ""))


def _event_kind(event: Element) -> str:
    said = texts_at(event, "eventType/conceptID", "eventType/term", "eventType/Concept/prefLabel")
    said += [attribute(each, "about") for each in below(event, "eventType/Concept")]
    words = {each.rpartition("/")[2].lower() for each in said}
    return next((kind for kind, terms in _EVENT_KINDS.items() if words & {*terms.split("|")}), "")


def _add_resources(record: Element) -> None:
    """One picture of each view, and each licence and holder once."""
    said: set[str] = set()
    for resource in _at(record, _RESOURCE):
        if links := _pictures(resource):
            add(links[0], "picture", text_of(links[0]))
        for rights in below(resource, "rightsResource"):
            concepts = [attribute(each, "about") for each in below(rights, "rightsType/Concept")]
            terms = [*texts_at(rights, "rightsType/conceptID", "rightsType/term"), *concepts]
            holders = [*below(rights, "creditLine"), *below(rights, "rightsHolder")]
            licence = next(filter(is_web_url, terms), "" if holders else "".join(terms[:1]))
            holder = next(map(_wording, holders), "")
            for name, text in (("licence", licence), ("holder", holder)):
                add(rights, name, "" if text in said else text)
                said.add(text)


def _pictures(resource: Element) -> list[Element]:
    """Best first: one that a browser can show, and then one that is more than a preview."""
    ranked = []
    for version in below(resource, "resourceRepresentation"):
        for link in below(version, "linkResource"):
            address, kind = text_of(link), attribute(version, "type")
            stated = " ".join([attribute(link, "formatResource"), kind])
            if address and (is_picture(address) or re.search("(?i)image|jpe?g|thumb", stated)):
                is_master = bool(re.search(r"(?i)\.(tiff?|jp2)$", address))
                is_small = (bool(_is_thumbnail(kind)), "preview" in kind)
                ranked.append(((not is_web_url(address), is_master, *is_small), link))
    return [link for _rank, link in sorted(ranked, key=lambda each: each[0])]


def _add_own(record: Element) -> None:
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
