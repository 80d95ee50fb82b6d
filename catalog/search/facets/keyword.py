"""A facet of the single keywords in the lines of one element."""

from dataclasses import dataclass
from functools import lru_cache

from catalog.content import Content
from catalog.dublin_core import ELEMENTS
from catalog.search.facets.base import Facet, FieldTerms
from catalog.search.index.spellings import SPELLING, spelling_term
from catalog.text.folding import key_of
from catalog.text.keywords import keywords

_CACHED_LENGTH = 120


@dataclass(frozen=True, kw_only=True)
class KeywordFacet(Facet):
    """Has the name of its element. Variant spellings count as one keyword."""

    kind: str = "keywords"
    description: str = "One keyword. Several mean all of them."

    is_spelt = True

    def __post_init__(self) -> None:
        if self.name not in ELEMENTS:
            raise ValueError(f"The keyword facet {self.name!r} is not named after an element.")

    def terms(self, content: Content) -> FieldTerms:
        keys: dict[str, str] = {}
        spellings: list[str] = []
        for value in content.values_of(self.name):
            found = (_read_short if len(value) <= _CACHED_LENGTH else _read)(self.name, value)
            keys |= found
            spellings += found.values()
        return {self.field: tuple(keys), SPELLING: spellings} if keys else {}

    def key(self, value: str) -> str:
        return key_of(value)


def _read(element: str, value: str) -> dict[str, str]:
    """The spelling term of each key in a line."""
    keyed = ((key_of(word), word) for word in keywords(element, value))
    return {key: spelling_term(key, element, word) for key, word in keyed if key}


# Keywords repeat from record to record.
_read_short = lru_cache(maxsize=8192)(_read)
