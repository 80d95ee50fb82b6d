"""Takes a record as it stands, if its dialect names its fields after Dublin Core's elements."""

from functools import cache, lru_cache

from catalog.content import Line
from catalog.dublin_core import ELEMENTS
from importers.readers.dialect import PassthroughDialect, declared
from importers.rows.values import field_key

# DACatalog's fields that stand in for keys of [record].
OWN_PARTS = {"hyperlink": "link", "icon": "image", "record": "theme"}


@cache
def dialects() -> dict[str, PassthroughDialect]:
    """The dialects that passthrough takes, by their format's name."""
    return {dialect.name: dialect for dialect in declared(PassthroughDialect)}


def is_envelope(field: str, file_format: str) -> bool:
    """Whether the field belongs to the exchange format rather than to the description."""
    step = field_key(field).partition("/")[0]
    return file_format in dialects() and any(step in e.exchange_fields for e in dialects().values())


@lru_cache(maxsize=4096)
def element_and_label(field: str) -> tuple[str, str] | None:
    name, _, label = field.partition("-")
    return (name.lower(), label) if name.lower() in ELEMENTS else None


def field_of(line: Line, file_format: str) -> str:
    """The field that passthrough took a line from."""
    name = line.element.capitalize() if file_format == "dacatalog" else line.element
    return f"{name}-{line.label}" if line.label else name
