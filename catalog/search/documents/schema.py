"""The fields of an index, and the forms of text and years that documents and queries share."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, repeat
from operator import add
from zlib import crc32

from catalog.dublin_core import ELEMENTS
from catalog.search.clauses import Clause, Combined, Terms
from catalog.search.facets.base import SPELLING
from catalog.search.facets.declared import FILTERS
from catalog.text.readings import usual_syllables
from catalog.text.tokens import PAUSE, is_word, token_text, tokens_of

# Raise this when a record's document, a site's term keys or an engine's schema changes, or a table
# that they come from. tests/catalog/search/test_format.py fails until you do.
FORMAT_NUMBER = 3

# Only the broad search looks in the loose fields, which need no dictionary.
# The pinyin of each Han character, without its tone.
SOUNDS = "sounds"
# Romanised text without its tone digits and apostrophes: in titles and names, and in the rest.
LATIN_NAMES, LATIN_REST = "latin_names", "latin_rest"
# Identifiers without their punctuation and leading zeros.
IDENTIFIERS = "loose_identifier"
LOOSE_FIELDS = (SOUNDS, LATIN_NAMES, LATIN_REST, IDENTIFIERS)

# The last characters of each phrase of a title. See `endings.py`.
ENDINGS = "title_endings"

NAMING_ELEMENTS = ("title", "subject", "creator")
SOUNDED_ELEMENTS = (*NAMING_ELEMENTS, "contributor", "coverage")
# Only so many characters of a line get their sounds indexed.
SOUNDED_LENGTH = 80
_LONGEST_IDENTIFIER = 60

APOSTROPHES = "'’‘`´ʻʼʽʾʿ"
# It opens with a character set, so that `re` skips quickly through Chinese text.
_TONE_OR_ASPIRATION = re.compile(
    rf"[1-9](?<=[a-zⁿ].)(?![0-9])|[{APOSTROPHES}](?<=[hkpstz].)(?=[aeiouêüŭ])", re.IGNORECASE
)
_IDENTIFIER_PIECE = re.compile(rf"0*([0-9]+|[^\s{PAUSE}])")
_PAUSES = repeat(PAUSE)

# The histogram counts years as text, in columns that every document fills, which is five times as
# fast as counting numbers. A gap is the years between two separate dates.
YEAR_COLUMNS = ("first_year_text", "last_year_text", "year_gaps")
# To match gaps by terms, years are cut into blocks whose lengths are powers of two. Any span is a
# few whole blocks, and a year is in one block of each length.
YEAR_BLOCKS = "year_blocks"
UNDATED = "none"
# Enough for a gap of 32,768 years to be a few blocks.
_BLOCK_LEVELS = range(16)

# Tokens with white space between them, and their positions. An element's field has its name.
TEXT_FIELDS = (*ELEMENTS, *LOOSE_FIELDS)
MINOR_FIELDS = tuple(name for name in ELEMENTS if name not in ("title", "subject", "creator"))
# The text of a record's PDFs and transcripts, as `texts.py` writes it.
TEXT = "text"
# Characters with variants, as catalogued, with white space between them.
CHARACTER_FIELDS = ("characters", "title_characters")
# Whole values that are matched and counted.
COUNTED_FIELDS = (
    *dict.fromkeys(field for facet in FILTERS.values() for field in facet.counted_fields),
    *YEAR_COLUMNS,
)
# Whole values that are only matched.
MATCHED_FIELDS = (
    "exact",
    ENDINGS,
    SPELLING,
    YEAR_BLOCKS,
    *(facet.field for facet in FILTERS.values() if facet.field not in COUNTED_FIELDS),
)
# Texts that are only sorted by.
ORDER_FIELDS = ("strokes_order", "reading_order", "tree_order")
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
FORMAT = f"{FORMAT_NUMBER}-{crc32(repr((TEXT, _FIELDS)).encode()):08x}"

# Neighbouring tokens of the short elements, joined: 青花瓷 has 青花 and 花瓷. Most words have two
# characters, and a pair is found over ten times as fast, since no positions are read. Pairs of
# descriptions would double the index.
PAIR_FIELDS = {element: f"{element}_pairs" for element in ("title", "subject", "creator", "date")}


def loose_forms(element: str, value: str, tokens: str) -> list[tuple[str, str]]:
    """The (field, text) pairs that a line adds for the broad search, given its `token_text`."""
    if element == "identifier":
        is_plain = len(value) <= _LONGEST_IDENTIFIER and "://" not in value
        return [(IDENTIFIERS, " ".join(_IDENTIFIER_PIECE.findall(tokens)))] if is_plain else []
    forms = []
    if element in SOUNDED_ELEMENTS and not value.isascii():
        sounded = tokens if len(value) <= SOUNDED_LENGTH else token_text(value[:SOUNDED_LENGTH])
        forms.append((SOUNDS, " ".join(map(usual_syllables().get, sounded.split(), _PAUSES))))
    if _TONE_OR_ASPIRATION.search(value):
        field = LATIN_NAMES if element in NAMING_ELEMENTS else LATIN_REST
        forms.append((field, " ".join(plain_words(value))))
    return forms


def identifier_tokens(text: str) -> tuple[str, ...]:
    """A token for each letter and each number: FC-BW-007 is f c b w 7."""
    return tuple(_IDENTIFIER_PIECE.findall(token_text(text)))


def plain_words(text: str) -> tuple[str, ...]:
    """The Latin words: Tai5-oan5 is tai oan, and Ch'ing is ching."""
    plain = _TONE_OR_ASPIRATION.sub(lambda found: " " if found[0].isdigit() else "", text)
    return tuple(filter(is_word, tokens_of(plain)))


def year_texts(spans: Sequence[tuple[int, int]]) -> dict[str, str | list[str]]:
    first, last = (spans[0][0], spans[-1][1]) if spans else (UNDATED, UNDATED)
    texts: dict[str, str | list[str]] = {YEAR_COLUMNS[0]: str(first), YEAR_COLUMNS[1]: str(last)}
    if gaps := [(before[1] + 1, after[0] - 1) for before, after in pairwise(spans)]:
        texts[YEAR_COLUMNS[2]] = [f"{start} {end}" for start, end in gaps]
        blocks = {f"gap {block}" for gap in gaps for block in _blocks_of(*gap)}
        blocks |= {f"next {block}" for _, end in gaps for block in _blocks_with(end + 1)}
        texts[YEAR_BLOCKS] = sorted(blocks)
    return texts


def not_in_a_gap(first: int, last: int) -> Clause:
    """Leaves out a record if `first` is in a gap of its years, and no date follows by `last`."""
    last = min(last, first + 2 ** len(_BLOCK_LEVELS))
    in_a_gap = Terms(YEAR_BLOCKS, tuple(f"gap {block}" for block in _blocks_with(first)))
    follows = Terms(YEAR_BLOCKS, tuple(f"next {block}" for block in _blocks_of(first, last)))
    return Combined(must_not=(Combined(must=(in_a_gap,), must_not=(follows,)),))


def _blocks_with(year: int) -> list[str]:
    return [f"{level} {year >> level}" for level in _BLOCK_LEVELS]


def _blocks_of(first: int, last: int) -> Iterator[str]:
    while first <= last:
        level = max(n for n in _BLOCK_LEVELS if first % 2**n == 0 and first + 2**n - 1 <= last)
        yield f"{level} {first >> level}"
        first += 2**level


def pair_texts(token_texts: Mapping[str, str]) -> dict[str, str]:
    """The texts of a document's pair fields. A pair has the position of its first token."""
    texts = {}
    for element, field in PAIR_FIELDS.items():
        if element in token_texts:
            tokens = token_texts[element].split()
            texts[field] = " ".join(map(add, tokens, tokens[1:]))
    return texts


def placed_terms(field: str, tokens: Sequence[str]) -> tuple[str, list[tuple[int, str]]]:
    """The field that a phrase is quickest found in, and its terms there with their positions."""
    # Longer tokens could join in several ways: a + bc, or ab + c.
    if field not in PAIR_FIELDS or len(tokens) < 2 or any(len(token) > 1 for token in tokens):
        return field, list(enumerate(tokens))
    places = [*range(0, len(tokens) - 2, 2), len(tokens) - 2]
    return PAIR_FIELDS[field], [(place, tokens[place] + tokens[place + 1]) for place in places]
