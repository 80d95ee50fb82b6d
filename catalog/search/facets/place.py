"""Taiwan's counties, each of which takes in its townships."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from django.utils.translation import get_language

from catalog.content import Content
from catalog.derived.places.gazetteer import MARK, county_of, english_names, name_of, parent_of
from catalog.derived.places.reading import places_named, places_of
from catalog.search.facets.base import Facet, FieldTerms, Projects
from catalog.search.query.clauses import Clause, Terms
from catalog.text.folding import key_of


@dataclass(frozen=True, kw_only=True)
class PlaceFacet(Facet):
    description: str = (
        "A county or a township of Taiwan, by today's name: `臺南市`, `臺南市:中西區`. "
        "Several mean any of them."
    )

    is_single = True

    def terms(self, content: Content) -> FieldTerms:
        places = places_of(content)
        return {self.field: _with_counties(places)} if places else {}

    def clean(self, typed: Sequence[str]) -> list[str]:
        """Takes 台南市 for 臺南市, and 臺北縣 for 新北市. An unknown name finds nothing."""
        return list(dict.fromkeys(map(_todays_name, super().clean(typed))))

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        return [Terms(self.field, tuple(chosen))]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        return {self.field: None}

    def parent(self, value: str) -> str:
        return parent_of(value)

    def opened(self, chosen: Sequence[str]) -> Collection[str]:
        return _with_counties(tuple(chosen))

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: label_of(value) for value in values}

    def chip_label(self, value: str, projects: Projects) -> str:
        if value not in english_names():
            return value.replace(MARK, " › ")
        return " › ".join(map(label_of, _with_counties((value,))))


def label_of(place: str) -> str:
    """The Chinese name stays in an English page, as the records have it."""
    is_english = (get_language() or "").startswith("en")
    return f"{english_names().get(place, '') if is_english else ''} {name_of(place)}".lstrip()


@lru_cache(maxsize=1024)
def _with_counties(places: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for place in places for each in (county_of(place), place)))


def _todays_name(typed: str) -> str:
    if place := _by_key().get(key_of(typed)):
        return place
    named = places_named((typed,))
    # Not a county for a township that it lacks.
    return named[0] if len(named) == 1 and typed.count(MARK) <= named[0].count(MARK) else typed


@cache
def _by_key() -> dict[str, str]:
    return {key_of(place): place for place in english_names()}
