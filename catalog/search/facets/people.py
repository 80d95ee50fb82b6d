"""The list of makers, and the filters by a person. The index holds people's ids."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from catalog.content import Content
from catalog.derived.people.mentions import makers_named
from catalog.links.people.reading import (
    MAKER_FIELD,
    PERSON_FIELD,
    numbered_name,
    people_called,
    person_numbered,
)
from catalog.models.people import Person
from catalog.search.clauses import NOTHING, Clause, Combined, Terms, all_of
from catalog.search.facets.base import Facet, FieldTerms, Projects
from catalog.search.facets.keyword import KeywordFacet
from catalog.support import bulk
from catalog.text.folding import key_of

_WITH_NAMESAKES = """
    SELECT p.id, p.name, EXISTS (
        SELECT 1 FROM catalog_person o WHERE o.key = p.key AND o.id <> p.id AND o.made > 0
    ) FROM catalog_person p WHERE p.id {among}
"""
_MARK = " #"


@dataclass(frozen=True, kw_only=True)
class CreatorFacet(KeywordFacet):
    """Lists the people who made the records, and also finds a creator's line as it is written."""

    description: str = (
        "One maker's name. Several mean all of them. Roles, life dates and a dynasty beside the "
        "name do not count. A name that several share is listed with an id: `王蒙 #12`."
    )

    counted_fields = (MAKER_FIELD,)
    spelt_from = ""

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        for value in chosen:
            as_written = Terms(self.field, (key_of(value),))
            people, is_listed = _makers(value)
            if not (people and all(people)):
                yield as_written
                continue
            made = all_of(*(_any_of(MAKER_FIELD, namesakes) for namesakes in people))
            # An entry of the list finds just the records that it counted.
            yield made if is_listed else Combined(should=(made, as_written), minimum=1)

    def keys_chosen_by(self, value: str) -> Sequence[str]:
        return [str(each[0].pk) for each in _makers(value)[0] if len(each) == 1]

    def values_of(self, keys: Sequence[str]) -> Mapping[str, str]:
        rows = bulk.select_among(_WITH_NAMESAKES, list(map(int, keys))) if keys else []
        return {
            str(pk): numbered_name(Person(pk=pk, name=name)) if is_shared or _MARK in name else name
            for pk, name, is_shared in rows
        }

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: _label(value) if _MARK in value else value for value in values}


def _makers(value: str) -> tuple[list[list[Person]], bool]:
    """The bearers of each name in a typed value, and whether it is one name as it stands."""
    if _MARK in value and (numbered := person_numbered(value)):
        return [numbered], True
    if whole := people_called(value, only_makers=True):
        return [whole], True
    names = [name for name in makers_named(value) if name != value]
    return [people_called(name, only_makers=True) for name in names], False


@dataclass(frozen=True, kw_only=True)
class PersonFilter(Facet):
    """Finds what a person made, or else what names them in another role."""

    is_maker: bool

    @cached_property
    def field(self) -> str:
        return MAKER_FIELD if self.is_maker else PERSON_FIELD

    def terms(self, content: Content) -> FieldTerms:
        return {}

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        for value in chosen:
            people = person_numbered(value)
            if people is None:
                people = people_called(value, only_makers=self.is_maker)
            each = tuple(made_by(p) if self.is_maker else about(p) for p in people)
            yield Combined(should=each, minimum=1) if each[1:] else each[0] if each else NOTHING

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: _label(value) for value in values}


def made_by(person: Person) -> Clause:
    return _any_of(MAKER_FIELD, [person])


def naming(person: Person) -> Clause:
    return _any_of(PERSON_FIELD, [person])


def about(person: Person) -> Clause:
    return Combined((naming(person),), must_not=(made_by(person),))


def _any_of(field: str, people: Iterable[Person]) -> Clause:
    return Terms(field, tuple(str(person.pk) for person in people))


def _label(value: str) -> str:
    return next(map(str, person_numbered(value) or ()), value)


PEOPLE_FILTERS = (
    PersonFilter(
        "by", _("Made by"), is_maker=True, description="A person's id or name: what they made."
    ),
    PersonFilter(
        "about",
        _("Mentioning"),
        is_maker=False,
        description="A person's id or name: what names them, but was not made by them.",
    ),
)
