"""Keeps an edit of a text away from the web addresses and file names in it."""

import re
from collections.abc import Callable

_ENDINGS = (
    "jpe?g|png|gif|tiff?|webp|bmp|jp2|heic|avif|svg|mp[34]|m4[av]|wav|flac|og[agv]|webm|mov|avi"
    "|wmv|mpe?g|pdf|docx?|xlsx?|pptx?|od[ts]|txt|csv|xml|html?|zip|vtt|srt"
)
_MARKS = '"<>|;，。、；：！？「」『』｜\n'
_ADDRESS = rf"(?:(?:https?|ftp)://|www\.)[^\s'（）{_MARKS}]+"
_FILE_NAME = rf"(?<![^\s{_MARKS}])[^\s{_MARKS}]+\.(?:{_ENDINGS})(?![a-z0-9])"
_WITHIN_TEXT = re.compile(f"({_ADDRESS}|{_FILE_NAME})", re.IGNORECASE)
# A value that is one file's name may have spaces in it.
_IS_FILE_NAME = re.compile(rf"[^{_MARKS}]{{1,80}}\.(?:{_ENDINGS})", re.IGNORECASE).fullmatch


def outside_references(edit: Callable[[str], str], text: str) -> str:
    if _IS_FILE_NAME(text) and "://" not in text:
        return text
    pieces = _WITHIN_TEXT.split(text)
    return "".join(piece if at % 2 else edit(piece) for at, piece in enumerate(pieces))
