"""Which values are probably one thing, written in several ways."""

import re
import unicodedata

from catalog.derived.creator_names import plain_names
from catalog.text import fold

# Longer values are prose, in which no role or life date is looked for.
_LONGEST_NAME = 100
# These say something: a doubt, a share, a pitch, a lost character.
_MEANINGFUL_MARKS = frozenset("?%#*&@")
# Between digits, a mark or a gap tells 1.5 from 15. So does a sign, or an open end: -5, 1911-.
_OF_A_NUMBER = re.compile(r"(?<=\d)[\W_]+(?=\d)|(?<!\w)[-.](?=\d)|(?<=\d)[-~]$|(?<=\d)['\"′]+")
_DIGITS = re.compile(r"\d+")
_YEARS = re.compile(r"\d{3,4}")
_BRACKETED = re.compile(r"[(\[【〔]([^)\]】〕]*)")
_ORDINAL = re.compile(r"[第其之]?[一二三四五六七八九十]+[世代]?|[ivx]+|[js]r\.?|[父子大小]")


def likeness(value: str, *, is_name: bool) -> str:
    """What near-duplicates share. Empty for a value that is like no other."""
    if is_name and len(value) <= _LONGEST_NAME:
        names = plain_names(value)
        if len(names) == 1 and not _loses_a_number(value, names[0]):
            value = names[0]
    # Folding alone would make 10² into 102.
    text = fold("".join(f"^{each}" if _is_raised(each) else each for each in value))
    text = _OF_A_NUMBER.sub(_spelt_out, text)
    return "".join(each for each in text if _counts(each))


def life_dates(value: str) -> str:
    """The first year beside a name. Namesakes whose years differ are different people."""
    return found[0] if (found := _YEARS.search(fold(value))) else ""


def _loses_a_number(value: str, name: str) -> bool:
    """Other than a year: 王明(2), 陳三(二世) and 李四等3人 are not just the name."""
    value, name = fold(value), fold(name)
    lost = set(_DIGITS.findall(value)) - set(_DIGITS.findall(name))
    if lost and not any(map(_YEARS.fullmatch, lost)):
        return True
    return any(_ORDINAL.fullmatch(each.strip()) for each in _BRACKETED.findall(value))


def _is_raised(character: str) -> bool:
    return unicodedata.category(character) == "No"


def _spelt_out(marks: re.Match[str]) -> str:
    """As characters that count, with the many dashes as one."""
    text = re.sub("[‐-―−~〜]", "-", "".join(marks[0].split())) or " "
    return f"<{text.encode().hex()}>"


def _counts(character: str) -> bool:
    return character in _MEANINGFUL_MARKS or unicodedata.category(character)[0] not in "PZC"
