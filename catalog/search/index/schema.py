"""The fields of an index, whichever engine holds it."""

from zlib import crc32

from catalog.dublin_core import ELEMENTS
from catalog.search.facets.declared import FACETS
from catalog.search.index.loose_forms import LOOSE_FIELDS
from catalog.search.index.spellings import SPELLING
from catalog.search.index.year_columns import YEAR_BLOCKS, YEAR_COLUMNS

# Raise this when a record's document, a site's term keys or an engine's schema changes, or a table
# that they come from. tests/catalog/search/test_format.py fails until you do.
FORMAT_NUMBER = 1

# Tokens with white space between them, and their positions. An element's field has its name.
TEXT_FIELDS = (*ELEMENTS, *LOOSE_FIELDS)
MINOR_FIELDS = tuple(name for name in ELEMENTS if name not in ("title", "subject", "creator"))
# Characters with variants, as catalogued, with white space between them.
CHARACTER_FIELDS = ("characters", "title_characters")
# Whole values that are matched and counted.
COUNTED_FIELDS = (
    *dict.fromkeys(field for facet in FACETS.values() for field in facet.counted_fields),
    *YEAR_COLUMNS,
)
# Whole values that are only matched.
MATCHED_FIELDS = (
    "exact",
    SPELLING,
    YEAR_BLOCKS,
    *(facet.field for facet in FACETS.values() if facet.field not in COUNTED_FIELDS),
)
# Texts that are only sorted by.
ORDER_FIELDS = ("strokes_order", "reading_order")
NUMBER_FIELDS = (
    "number",
    "version",
    "year_first",
    "year_last",
    "year_order",
    "newest_order",
    "title_group",
)

# An index of any other format is rebuilt. The fields count too, so a new facet needs no new number.
_FIELDS = TEXT_FIELDS, CHARACTER_FIELDS, COUNTED_FIELDS, MATCHED_FIELDS, ORDER_FIELDS, NUMBER_FIELDS
FORMAT = f"{FORMAT_NUMBER}-{crc32(repr(_FIELDS).encode()):08x}"
