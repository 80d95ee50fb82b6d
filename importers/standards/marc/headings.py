"""Subjects, and CMARC's names and links, as a catalogue shows them."""

import re
from collections.abc import Sequence

_Subfields = Sequence[tuple[str, str]]

_SUBJECTS = {"600", "610", "611", "630", "648", "650", "651", "655"}
_CMARC_SUBJECTS = {"600", "601", "602", "604", "605", "606", "607", "608"}
_CMARC_PEOPLE = {"600", "700", "701", "702"}
_ENDS_IN_HAN = re.compile(r"[\u3040-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]$").search


def heading_of(tag: str, subfields: _Subfields, *, is_cmarc: bool) -> str:
    """Empty for a field that is no heading."""
    if is_cmarc and tag.startswith("4"):
        return _linked_title(subfields)
    is_person = is_cmarc and tag in _CMARC_PEOPLE
    is_subject = tag in (_CMARC_SUBJECTS if is_cmarc else _SUBJECTS)
    if not (is_person or is_subject):
        return ""
    filled = [(code, text.strip()) for code, text in subfields if text.strip()]
    main, subdivisions = ("abcdefhit", "jxyz") if is_cmarc else ("abcdnpqt", "vxyz")
    start = _person(filled) if is_person else " ".join(_texts(filled, main))
    levels = [start, *_texts(filled, subdivisions if is_subject else "")]
    return "--".join(filter(None, levels))


def _linked_title(subfields: _Subfields) -> str:
    """A linking field may embed whole fields, each after a $1 with its tag. Only titles count."""
    tag, found = "", []
    for code, text in subfields:
        if code == "1":
            tag = text[:3]
        elif tag in ("", "200", "500", "530") and code in ("ahiv" if tag else "atv"):
            found.append(text.strip())
    return " ".join(filter(None, found))


def _person(subfields: _Subfields) -> str:
    """（唐）杜甫, or Hugo, Victor (1802-1885)."""
    family, given = (" ".join(_texts(subfields, code)).strip(", ") for code in "ab")
    between = "" if _ENDS_IN_HAN(family) or not given else ", "
    dynasty = "".join(f"（{text.strip('()（）')}）" for text in _texts(subfields, "s"))
    additions = (f"({text.strip('()（）, ')})" for text in _texts(subfields, "cfg"))
    name = f"{dynasty}{family}{between}{given}"
    return " ".join([name, *_texts(subfields, "d"), *additions, *_texts(subfields, "t")]).strip()


def _texts(subfields: _Subfields, codes: str) -> list[str]:
    return [text for code, text in subfields if code and code in codes]
