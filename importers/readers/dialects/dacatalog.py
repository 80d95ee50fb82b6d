"""DACatalog, the exchange format of Taiwan's digital archives."""

from importers.readers.dialects.base import OwnRecord, PassthroughDialect, Values
from importers.readers.nested.xml_events import Element, RecordElement, local_name
from importers.readers.nested.xml_fields import Fields, field_of, has_own_text

THEME_ROOT = "內容主題"
# The fields that stand in for keys of [record].
OWN_PARTS = {"hyperlink": "link", "icon": "image", "record": "theme"}

_SECTIONS = ("AdminDesc", "MetaDesc", "Catalog")


class DaCatalog(PassthroughDialect):
    name = "dacatalog"
    record = RecordElement("DACatalog")
    # A record carries its own key, and an OAI-PMH header adds no field to it.
    fits_envelopes = False
    key_fields = ("DigiArchiveID",)
    exchange_fields = ("digiarchiveid", "hyperlink", "icon", "multimedia", "record", "project")

    def find_record(self, root: Element) -> RecordElement | None:
        if (first := self.record.first_in(root)) is None:
            return None
        is_wrapper = first.find("{*}DACatalog") is not None
        return self.record._replace(least_depth=2) if is_wrapper else self.record

    def fields(self, record: Element) -> Fields:
        for element in record.iterchildren("*"):
            name = local_name(element.tag)
            if name in _SECTIONS or (
                len(element) and not has_own_text(element) and element.get("field") is None
            ):
                yield from self.fields(element)
                continue
            label = element.get("field", "").strip()
            yield field_of(f"{name}-{label}" if label else name, element)
            if name == "Project" and (creator := element.get("Creator")) is not None:
                yield "Project/@Creator", creator

    def own_record(self, values: Values, public: Values) -> OwnRecord:
        return OwnRecord(
            key=values.get("digiarchiveid", []),
            link=public.get("hyperlink", []),
            image=public.get("icon", []),
            theme=[path for path in public.get("record", []) if path.startswith(THEME_ROOT)],
        )
