"""Taiwanese in Pe̍h-ōe-jī or Tâi-lô, with tone marks, tone digits or neither."""

import re
import unicodedata
from itertools import product

from catalog.text.folding import fold

_SYLLABLE = re.compile(
    "(?:[pkt]h?|chh?|tsh?|ng|[bghjlmns])?"
    "(?:(?:[iou]?[aeiou][iouer]?)(?:ng|nnh?|hnn|[hkmnpt])?|(?:m|ng)h?)"
)
# Up to three syllables that were typed without their hyphens: taioan.
_JOINED = re.compile(f"({_SYLLABLE.pattern})" + f"({_SYLLABLE.pattern})??" * 2)
_TAI_LO_AND_POJ = (("ts", "ch"), ("ua", "oa"), ("ue", "oe"), ("ing$", "eng"), ("ik$", "ek"))
_DOTTED_O = re.compile("o[\u0300-\u0357]*[\u0358·•]", re.IGNORECASE)
_NASAL = re.compile("[ⁿᴺ]|(?<=[aeiouh])N")
_MARKED = re.compile("[\u0300-\u0358ⁿ]|[a-z][-1-9]", re.IGNORECASE)


def is_marked(text: str) -> bool:
    """Whether it has a hyphen or a tone, which an English word would not."""
    return _MARKED.search(unicodedata.normalize("NFD", text)) is not None


def spellings(text: str) -> list[tuple[str, ...]]:
    """Its syllables without tones, in each orthography. Empty if it is not Taiwanese."""
    plain = fold(_NASAL.sub("nn", _DOTTED_O.sub("oo", unicodedata.normalize("NFD", text))))
    syllables = re.findall(r"[^\W\d]+", plain)
    if len(syllables) == 1 and (joined := _JOINED.fullmatch(syllables[0])):
        syllables = list(filter(None, joined.groups()))
    if not syllables or not all(map(_SYLLABLE.fullmatch, syllables)):
        return []
    tai_lo = [_in_tai_lo(each) for each in syllables]
    # Folding takes the dot from o͘ and makes ⁿ an n. Texts with tone digits write ou and N.
    poj = (
        tuple(_in_poj(each).replace("oo", vowel).replace("nn", nasal) for each in tai_lo)
        for vowel, nasal in product(("o", "oo", "ou"), ("n", "nn"))
    )
    return list(dict.fromkeys([tuple(tai_lo), *poj]))


def _in_tai_lo(syllable: str) -> str:
    for tai_lo, poj in _TAI_LO_AND_POJ:
        syllable = re.sub(poj + "$" * tai_lo.endswith("$"), tai_lo.rstrip("$"), syllable)
    return syllable.replace("ou", "oo")


def _in_poj(syllable: str) -> str:
    for tai_lo, poj in _TAI_LO_AND_POJ:
        syllable = re.sub(tai_lo, poj, syllable)
    return syllable
