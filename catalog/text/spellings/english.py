"""English plurals, both ways. A stemmer would not do: the index holds words as written."""

import re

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
_SHORTEST = 3


def singulars(word: str) -> list[str]:
    """What the word would be the plural of. Some are no words, and so find nothing."""
    return [_SINGULAR_OF[word]] if word in _SINGULAR_OF else _rewritten(word, _TO_SINGULAR)


def other_numbers(word: str) -> list[str]:
    """Its singulars, or if it can be no plural, its plurals."""
    if word in _IRREGULAR:
        return [_IRREGULAR[word]]
    found = singulars(word)
    # Lens and atlas only look like plurals.
    return found + _rewritten(word, _TO_PLURAL) * (not found or not word.endswith("es"))


def _rewritten(word: str, rules: tuple[tuple[str, str], ...]) -> list[str]:
    if len(word) < _SHORTEST or not (word.isascii() and word.isalpha()):
        return []
    forms = (re.sub(ending, new, word) for ending, new in rules if re.search(ending, word))
    return list(dict.fromkeys(forms))
