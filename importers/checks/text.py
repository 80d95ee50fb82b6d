"""Signs of trouble inside a value."""

import re
from collections.abc import Iterator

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

# One quick scan that nearly every record passes. Whatever the patterns above match, this does too.
_SUSPECT = re.compile(rf"[?\ufffd\x80-\xc6\xe3-\xe9嚙锟{_PRIVATE_USE}]|{SUSPECT}")

_CLOSERS = "」』”’\"'）)】》〉〕］] \n"
_SENTENCE_END = "。！？!?.…．"
_LEFT_OPEN = "，、；：,;（(「『《〈"
_PROSE_LENGTH = 30


def is_suspect(text: str) -> bool:
    return _SUSPECT.search(text) is not None


def is_spoilt(identifier: str) -> bool:
    """Whether a spreadsheet has left only 9.78957E+12, or a formula's error."""
    return ("+" in identifier or "#" in identifier) and _SPOILT.search(identifier) is not None


def problems_in(text: str, *, is_identifier: bool, name: str = "") -> Iterator[tuple[str, str]]:
    """Each kind of trouble, with an excerpt. `name` is the value's field and label."""
    for found in dict.fromkeys(personal_data_in(text, is_identifier=is_identifier, name=name)):
        yield "personal-data", found
    for code, pattern in (
        ("garbled-text", _GARBLED),
        ("private-use-character", _PRIVATE_USE_CHARACTER),
    ):
        if sign := pattern.search(text):
            yield code, text[max(sign.start() - 10, 0) : sign.end() + 10]


def stops_in_mid_sentence(text: str) -> bool:
    """A phrase needs no full stop, but prose that has used them should end with one."""
    if text[-1] in _LEFT_OPEN:
        return True
    if text[-1] in _SENTENCE_END or text[-1] in _CLOSERS or len(text) < _PROSE_LENGTH:
        return False
    return "。" in text or text.count("，") > 1
