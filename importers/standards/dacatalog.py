"""DACatalog, the exchange format of Taiwan's digital archives."""

from importers.drafting.profile import Profile, Table
from importers.readers.dialect import OwnRecord, PassthroughDialect, Values
from importers.readers.xml_events import Element, RecordElement, local_name
from importers.readers.xml_fields import Fields, field_of, has_own_text
from importers.rows.nodes import Node
from importers.standards.drafts import Standard
from importers.standards.elements import attribute
from importers.standards.terms import SOME_FILES, worded_right

_THEME_ROOT = "內容主題"
_SECTIONS = ("AdminDesc", "MetaDesc", "Catalog")
# The elements that may have a `license` attribute, and the label of its rights line.
_LICENSED = {"ICON": "影像授權", "Multimedia": "影音授權", "MetaDesc": "後設資料授權"}
_LICENSED_TAGS = tuple(f"{{*}}{name}" for name in _LICENSED)


class DaCatalog(PassthroughDialect, Standard):
    name = "dacatalog"
    record = RecordElement("DACatalog")
    # A record carries its own key, and an OAI-PMH header adds no field to it.
    fits_envelopes = False
    key_fields = ("DigiArchiveID",)
    exchange_fields = ("digiarchiveid", "hyperlink", "icon", "multimedia", "record", "project")

    def find_record(self, root: Element) -> RecordElement | None:
        if (first := self.record.first_in(root)) is None:
            return None
        is_wrapper = next(first.iterchildren("{*}DACatalog"), None) is not None
        return self.record._replace(least_depth=2) if is_wrapper else self.record

    def fields(self, record: Element) -> Fields:
        fields: list[Node] = []
        _add_fields(record, fields)
        return fields + _licences(record)

    def draft(self, profile: Profile) -> Table:
        return {"file": {"passthrough": True}}

    def own_record(self, values: Values, public: Values) -> OwnRecord:
        return OwnRecord(
            key=values.get("digiarchiveid", []),
            link=public.get("hyperlink", []),
            image=public.get("icon", []),
            theme=[path for path in public.get("record", []) if path.startswith(_THEME_ROOT)],
        )


def _licences(record: Element) -> list[Node]:
    """A rights field for each different licence, marked as partial if some file has none."""
    stated = [
        (local_name(each.tag), attribute(each, "license") or attribute(each, "License"))
        for each in record.iter(*_LICENSED_TAGS)
        if len(each) or (each.text or "").strip()
    ]
    scope = SOME_FILES * any(not text and name != "MetaDesc" for name, text in stated)
    return [
        Node(f"Rights-{_LICENSED[name]}", worded_right(text, scope * (name != "MetaDesc")))
        for name, text in dict.fromkeys(stated)
        if text
    ]


def _add_fields(section: Element, fields: list[Node]) -> None:
    for element in section.iterchildren("*"):
        name, label, is_leaf = local_name(element.tag), element.get("field"), not len(element)
        if name in _SECTIONS or not (is_leaf or label is not None or has_own_text(element)):
            _add_fields(element, fields)
            continue
        field = f"{name}-{label}" if label and (label := label.strip()) else name
        fields.append(field_of(field, element))
        if name == "Project" and (creator := element.get("Creator")) is not None:
            fields.append(Node("Project/@Creator", creator))
