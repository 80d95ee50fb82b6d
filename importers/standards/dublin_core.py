"""Simple Dublin Core, and the terms that qualified Dublin Core and DSpace refine it with."""

import re
from collections.abc import Iterator
from itertools import chain
from statistics import median

from catalog.content import is_web_url
from catalog.dublin_core import ELEMENTS
from importers.drafting.profile import Profile, Table
from importers.readers.dialect import OwnRecord, PassthroughDialect, Values
from importers.readers.envelopes import OAI_IDENTIFIER
from importers.readers.source import Source
from importers.readers.xml_events import Element, RecordElement, local_name
from importers.readers.xml_fields import Fields, field_of, plain_fields
from importers.standards.drafts import Standard, StandardDraft

_DUBLIN_CORE = "{http://purl.org/dc/elements/1.1/}"

_REFINEMENTS = {
    "title": {"alternative": "其他題名"},
    "subject": {"ddc": "杜威分類號", "lcc": "國會分類號", "classification": "分類號"},
    "description": {
        "abstract": "摘要",
        "tableofcontents": "目次",
        "statementofresponsibility": "著者敘述",
        "sponsorship": "贊助",
    },
    "contributor": {"advisor": "指導教授", "editor": "編者", "illustrator": "繪者"},
    "date": {"created": "創作日期", "issued": "出版日期", "datecopyrighted": "版權日期"},
    "format": {"extent": "數量與尺寸", "medium": "材質", "mimetype": "檔案格式"},
    "identifier": {
        "bibliographiccitation": "引用格式",
        "citation": "引用格式",
        "isbn": "ISBN",
        "issn": "ISSN",
        "doi": "DOI",
        "govdoc": "政府出版品編號",
    },
    "relation": {
        "ispartof": "所屬",
        "ispartofseries": "叢書",
        "haspart": "包含",
        "isversionof": "原版本",
        "hasversion": "其他版本",
        "isformatof": "原格式",
        "hasformat": "其他格式",
        "references": "參考資料",
        "isreferencedby": "被引用於",
        "replaces": "取代",
        "isreplacedby": "被取代於",
        "requires": "需要",
        "isrequiredby": "被需要於",
        "conformsto": "依循標準",
    },
    "coverage": {"spatial": "地點", "temporal": "時代"},
    "rights": {"accessrights": "取用限制", "license": "授權條款", "rightsholder": "權利人"},
}
# An element and a label, by a term in lower case.
TERMS = {name: (name, "") for name in ELEMENTS} | {
    term: (element, label)
    for element, labels in _REFINEMENTS.items()
    for term, label in labels.items()
}
# Terms that record the repository's own work, and do not describe the object.
HOUSEKEEPING = "provenance|accession|available|submitted|accepted|modified|updated|accrual|embargo"

# A date from then on, and this long after another of the record's, is that of its digital copy.
_FIRST_SCANS, _YEARS_LATER = 1995, 5
_YEAR = re.compile(r"(?<![0-9])[12][0-9]{3}")
_is_timestamp = re.compile(r"T[0-9]{2}:[0-9]{2}").search


class OaiDc(PassthroughDialect, Standard):
    name = "oai_dc"
    record = RecordElement("dc")
    key_fields = (OAI_IDENTIFIER, "identifier")
    exchange_fields = ("header",)

    def find_record(self, root: Element) -> RecordElement | None:
        first = self.record.first_in(root)
        if first is not None and any(str(child.tag).startswith(_DUBLIN_CORE) for child in first):
            return self.record
        return None

    def fields(self, record: Element) -> Fields:
        for element in record.iterchildren("*"):
            yield field_of(local_name(element.tag).lower(), element)

    def enclosed_records(self, contents: list[Element], source: Source) -> Iterator[Fields]:
        """Reads an item as one record whatever it holds, as unknown dialects come here too."""
        yield chain.from_iterable(
            self.fields(element) if local_name(element.tag) == "dc" else plain_fields(element)
            for element in contents
        )

    def draft(self, profile: Profile) -> Table:
        """Passthrough, but without the time of deposit that DSpace gives as one more date."""
        tables: Table = {"file": {"passthrough": True}}
        kinds = [
            {bool(_is_timestamp(value)) for name, value in sample.cells if name == "date"}
            for sample in profile.samples
        ]
        if kinds.count({True, False}) * 5 > len(kinds):
            note = "只轉出不含時刻的日期；含時刻者是入庫時間。"
            date = {"element": "date", "field": "date"}
            tables["rule"] = [
                date | {"extract": "^[^:]+$", "note": note},
                date | {"label": "入庫日期", "extract": "^([0-9-]+)T", "fallback": True},
            ]
            tables["unmapped"] = [{"field": "date", "reason": "duplicate"}]
        return tables

    def own_record(self, values: Values, public: Values) -> OwnRecord:
        return OwnRecord(
            key=values.get(OAI_IDENTIFIER) or values.get("identifier", []),
            link=list(filter(is_web_url, public.get("identifier", []))),
            image=[],
            theme=[],
        )


def own_dates(draft: StandardDraft, fields: list[str]) -> list[str]:
    """The fields that date the object, without those that seem to date its scanning."""
    dated = [each for each in fields if not all(map(_is_timestamp, draft.values(each)))] or fields
    usual = {
        field: median(years)
        for field in dated
        if (years := [int(found[0]) for found in map(_YEAR.search, draft.values(field)) if found])
    }
    fullest = max(map(draft.filled, dated), default=0)
    common = [year for field, year in usual.items() if draft.filled(field) * 2 >= fullest]
    latest = max(_FIRST_SCANS, min(common, default=9999) + _YEARS_LATER)
    return [field for field in dated if usual.get(field, 0) < latest]
