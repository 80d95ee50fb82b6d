"""Takes a DACatalog or oai_dc record as it stands."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from catalog.content import Line, is_web_url
from catalog.dublin_core import ELEMENTS
from importers.mapping.templates import Values
from importers.readers import field_key

FORMATS = ("dacatalog", "oai_dc")
THEME_ROOT = "內容主題"
OAI_IDENTIFIER = "header/identifier"
# The fields of a DACatalog record that stand in for keys of [record].
OWN_PARTS = {"hyperlink": "link", "icon": "image", "record": "theme"}

_ENVELOPE = ("digiarchiveid", "hyperlink", "icon", "multimedia", "record", "project", "header")


@dataclass(frozen=True, slots=True)
class Own:
    """What a record says of itself, in the terms of the [record] table."""

    key: list[str]
    link: list[str]
    image: list[str]
    theme: list[str]


def is_envelope(field: str, file_format: str) -> bool:
    """Whether the field belongs to the exchange format rather than to the description."""
    return file_format in FORMATS and field_key(field).partition("/")[0] in _ENVELOPE


@lru_cache(maxsize=4096)
def element_and_label(field: str) -> tuple[str, str] | None:
    name, _, label = field.partition("-")
    return (name.lower(), label) if name.lower() in ELEMENTS else None


def own_lines(cells: Iterable[tuple[str, str]]) -> list[tuple[Line, str]]:
    """Each line with the field it came from."""
    return [
        (Line(*named, value), field)
        for field, value in cells
        if (named := element_and_label(field))
    ]


def own_record(values: Values, public: Values, file_format: str) -> Own:
    if file_format == "oai_dc":
        key = values.get(OAI_IDENTIFIER) or values.get("identifier", [])
        return Own(key, list(filter(is_web_url, public.get("identifier", []))), [], [])
    themes = [path for path in public.get("record", []) if path.startswith(THEME_ROOT)]
    return Own(
        values.get("digiarchiveid", []), public.get("hyperlink", []), public.get("icon", []), themes
    )
