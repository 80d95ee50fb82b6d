"""A record's marks: its original link, and each identifier with a title, in a form to compare."""

import re
from collections.abc import Iterable
from urllib.parse import unquote
from zlib import crc32

from catalog.text.folding import key_of

MAX_IDENTIFIERS, MAX_TITLES = 4, 2
HASH_BITS = 31
# Between an identifier and its title. No line or link has it.
_AND = "\0"

# Any collection has a number 12, so a short plain number counts only beside a long title. That is
# measured in UTF-8, where it is 6 Han characters or 18 letters.
_SERIAL_NUMBER = re.compile(r"(?:no\.?|#)?0*\d{1,5}(?:\.0)?")
_LONG_TITLE_BYTES = 18
# Many have a P001, a 1-1 or a 2019.1 too.
_LOCAL_SERIAL = re.compile(r"(?:[a-z]{1,3}[-_. ]?)?\d{1,5}(?:[-_./]\d{1,4}){0,2}[a-z]?")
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

_HOST_ALIASES = {"dx.doi.org": "doi.org"}
_ESCAPES = re.compile(r"(?:%[0-9A-Fa-f]{2})+")
# These stay escaped, since they would divide the address or the mark.
_DELIMITERS = {ord(each): f"%{ord(each):02X}" for each in "%/?#&=+;" + _AND}
_SESSION = re.compile(r";jsessionid=[^/?#]*", re.IGNORECASE)
# Parameters that say how a visitor came, and nothing of what the page shows.
_TRACKING = ("utm_", "fbclid=", "gclid=", "jsessionid=", "PHPSESSID=")
_LANGUAGE = r"(?:zh|en|ja|tw|ch|cht|chi|eng|jp|tc)(?:[-_][a-z]{2,4}){0,2}"
_FRONT = rf"(?:/(?:{_LANGUAGE}|(?:index|default|home|main)(?:\.[a-z]+)?))*/?"
_HOME_PAGE = re.compile(
    rf"[^/]*{_FRONT}\?(?:(?:l|lang|language|locale)=[\w-]*)?#(?:top|home|!?{_FRONT})",
    re.IGNORECASE,
)


def marks_of(link: str, lines: Iterable[tuple[str, str, str]]) -> list[str]:
    """Every import reads these, so whether one is weak is asked only when two records share it."""
    marks = [address_of(link)] if link else []
    titles, identifiers = [], []
    for element, _label, value in lines:
        if element == "title":
            titles.append(value)
        elif element == "identifier":
            identifiers.append(value)
    for identifier in identifiers[:MAX_IDENTIFIERS]:
        for title in titles[:MAX_TITLES]:
            marks.append(key_of(f"{identifier}{_AND}{title}"))
    return marks


def hash_of(mark: str) -> int:
    """A short hash, by which records are found. Different marks may share one."""
    return crc32(mark.encode()) >> (32 - HASH_BITS)


def is_weak(mark: str) -> bool:
    """Whether the records of different objects may well share the mark."""
    identifier, is_pair, title = mark.partition(_AND)
    if not is_pair:
        return _HOME_PAGE.fullmatch(mark) is not None
    if title == identifier or _PLACEHOLDER.fullmatch(title) or _PLACEHOLDER.fullmatch(identifier):
        return True
    return len(title.encode()) < _LONG_TITLE_BYTES and bool(_SERIAL_NUMBER.fullmatch(identifier))


def is_local(mark: str) -> bool:
    """Whether the mark is too slight to outweigh original links that differ."""
    identifier, _and, title = mark.partition(_AND)
    return len(title.encode()) < _LONG_TITLE_BYTES and bool(_LOCAL_SERIAL.fullmatch(identifier))


def address_of(link: str) -> str:
    """The link without what makes no difference to the page that it leads to."""
    if "%" in link:
        link = _ESCAPES.sub(_unescaped, link)
    if ";" in link:
        link = _SESSION.sub("", link).replace("&amp;", "&")
    rest, _mark, fragment = link.partition("://")[2].partition("#")
    rest, _mark, query = rest.partition("?")
    host, _mark, path = rest.partition("/")
    host = host.lower().removeprefix("www.")
    if ":" in host:
        host = host.removesuffix(":80").removesuffix(":443")
    if "&" in query or query.startswith(_TRACKING):
        parameters = sorted(query.split("&"))
        query = "&".join([each for each in parameters if each and not each.startswith(_TRACKING)])
    return f"{_HOST_ALIASES.get(host, host)}/{path.rstrip('/')}?{query}#{fragment}"


def _unescaped(escapes: re.Match[str]) -> str:
    try:
        return unquote(escapes[0], errors="strict").translate(_DELIMITERS)
    except UnicodeDecodeError:
        # Such as Big5.
        return escapes[0].upper()
