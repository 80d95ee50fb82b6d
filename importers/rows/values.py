"""The two things done to all text on its way in: matching names and cleaning values."""

import re
import sys
import unicodedata
from functools import lru_cache
from html.entities import html5

from importers.rows.structures import is_list_or_object

# Not part of XML 1.0. The carriage return is allowed there, but is replaced here.
_FORBIDDEN = "\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_INVISIBLE = "\ufeff\u200b"
_forbidden = re.compile(f"[{_FORBIDDEN}]")
_may_need_work = re.compile(f"[{_FORBIDDEN}{_INVISIBLE}\r]").search
_references = re.compile(r"(?:&#(?:[0-9]{1,8}|[xX][0-9a-fA-F]{1,8});)+")
# Only with its semicolon: the `&copy=1` of an address is no ©. The `&` may itself be escaped.
_entities = re.compile(r"&(?:amp;)*+([A-Za-z][A-Za-z0-9]{1,30};)?")
_spacing = re.compile(rf"[\s{_FORBIDDEN}{_INVISIBLE}]+")

# What Excel, Google Sheets and LibreOffice show, and save, in place of a formula's result.
FORMULA_ERRORS = frozenset(
    ["#N/A", "#NAME?", "#GETTING_DATA"]
    + [f"#{name}!" for name in ("REF", "VALUE", "DIV/0", "NUM", "NULL", "SPILL", "CALC", "ERROR")]
    + [f"#{name}!" for name in ("FIELD", "BLOCKED", "CONNECT", "BUSY", "UNKNOWN", "PYTHON")]
    + [f"{word}:{code}" for word in ("Err", "錯誤") for code in range(501, 541)]
)


@lru_cache(maxsize=8192)
def field_key(name: str) -> str:
    """What two field names share if they differ only in spacing, letter case or width."""
    return _spacing.sub("", unicodedata.normalize("NFKC", name).casefold())


def clean_value(text: str) -> str:
    """Trims, unifies line ends, drops what XML forbids and resolves HTML's references.

    Cleaning a clean value changes nothing, so a value survives export and import.
    """
    if not may_have_references(text) and (text.isprintable() or not _may_need_work(text)):
        return text.strip()
    while (resolved := _resolved(_forbidden.sub("", text))) != text:
        text = resolved
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    while (trimmed := text.strip().strip(_INVISIBLE)) != text:
        text = trimmed
    return text


def may_have_references(text: str) -> bool:
    return "&" in text and ";" in text


def _resolved(text: str) -> str:
    text = _references.sub(_characters, text)
    # A `&quot;` would break a list open. Its values are cleaned as they are taken out of it.
    if "&" not in text or is_list_or_object(text.strip()):
        return text
    return _entities.sub(_named_character, text)


def _named_character(entity: re.Match[str]) -> str:
    name = entity[1] or ""
    return html5.get(name, f"&{name}")


def _characters(run: re.Match[str]) -> str:
    text = "".join(_character(digits) for digits in run[0][2:-1].split(";&#"))
    # Old databases write a character beyond U+FFFF as its two UTF-16 halves.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "ignore")


def _character(digits: str) -> str:
    code = int(digits[1:], 16) if digits[0] in "xX" else int(digits)
    return chr(code) if code <= sys.maxunicode else f"&#{digits};"
