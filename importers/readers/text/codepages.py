"""Legacy code pages: how to decode them as Windows wrote them, and how to tell them apart."""

import codecs
import re
from collections import Counter
from functools import cache, lru_cache
from typing import Any

from importers.readers.text import marc8

# Python's "big5" lacks 恒 and 裏, which Windows writes.
BIG5_AS_SAVED = "cp950"
HONG_KONG_BIG5 = "big5hkscs"
WESTERN = "cp1252"

_AS_SAVED = {
    "big5": BIG5_AS_SAVED,
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "iso8859-1": WESTERN,
    "ascii": "utf-8",
    "utf-8-sig": "utf-8",
}
_ALIASES = {"windows-950": "cp950", "x-windows-950": "cp950", "x-x-big5": "cp950"}

# Each standard keeps its everyday characters in one block: (codec, first code, last code).
_BIG5_EVERYDAY = (BIG5_AS_SAVED, 0xA440, 0xC67E)
_EVERYDAY = {
    BIG5_AS_SAVED: [_BIG5_EVERYDAY],
    "gb18030": [("gb2312", 0xB0A1, 0xD7F9), _BIG5_EVERYDAY],
    "cp932": [("cp932", 0x829F, 0x8396), ("cp932", 0x889F, 0x9872)],
    "cp949": [("euc_kr", 0xB0A1, 0xC8FE)],
}
_PUNCTUATION = "　、。，．・‧·；：？！…—–－～（）「」『』《》〈〉【】〔〕“”‘’／×○〇ー々"
_western_oddity = re.compile(r"[^\x00-\x7f](?=[^\x00-\x7f])|[¤¥¦¨ª¬¯´µ¶¸¹º¼¾ÐÞðþƒˆ˜†‡‰\ufffd]")

# Where Windows puts Big5's user-defined characters (造字): first lead, last lead, first code point.
_USER_DEFINED = ((0xFA, 0xFE, 0xE000), (0x8E, 0xA0, 0xE311), (0x81, 0x8D, 0xEEB8))
_USER_DEFINED_AMONG_SYMBOLS = (0xC6, 0xC8, 0xF672)
_BIG5_TRAILS = bytes([*range(0x40, 0x7F), *range(0xA1, 0xFF)])


@lru_cache(maxsize=64)
def codec_for(label: str) -> str | None:
    """The codec that reads what programs save under this name; None if there is no such."""
    label = label.strip().lower()
    if is_marc8(label):
        # It is for the subfields of a record, and cannot stream a text file.
        return None
    try:
        name = codecs.lookup(_ALIASES.get(label, label)).name
        b"a\0\0\0".decode(name, "ignore")
    except (LookupError, ValueError):
        return None
    return _AS_SAVED.get(name, name)


def is_marc8(label: str) -> bool:
    return re.sub(r"[\W_]", "", label.lower()) == "marc8"


def error_handler(codec: str) -> str:
    return "unioncat-big5" if codec in (BIG5_AS_SAVED, HONG_KONG_BIG5) else "strict"


def ranked(sample: bytes) -> list[tuple[int, str]]:
    """Each code page with the oddness of the sample when read in it, the likeliest first."""
    scores = [(_oddness(sample, codec), codec) for codec in _EVERYDAY]
    scores.append((2 * len(_western_oddity.findall(sample.decode(WESTERN, "replace"))), WESTERN))
    return sorted(scores, key=lambda score: score[0])


def _oddness(sample: bytes, codec: str) -> int:
    reading = HONG_KONG_BIG5 if codec == BIG5_AS_SAVED else codec
    everyday = _everyday(codec)
    return sum(
        count * (1 if "\u3400" <= character <= "\u9fff" or character > "\uffff" else 2)
        for character, count in Counter(sample.decode(reading, "replace")).items()
        if character > "\x7f" and character not in everyday
    )


@cache
def _everyday(codec: str) -> frozenset[str]:
    characters = {
        code.to_bytes(2).decode(standard, "ignore")
        for standard, first, last in _EVERYDAY[codec]
        for code in range(first, last + 1)
    }
    return frozenset(characters | set(_PUNCTUATION) | set(map(chr, range(0xFF01, 0xFF5F))))


def _as_windows_reads_big5(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    pair = error.object[error.start : error.start + 2]
    if len(pair) == 2 and pair[1] in _BIG5_TRAILS:
        if not (character := pair.decode(BIG5_AS_SAVED, "replace")).startswith("\ufffd"):
            return character, error.start + 2
        for first, last, base in (*_USER_DEFINED, _USER_DEFINED_AMONG_SYMBOLS):
            if first <= pair[0] <= last:
                offset = (pair[0] - first) * len(_BIG5_TRAILS) + _BIG5_TRAILS.index(pair[1])
                return chr(base + offset), error.start + 2
    raise error


def _find_marc8(label: str) -> codecs.CodecInfo | None:
    def decode(data: Any, errors: str = "strict") -> tuple[str, int]:
        return marc8.decode(bytes(data)), len(data)

    return (
        codecs.CodecInfo(codecs.ascii_encode, decode, name=marc8.NAME) if is_marc8(label) else None
    )


codecs.register(_find_marc8)
codecs.register_error("unioncat-big5", _as_windows_reads_big5)
