"""Big5 that every XML parser reads alike."""

from catalog.text.folding import CharacterTable

# Symbols, then the common and the less common characters. The gaps hold vendors' additions.
_STANDARD = ((0xA140, 0xA3BF), (0xA440, 0xC67E), (0xC940, 0xF9D5))
# Codes that Windows, iconv and Java do not all read as the same character.
_DISPUTED = frozenset((0xA15A, 0xA1C3, 0xA1C5, 0xA1FE, 0xA240, 0xA2CC, 0xA2CD, 0xA2CE))


def _is_safe(character: str) -> bool:
    try:
        raw = character.encode("big5")
        agreed = raw.decode("big5") == raw.decode("cp950") == character
    except UnicodeError:
        return False
    code = int.from_bytes(raw)
    standard = any(first <= code <= last for first, last in _STANDARD) and code not in _DISPUTED
    return character.isascii() or (agreed and standard)


_SAFE = CharacterTable(lambda each: each if _is_safe(each) else f"&#{ord(each)};")


def as_big5(xml: str) -> bytes:
    """Other characters become numeric references."""
    return xml.translate(_SAFE).encode("big5")
