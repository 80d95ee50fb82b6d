"""A record's marks: its original link, and each identifier with a title, in a form to compare."""

import re
from collections.abc import Iterable
from urllib.parse import unquote
from zlib import crc32

from catalog.text.folding import key_of

MAX_IDENTIFIERS, MAX_TITLES = 4, 2
HASH_BITS = 31

# Any collection has a number 12, so a short plain number counts only beside a long title. That is
# measured in UTF-8, where it is 6 Han characters or 18 letters.
_SERIAL_NUMBER = re.compile(r"(?:no\.?|#)?0*\d{1,5}(?:\.0)?")
_LONG_TITLE_BYTES = 18
_PLACEHOLDERS = (
    "無 缺 略 暫無 不詳 未詳 不明 未知 待查 待考 待補 待編 未編號 無編號 無號 無資料 "
    "無題 無標題 無題名 無名 無名稱 未命名 未定名 未題名 失題 佚名 題名不詳 タイトルなし なし "
    "untitled notitle withouttitle titleunknown sanstitre ohnetitel sintitulo senzatitolo "
    r"unknown unnamed unnumbered none null nil nan n/?a s\.?n tbd"
)
# With or without brackets and a number: [無題], 無題（二）, Untitled #3.
_PLACEHOLDER = re.compile(
    rf"\W*(?:(?:{'|'.join(map(key_of, _PLACEHOLDERS.split()))})"
    r"(?:[\W\d_之一二三四五六七八九十]|no)*)?"
)

_ADDRESS = re.compile(r"[^/]*//(?:www\.)?([^/?#]*)([^?#]*)\??([^#]*)#?(.*)", re.IGNORECASE | re.S)
_HOST_ALIASES = {"dx.doi.org": "doi.org"}
_ESCAPES = re.compile(r"(?:%[0-9A-Fa-f]{2})+")
# Escaped, these are text. Unescaped, they would divide the address.
_DELIMITERS = {ord(each): f"%{ord(each):02X}" for each in "%/?#&=+;"}
_SESSION = re.compile(r";jsessionid=[^/]*", re.IGNORECASE)
# Parameters that say how a visitor came, and nothing of what the page shows.
_TRACKING = ("utm_", "fbclid=", "gclid=", "jsessionid=", "PHPSESSID=")
_LANGUAGE = r"(?:zh|en|ja|tw|ch|cht|chi|eng|jp|tc)(?:[-_][a-z]{2,4}){0,2}"
_FRONT = rf"(?:/(?:{_LANGUAGE}|(?:index|default|home|main)(?:\.[a-z]+)?))*"
_HOME_PAGE = re.compile(
    rf"{_FRONT}(?:\?(?:l|lang|language|locale)=[\w-]*)?(?:#(?:top|home|!?{_FRONT}/?))?",
    re.IGNORECASE,
)


def marks_of(link: str, lines: Iterable[tuple[str, str, str]]) -> list[str]:
    marks = [address] if link and (address := _address(link)) else []
    titles, identifiers = [], []
    for element, _label, value in lines:
        if element == "title":
            titles.append(value)
        elif element == "identifier":
            identifiers.append(value)
    for identifier in identifiers[:MAX_IDENTIFIERS]:
        if _PLACEHOLDER.fullmatch(identifier := key_of(identifier)):
            continue
        least = _LONG_TITLE_BYTES if _SERIAL_NUMBER.fullmatch(identifier) else 0
        for title in titles[:MAX_TITLES]:
            if (title := key_of(title)) == identifier or _PLACEHOLDER.fullmatch(title):
                continue
            if not least or len(title.encode()) >= least:
                # No address opens with a space.
                marks.append(f" {identifier} {title}")
    return marks


def hash_of(mark: str) -> int:
    """A short hash, by which records are found. Different marks may share one."""
    return crc32(mark.encode()) >> (32 - HASH_BITS)


def _address(link: str) -> str:
    """The link without what makes no difference to its page. Empty for a site's home page."""
    if "%" in link:
        link = _ESCAPES.sub(_unescaped, link)
    if not (parts := _ADDRESS.match(link)):
        return ""
    host, page, query, fragment = parts.groups()
    host = host.lower()
    if ":" in host:
        host = host.removesuffix(":80").removesuffix(":443")
    if ";" in link:
        page, query = _SESSION.sub("", page), query.replace("&amp;", "&")
    page = page.rstrip("/")
    if query:
        kept = [each for each in query.split("&") if each and not each.startswith(_TRACKING)]
        if kept:
            page = f"{page}?{'&'.join(sorted(kept))}"
    if fragment:
        page = f"{page}#{fragment}"
    return "" if _HOME_PAGE.fullmatch(page) else _HOST_ALIASES.get(host, host) + page


def _unescaped(escapes: re.Match[str]) -> str:
    try:
        return unquote(escapes[0], errors="strict").translate(_DELIMITERS)
    except UnicodeDecodeError:
        # Such as Big5.
        return escapes[0].upper()
