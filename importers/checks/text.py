"""Finds signs of trouble inside a value: garbled text, personal data, a spoilt number."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product

from importers.checks.personal import SUSPECT, personal_data_in

_SPOILT = re.compile(
    r"(?<![0-9.])[1-9](?:[.,][0-9]+)?[Ee]\+[0-9]{2,3}(?![0-9A-Za-z])"
    r"|#(?:REF!|VALUE!|NAME\?|DIV/0!|NUM!|N/A$)|^#{4,}$"
)

_PRIVATE_USE = "\ue000-\uf8ff\U000f0000-\U0010ffff"
_PRIVATE_USE_CHARACTER = re.compile(f"[{_PRIVATE_USE}]")
_GARBLED = re.compile(
    "[\ufffd\x80-\x9f]|嚙踝蕭|锟斤拷"  # what decoders leave for bytes they cannot read
    r"|(?<![-–~?0-9])\?{3}"  # but 1915-???? is a year that is not known
    r"|[\u3400-\u9fff]\?{2}[\u3400-\u9fff]"  # characters lost to a narrower encoding
    "|[\xe3-\xe9][\xa0-\xbf\u0152-\u2122]{2}[\xe3-\xe9]|Ã[\xa0-\xbf]"  # UTF-8 read as Latin-1
    "|(?:[\xa4-\xc6][@-~\xa1-\xfe]){4}"  # Big5 read as Latin-1
)

# Chinese text that was saved in one of the first encodings may have been read in one of the second.
_SAVED_IN = ("utf-8", "cp950", "gb18030")
_READ_IN = ("cp950", "gb18030", "cp932", "cp949", "cp1252")
# Where the standards keep their everyday Han characters and Hangul: codec, first and last code.
_EVERYDAY = (
    ("cp950", 0xA440, 0xC67E),
    ("gb2312", 0xB0A1, 0xD7F9),
    ("cp932", 0x889F, 0x9872),
    ("euc_kr", 0xB0A1, 0xC8FE),
)
# All but what a wrong encoding tends to give: Latin-1's signs and capitals, Han, Hangul, private
# use and half-width kana.
_NEVER_RARE = "\0-\xa0°·×\xe0-\u33ff\ua000-\uabff\ufb00-\uff60\uffa0-\U0010ffff"
_words = re.compile(r"[^\0-?]{3,}").finditer
# Names and titles do have rare Han characters, but seldom mix them with these.
_out_of_place = re.compile(
    "[\xa1-\xdf\u0391-\u0451\u2500-\u257f\uac00-\uf8ff\uff61-\uff9f]"
    "|[\u3041-\u30f6](?=[\ue000-\uf8ff])|(?<=[\ue000-\uf8ff])[\u3041-\u30f6]"
).findall
_has_han = re.compile("[\u4e00-\u9fff]{2}").search

# One quick scan that nearly every record passes. Whatever `_GARBLED` matches, this does too.
_SUSPECT = re.compile(rf"[?\ufffd\x80-\xc6\xe3-\xe9嚙锟{_PRIVATE_USE}]|{SUSPECT}")

_CLOSERS = "」』”’\"'）)】》〉〕］] \n"
_SENTENCE_END = "。！？!?.…．"
_LEFT_OPEN = "，、；：,;（(「『《〈"
_PROSE_LENGTH = 30


def is_suspect(text: str) -> bool:
    """Whether `problems_in` could find anything. It is quick, and false for most text."""
    rare = len(_rare().findall(text))
    return bool(rare > 3 or (rare > 1 and _out_of_place(text)) or _SUSPECT.search(text))


def is_spoilt(identifier: str) -> bool:
    """Whether a spreadsheet has turned an identifier into 9.78957E+12, or an error."""
    return ("+" in identifier or "#" in identifier) and _SPOILT.search(identifier) is not None


def problems_in(text: str, *, is_identifier: bool, name: str = "") -> Iterator[tuple[str, str]]:
    """Yields each problem's code with an excerpt. `name` is the value's field and label."""
    for found in dict.fromkeys(personal_data_in(text, is_identifier=is_identifier, name=name)):
        yield "personal-data", found
    for excerpt in garbled_text_in(text):
        yield "garbled-text", excerpt
    if sign := _PRIVATE_USE_CHARACTER.search(text):
        yield "private-use-character", _excerpt(sign)


def garbled_text_in(text: str) -> Iterator[str]:
    """Yields an excerpt around the first sign of a wrong encoding, if the text has one."""
    misread = (word for word in _words(text) if _is_misread(word[0]))
    if sign := _GARBLED.search(text) or next(misread, None):
        yield _excerpt(sign)


def _is_misread(word: str) -> bool:
    """Whether the word is full of rare characters, and its bytes spell everyday ones elsewhere."""
    rare, odd = len(_rare().findall(word)), len(_out_of_place(word))
    # A bronze's name may well have three rare Han characters.
    if not rare or rare + odd < max(3 if odd else 4, len(word) / 6):
        return False
    for right, wrong in product(_SAVED_IN, _READ_IN):
        try:
            meant = word.encode(wrong).decode(right)
        except UnicodeError:
            continue
        if _has_han(meant) and len(_rare().findall(meant)) * 4 < rare:
            return True
    return False


@cache
def _rare() -> re.Pattern[str]:
    """Matches a character that is common in garbled text, and rare in any other."""
    everyday = {
        code.to_bytes(2).decode(codec, "ignore")
        for codec, first, last in _EVERYDAY
        for code in range(first, last + 1)
    }
    return re.compile(f"[^{_NEVER_RARE}{re.escape(''.join(sorted(everyday)))}]")


def _excerpt(sign: re.Match[str]) -> str:
    return sign.string[max(sign.start() - 10, 0) : min(sign.end(), sign.start() + 20) + 10]


def stops_in_mid_sentence(text: str) -> bool:
    """Whether a text seems cut off. A phrase needs no full stop, but prose should end with one."""
    if text[-1] in _LEFT_OPEN:
        return True
    if text[-1] in _SENTENCE_END or text[-1] in _CLOSERS or len(text) < _PROSE_LENGTH:
        return False
    return "。" in text or text.count("，") > 1
