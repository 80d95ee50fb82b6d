"""Reads ISBNs and ISSNs however they are written, and gives each one form."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from stdnum import isbn, issn

from catalog.text.folding import fold, fold_in_place

_DASH = "[-‐‑‒–—―−]"
_GAP = rf"(?: ?{_DASH} ?| )?"
_NAME = "is[bs]n|" + fold("國際標準(?:書|期刊)號")
_PREFIX = rf"(?:urn:|[ep]-?)?(?:{_NAME})(?:[- ]?1[03](?=[: ])|-l)?[ :-]*"
_DIGITS = (
    rf"(?P<long>97[89](?:{_GAP}\d){{10}})|(?P<serial>\d{{4}}{_GAP}\d{{3}}[\dx])"
    rf"|(?P<short>\d(?:{_GAP}\d){{8}}{_GAP}[\dx])"
)
_NUMBER = rf"(?P<number>(?P<prefix>{_PREFIX})?(?:{_DIGITS}))"
_BINDING = fold("[平精線盒軟]裝|[全上中下]?[套冊]|電子書|pbk|hbk|paper|hard|cloth|set|print|online")
_IN_A_LINE = re.compile(rf"(?<![a-z\d])(?<![a-z\d]{_DASH}){_NUMBER}(?![a-z\d]|{_DASH}\d)", re.ASCII)
_TYPED = re.compile(
    rf"{_NUMBER}(?:\([^()]*\)| *[(\[][^()]*?(?:{_BINDING})[^()]*?[)\]]| *(?:{_BINDING}))?"
    r'(?:[,;。、?!]|\.?(?![^\s)"“”\u3400-\u9fff]))',
    re.ASCII,
)
_NAMED = re.compile(_NAME)
# In a line's tokens, where dashes have become spaces.
_MAY_HAVE_ONE = re.compile(r"[0-9](?<![^\sn].)(?: *+[0-9]){6,11} *+[0-9x](?!\S)")
_OF_A_COLLECTION = re.compile(fold("登錄|典藏|館藏|條碼|檔號|accession|barcode|inventory"))
_YEARS = re.compile(r"(?:1\d|20)\d\d\D+(?:1\d|20)\d\d")


class TypedNumber(NamedTuple):
    # With any "ISBN" before it, but not what follows it, such as (平裝).
    text: str
    end: int
    # False if it may as well be a date or an accession number.
    is_sure: bool


def number_at(query: str, start: int) -> TypedNumber | None:
    """The ISBN or ISSN that starts at this place of a query."""
    if not (found := _TYPED.match(fold_in_place(query), start)):
        return None
    text, is_sure = found["number"], _is_sure(found)
    if is_sure or (_is_valid(found) and " " not in text and not _YEARS.fullmatch(text)):
        return TypedNumber(query[start : found.end("number")], found.end(), is_sure)
    return None


def forms_of(typed: str) -> tuple[str, ...]:
    """The digits of a `TypedNumber`'s text in its one form, and then in any other."""
    found = _TYPED.match(fold_in_place(typed))
    assert found
    number = _one_form(found)
    has_short_form = number.startswith("978") and isbn.isbn_type(number) == "ISBN13"
    return (number, isbn.to_isbn10(number).lower()) if has_short_form else (number,)


def number_key(element: str, number: str) -> str:
    """What the index has for a number. It has a space, which the key of no title has."""
    return f"{element} {number}"


def number_keys(element: str, label: str, value: str, tokens: str) -> list[str]:
    """The keys of a line's ISBNs and ISSNs, given its `token_text`. Quick where it has none."""
    is_identifier = element == "identifier"
    is_named = "isbn" in tokens or "issn" in tokens or _names_one(label)
    if not ((is_identifier or is_named) and _MAY_HAVE_ONE.search(tokens)):
        return []
    return [number_key(element, each) for each in _numbers_in(label, value, is_identifier)]


@lru_cache(maxsize=1024)
def _names_one(label: str) -> bool:
    return _NAMED.search(fold(label)) is not None


def _numbers_in(label: str, value: str, is_identifier: bool) -> Iterator[str]:
    label, value = fold(label), fold(value)
    is_named = _NAMED.search(label) or (is_identifier and _NAMED.search(value))
    for found in _IN_A_LINE.finditer(value):
        if is_named or found["prefix"] or found["long"]:
            yield _one_form(found)
        elif is_identifier and not found.start() and not _OF_A_COLLECTION.search(label):
            # One in eleven numbers has a right check digit by chance, so an ISSN needs its dash.
            is_shaped = found["short"] or not found["serial"].isdigit()
            if _is_sure(found) or (is_shaped and _is_valid(found)):
                yield _one_form(found)


def _digits(found: re.Match[str]) -> str:
    return re.sub(r"[^\dx]", "", found["long"] or found["short"] or found["serial"])


def _is_valid(found: re.Match[str]) -> bool:
    return bool((issn if found["serial"] else isbn).is_valid(_digits(found)))


def _is_sure(found: re.Match[str]) -> bool:
    if found["prefix"] or found["long"]:
        return True
    # An ISBN-10 sets its check digit apart. With spaces, it may be several numbers.
    groups = re.findall(r"[\dx]+", found["short"] or "")
    is_shaped = len(groups) in (3, 4) and len(groups[-1]) == 1
    return is_shaped and (" " not in found["short"] or _is_valid(found))


def _one_form(found: re.Match[str]) -> str:
    """An ISBN's 13 digits. A wrong check digit stays, so that it leads to no other book."""
    digits = _digits(found)
    return str(isbn.to_isbn13(digits)) if found["short"] and _is_valid(found) else digits
