"""MARC-8, the character set of older library records, from pymarc's code tables.

pymarc's own converter writes a space for a character that it does not know. This one raises.
"""

import codecs
import re
import unicodedata
from functools import cache
from typing import Any

NAME = "marc-8"

_ASCII, _ANSEL, _EAST_ASIAN = b"BE1"
_ESCAPE = re.compile(rb"\x1b(?:(?P<to>\$?[(,)-]|\$)!?(?P<set>[!-~])|(?P<short>[bgps]))")
_SPACE, _HIGH_BIT = 0x20, 0x80
# pymarc has 〓 for these, which lie beyond U+FFFF.
_LATER_HAN = {0x217559: 0x212C4, 0x222A34: 0x2251B, 0x223339: 0x22C4D}

# By code: the character, and whether it is a mark that combines with the next one.
_CodeTable = dict[int, tuple[str, bool]]


def is_named_by(label: str) -> bool:
    return re.sub(r"[\W_]", "", label.lower()) == "marc8"


def decode(data: bytes) -> str:
    """Decodes one subfield, which starts in ASCII and ANSEL. Raises UnicodeDecodeError."""
    if data.isascii() and b"\x1b" not in data:
        return data.decode()
    # The sets that bytes without and with the high bit are in.
    sets = [_ASCII, _ANSEL]
    text: list[str] = []
    marks: list[str] = []
    at = 0
    while at < len(data):
        if escape := _ESCAPE.match(data, at):
            final = (escape["set"] or escape["short"].replace(b"s", b"B"))[0]
            sets[(escape["to"] or b"").endswith((b")", b"-"))] = final
            at = escape.end()
            continue
        character, combines, at = _character(data, at, sets[data[at] >= _HIGH_BIT])
        if combines:
            marks.append(character)
        else:
            # MARC-8 has a mark before its letter, and Unicode after.
            text += [character, *marks]
            marks = []
    return unicodedata.normalize("NFC", "".join(text + marks))


def _character(data: bytes, at: int, code_set: int) -> tuple[str, bool, int]:
    """The character at `at`, whether it is a combining mark, and where the next one starts."""
    first = data[at]
    if first <= _SPACE and first != 0x1B:
        return chr(first), False, at + 1
    if _HIGH_BIT <= first <= _HIGH_BIT + _SPACE:
        # These controls mean the same in every set.
        code_set = _ANSEL
    width = 3 if code_set == _EAST_ASIAN else 1
    code = int.from_bytes(data[at : at + width]) & 0x7F7F7F
    if first == 0x1B or not (found := _table(code_set).get(code)):
        raise UnicodeDecodeError(NAME, data, at, min(at + width, len(data)), "no such character")
    return *found, at + width


@cache
def _table(code_set: int) -> _CodeTable:
    """A character set's codes, without the high bit, since it may be used in either half."""
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    table = {
        code & 0x7F7F7F: (chr(character), bool(combines))
        for code, (character, combines) in CODESETS.get(code_set, {}).items()
    }
    if code_set != _EAST_ASIAN:
        return table
    extras = {code: ODD_MAP[code] for code in ODD_MAP.keys() - table.keys()} | _LATER_HAN
    return table | {code: (chr(character), False) for code, character in extras.items()}


def _find_codec(label: str) -> codecs.CodecInfo | None:
    def decoded(data: Any, errors: str = "strict") -> tuple[str, int]:
        return decode(bytes(data)), len(data)

    return codecs.CodecInfo(codecs.ascii_encode, decoded, name=NAME) if is_named_by(label) else None


codecs.register(_find_codec)
