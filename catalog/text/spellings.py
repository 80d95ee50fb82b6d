"""Other ways to write a word in Latin letters: English plurals, and Taiwanese in POJ or Tâi-lô.

A stemmer would not do for the plurals, since the index holds words as written.
"""

import re
import unicodedata
from itertools import product

from catalog.text.folding import fold

# English
_IRREGULAR = {
    "child": "children", "foot": "feet", "goose": "geese", "mouse": "mice", "ox": "oxen",
    "person": "people", "tooth": "teeth", "stela": "stelae", "amphora": "amphorae",
    "medium": "media", "fungus": "fungi", "cactus": "cacti", "thesis": "theses",
}  # fmt: skip
_SINGULAR_OF = {plural: singular for singular, plural in _IRREGULAR.items()}
_TO_SINGULAR = (
    (r"(?<=..)ies$", "y"),
    (r"(?<=[alo])ves$", "f"),
    (r"(?<=i)ves$", "fe"),
    (r"(?<=[sxzho])es$", ""),
    (r"(?<=..[^s])s$", ""),
    (r"men$", "man"),
)
_TO_PLURAL = (
    (r"(?<=[^aeiou])y$", "ies"),
    (r"(?<=[al])f$|(?<=i)fe$", "ves"),
    (r"(?:(?<=[sxzo])|(?<=[cs]h))$", "es"),
    (r"(?<![sxz])$", "s"),
    (r"man$", "men"),
)
_SHORTEST_NOUN = 3

# Taiwanese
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


def singulars(word: str) -> list[str]:
    """The words that this could be the plural of. Some are no words, and so find nothing."""
    return [_SINGULAR_OF[word]] if word in _SINGULAR_OF else _rewritten(word, _TO_SINGULAR)


def other_numbers(word: str) -> list[str]:
    """A word's singulars, or its plurals if it cannot be a plural itself."""
    if word in _IRREGULAR:
        return [_IRREGULAR[word]]
    found = singulars(word)
    # Lens and atlas only look like plurals.
    return found + _rewritten(word, _TO_PLURAL) * (not found or not word.endswith("es"))


def _rewritten(word: str, rules: tuple[tuple[str, str], ...]) -> list[str]:
    if len(word) < _SHORTEST_NOUN or not (word.isascii() and word.isalpha()):
        return []
    forms = (re.sub(ending, new, word) for ending, new in rules if re.search(ending, word))
    return list(dict.fromkeys(forms))


def has_taiwanese_marks(text: str) -> bool:
    """Whether the text has a hyphen or a tone, which an English word would not."""
    return _MARKED.search(unicodedata.normalize("NFD", text)) is not None


def taiwanese_spellings(text: str) -> list[tuple[str, ...]]:
    """The text's toneless syllables in each Taiwanese orthography. Empty if it is not Taiwanese."""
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
