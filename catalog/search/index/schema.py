"""The fields of an index, whichever engine holds it."""

from hashlib import blake2b

from catalog.dublin_core import ELEMENTS
from catalog.search.facets import KEYWORD_ELEMENTS
from catalog.text.folding import VARIANT_TABLE

# Raise it whenever documents change. An index of another format is rebuilt.
_LAYOUT = 1
FORMAT = f"{_LAYOUT}-{blake2b(VARIANT_TABLE.encode(), digest_size=6).hexdigest()}"

THEME_LEVELS = 8

# Tokens with white space between them, and their positions. An element's field has its name.
TEXT_FIELDS = tuple(ELEMENTS)
MINOR_FIELDS = tuple(name for name in ELEMENTS if name not in ("title", "subject", "creator"))
# Characters with variants, as catalogued, with white space between them.
CHARACTER_FIELDS = ("characters", "title_characters")
# Whole values that are matched.
MATCHED_FIELDS = ("exact", "spelling", "theme_key")
# Whole values that are matched and counted.
FACET_FIELDS = ("project", "has_image", *(f"{element}_key" for element in KEYWORD_ELEMENTS))
# Whole values that are only counted.
THEME_FIELDS = tuple(f"theme_{level}" for level in range(1, THEME_LEVELS + 1))
NUMBER_FIELDS = ("number", "version", "year_first", "year_last", "year_order", "newest_order")
