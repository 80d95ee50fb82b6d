"""Forms of a record's text that only the broad search looks in. None needs a dictionary."""

import re
from functools import lru_cache

from catalog.content import Content
from catalog.text.readings import syllable_of
from catalog.text.tokens import LINE_END, PAUSE, is_word, token_text, tokens_of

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
_IDENTIFIER_PIECE = re.compile(rf"0*([0-9]+)|([^\s{PAUSE}])")


def loose_forms(content: Content) -> dict[str, str]:
    lines: dict[str, list[str]] = {}
    for element, _label, value in content.lines:
        if element == "identifier":
            if len(value) <= _LONGEST_IDENTIFIER and "://" not in value:
                lines.setdefault(IDENTIFIERS, []).append(" ".join(identifier_tokens(value)))
            continue
        if element in SOUNDED_ELEMENTS and not value.isascii():
            lines.setdefault(SOUNDS, []).append(_sounds(value[:SOUNDED_LENGTH]))
        if _TONE_OR_ASPIRATION.search(value):
            field = LATIN_NAMES if element in NAMING_ELEMENTS else LATIN_REST
            lines.setdefault(field, []).append(" ".join(plain_words(value)))
    return {field: f" {LINE_END} ".join(found) for field, found in lines.items()}


def identifier_tokens(text: str) -> tuple[str, ...]:
    """A token for each letter and each number: FC-BW-007 is f c b w 7."""
    return tuple(map("".join, _IDENTIFIER_PIECE.findall(token_text(text))))


def plain_words(text: str) -> tuple[str, ...]:
    """The Latin words: Tai5-oan5 is tai oan, and Ch'ing is ching."""
    plain = _TONE_OR_ASPIRATION.sub(lambda found: " " if found[0].isdigit() else "", text)
    return tuple(filter(is_word, tokens_of(plain)))


@lru_cache(maxsize=8192)
def _sounds(value: str) -> str:
    return " ".join(
        PAUSE if is_word(token) else syllable_of(token) or PAUSE for token in tokens_of(value)
    )
