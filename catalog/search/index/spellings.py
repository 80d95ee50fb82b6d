"""The index keeps each key's spellings as catalogued, for facets and suggestions to show."""

SPELLING = "spelling"
# No value holds it, since XML forbids it.
JOINT = "\x1f"


def spelling_term(key: str, source: str, text: str = "") -> str:
    """The source is a facet's name, or "title". With no text, the start of all the key's terms."""
    return f"{key}{JOINT}{source}{JOINT}{text}"
