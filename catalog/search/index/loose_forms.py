"""Forms of a record's text that only the broad search looks in. None needs a dictionary."""

import re
from itertools import repeat

from catalog.text.readings import usual_syllables
from catalog.text.tokens import PAUSE, is_word, token_text, tokens_of

# The pinyin of each Han character, without its tone.
SOUNDS = "sounds"
# Romanised text without its tone digits and apostrophes: in titles and names, and in the rest.
LATIN_NAMES, LATIN_REST = "latin_names", "latin_rest"
# Identifiers without their punctuation and leading zeros.
IDENTIFIERS = "loose_identifier"
LOOSE_FIELDS = (SOUNDS, LATIN_NAMES, LATIN_REST, IDENTIFIERS)

NAMING_ELEMENTS = ("title", "subject", "creator")
SOUNDED_ELEMENTS = (*NAMING_ELEMENTS, "contributor", "coverage")
# In characters, of a line.
SOUNDED_LENGTH = 80
_LONGEST_IDENTIFIER = 60

APOSTROPHES = "'’‘`´ʻʼʽʾʿ"
# It opens with a character set, so that `re` skips quickly through Chinese text.
_TONE_OR_ASPIRATION = re.compile(
    rf"[1-9](?<=[a-zⁿ].)(?![0-9])|[{APOSTROPHES}](?<=[hkpstz].)(?=[aeiouêüŭ])", re.IGNORECASE
)
_IDENTIFIER_PIECE = re.compile(rf"0*([0-9]+|[^\s{PAUSE}])")
_PAUSES = repeat(PAUSE)


def loose_forms(element: str, value: str, tokens: str) -> list[tuple[str, str]]:
    """What one line adds to which fields. `tokens` is its `token_text`."""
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
