"""A facet of the single keywords in the lines of one element."""

from dataclasses import dataclass

from catalog.content import Content
from catalog.derived.keywords import keywords
from catalog.dublin_core import ELEMENTS
from catalog.search.facets.base import Facet, FieldTerms
from catalog.search.index.spellings import SPELLING, spelling_term
from catalog.support.caching import bounded_cache
from catalog.text.folding import key_of


@dataclass(frozen=True, kw_only=True)
class KeywordFacet(Facet):
    """Has the name of its element. Variant spellings count as one keyword."""

    description: str = "One keyword. Several mean all of them."

    is_spelt = True

    def __post_init__(self) -> None:
        if self.name not in ELEMENTS:
            raise ValueError(f"The keyword facet {self.name!r} is not named after an element.")

    def terms(self, content: Content) -> FieldTerms:
        values = tuple(content.values_of(self.name))
        return _terms(self.name, self.field, values) if values else {}

    def key(self, value: str) -> str:
        return key_of(value)


# Keywords repeat from record to record.
@bounded_cache
def _terms(element: str, field: str, values: tuple[str, ...]) -> FieldTerms:
    keys: dict[str, str] = {}
    spellings: list[str] = []
    for value in values:
        found = {key: word for word in keywords(element, value) if (key := key_of(word))}
        keys |= found
        spellings += [spelling_term(key, element, word) for key, word in found.items()]
    return {field: tuple(keys), SPELLING: tuple(spellings)} if keys else {}
