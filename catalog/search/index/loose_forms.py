"""Forms of a record's text that only the broad search looks in."""

from catalog.content import Content

SOUNDS, NAMES_IN_LATIN, REST_IN_LATIN, NUMBERS = LOOSE_FIELDS = (
    "sounds",
    "latin_names",
    "latin_rest",
    "loose_identifier",
)


def loose_forms(content: Content) -> dict[str, str]:
    return {}
