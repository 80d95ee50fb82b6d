"""The creators: as catalogued in an exact search, and one entry for one person in a broad one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from catalog.content import Content
from catalog.derived.creator_names import plain_names
from catalog.search.facets.base import FieldTerms, Projects
from catalog.search.facets.keyword import KeywordFacet
from catalog.search.index.spellings import JOINT, SPELLING, spelling_term
from catalog.search.query.clauses import Clause, Combined, Terms, all_of
from catalog.support.caching import bounded_cache
from catalog.text.folding import key_of

_AS_CATALOGUED, _PLAIN = "creator_key", "creator_plain"


@dataclass(frozen=True, kw_only=True)
class CreatorFacet(KeywordFacet):
    description: str = (
        "One name. Several mean all of them. "
        "Roles, life dates and a dynasty beside the name do not count."
    )

    @cached_property
    def counted_fields(self) -> tuple[str, ...]:
        return (_PLAIN,)

    @property
    def spelt_from(self) -> str:
        return _PLAIN

    def terms(self, content: Content) -> FieldTerms:
        terms = super().terms(content)
        return _with_people(terms[self.field], terms[SPELLING]) if terms else terms

    def keys_chosen_by(self, value: str) -> Sequence[str]:
        return [key_of(name) for name in (value, *_people(value))]

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        for value in chosen:
            exact = Terms(_AS_CATALOGUED, (key_of(value),))
            names = _people(value)
            people = all_of(*(Terms(_PLAIN, (key_of(name),)) for name in names))
            if names == (value,):
                # An entry of the list finds just the records that it counted.
                yield people
            else:
                yield Combined(should=(people, exact), minimum=1) if names else exact


def _people(keyword: str) -> tuple[str, ...]:
    """The names in a keyword, each so plain that it stands for itself when it is chosen."""
    names = plain_names(keyword)
    return names if names == (keyword,) else tuple(each for n in names for each in _people(n))


@bounded_cache
def _with_people(keys: Sequence[str], spellings: Sequence[str]) -> FieldTerms:
    keywords = (spelling.split(JOINT, 2)[2] for spelling in spellings)
    people = {key_of(name): name for keyword in keywords for name in _people(keyword)}
    plain_spellings = (spelling_term(key, _PLAIN, name) for key, name in people.items())
    return {_AS_CATALOGUED: keys, _PLAIN: tuple(people), SPELLING: (*spellings, *plain_spellings)}
