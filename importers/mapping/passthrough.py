"""Takes a record as it stands, if its dialect names its fields after Dublin Core's elements."""

from collections.abc import Iterable
from functools import lru_cache

from catalog.content import Line
from catalog.dublin_core import ELEMENTS
from importers.mapping.templates import Values
from importers.readers.dialect import OwnRecord, PassthroughDialect, declared
from importers.readers.nested import envelopes
from importers.rows.values import field_key
from importers.standards import dacatalog

_DIALECTS = {dialect.name: dialect for dialect in declared(PassthroughDialect)}
_EXCHANGE_FIELDS = {field for dialect in _DIALECTS.values() for field in dialect.exchange_fields}

FORMATS = tuple(_DIALECTS)
OAI_IDENTIFIER = envelopes.OAI_IDENTIFIER
# For each dialect, the fields that may hold a record's own key.
KEY_FIELDS = [dialect.key_fields for dialect in _DIALECTS.values()]
THEME_ROOT = dacatalog.THEME_ROOT
OWN_PARTS = dacatalog.OWN_PARTS


def is_envelope(field: str, file_format: str) -> bool:
    """Whether the field belongs to the exchange format rather than to the description."""
    return file_format in FORMATS and field_key(field).partition("/")[0] in _EXCHANGE_FIELDS


@lru_cache(maxsize=4096)
def element_and_label(field: str) -> tuple[str, str] | None:
    name, _, label = field.partition("-")
    return (name.lower(), label) if name.lower() in ELEMENTS else None


def field_of(line: Line, file_format: str) -> str:
    """The field that passthrough took a line from."""
    name = line.element.capitalize() if file_format == "dacatalog" else line.element
    return f"{name}-{line.label}" if line.label else name


def own_lines(cells: Iterable[tuple[str, str]]) -> list[tuple[Line, str]]:
    """Each line with the field it came from."""
    return [
        (Line(*named, value), field)
        for field, value in cells
        if (named := element_and_label(field))
    ]


def own_record(values: Values, public: Values, file_format: str) -> OwnRecord:
    return _DIALECTS[file_format].own_record(values, public)
