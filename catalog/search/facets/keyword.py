"""Facets of the records' own words. Variants count as one, and show as the commonest spelling."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from catalog.content import THEME_MARK, Content
from catalog.derived.keywords import keywords
from catalog.dublin_core import ELEMENTS
from catalog.search.facets.base import (
    SPELLING,
    ByKey,
    Counts,
    Facet,
    FieldTerms,
    Projects,
    spelling_term,
)
from catalog.search.limits import MAX_FACET_VALUES, MAX_QUERY_LENGTH
from catalog.support.caching import bounded_cache
from catalog.text.folding import key_of

LEVELS = 8


@dataclass(frozen=True, kw_only=True)
class KeywordFacet(Facet):
    """The keywords of the element that the facet is named after. Variant spellings count as one."""

    description: str = "One keyword. Several mean all of them."

    is_spelt = True

    def __post_init__(self) -> None:
        if self.name not in ELEMENTS:
            raise ValueError(f"The keyword facet {self.name!r} is not named after an element.")

    def terms(self, content: Content) -> FieldTerms:
        values = tuple(content.values_of(self.name))
        return _of_lines(self.name, self.field, values) if values else {}

    def key(self, value: str) -> str:
        return key_of(value)


# Keywords repeat from record to record.
@bounded_cache
def _of_lines(element: str, field: str, values: tuple[str, ...]) -> FieldTerms:
    keys: dict[str, str] = {}
    spellings: list[str] = []
    for value in values:
        found = {key: word for word in keywords(element, value) if (key := key_of(word))}
        keys |= found
        spellings += [spelling_term(key, element, word) for key, word in found.items()]
    return {field: tuple(keys), SPELLING: tuple(spellings)} if keys else {}


@dataclass(frozen=True, kw_only=True)
class TreeFacet(Facet):
    """Paths, such as 器物:漆器. Each level has a field, so that only those on show are counted."""

    paths: Callable[[Content], Iterable[str]]
    # How many levels are always counted. The level below a chosen path is counted too.
    levels_counted: int = 2
    description: str = "A path, with `:` between its levels."

    is_single = True
    is_spelt = True

    @cached_property
    def counted_fields(self) -> tuple[str, ...]:
        return tuple(f"{self.name}_{depth}" for depth in range(1, LEVELS + 1))

    def terms(self, content: Content) -> FieldTerms:
        return _of_paths(self.name, self.field, self.counted_fields, tuple(self.paths(content)))

    def key(self, value: str) -> str:
        return _key(value)

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        """Counts the levels down to the children of the chosen path."""
        depth = max((value.count(THEME_MARK) + 1 for value in chosen), default=1)
        return dict.fromkeys(
            self.counted_fields[: max(depth + 1, self.levels_counted)], MAX_FACET_VALUES + 1
        )

    def counted(self, counts: Counts, chosen: Sequence[str], projects: Projects) -> ByKey:
        return {key: count for field in self.sizes(chosen) for key, count in counts[field].items()}

    def parent(self, value: str) -> str:
        return value.rpartition(THEME_MARK)[0]

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: value.rpartition(THEME_MARK)[2] for value in values}

    def chip_label(self, value: str, projects: Projects) -> str:
        return value.replace(THEME_MARK, " › ")


def _key(path: str) -> str:
    # A full-width colon inside a level would fold into the mark between levels.
    levels = (key_of(level).replace(THEME_MARK, ";") for level in path.split(THEME_MARK))
    return THEME_MARK.join(levels)


# Paths repeat from record to record.
@bounded_cache
def _of_paths(name: str, matched: str, levels: Sequence[str], paths: Sequence[str]) -> FieldTerms:
    terms: dict[str, list[str]] = {}
    for whole in paths:
        names = whole.split(THEME_MARK)
        for depth, field in enumerate(levels[: len(names)], 1):
            path = THEME_MARK.join(names[:depth])
            if len(path) <= MAX_QUERY_LENGTH:
                key = _key(path)
                terms.setdefault(field, []).append(key)
                terms.setdefault(matched, []).append(key)
                terms.setdefault(SPELLING, []).append(spelling_term(key, name, path))
    return {field: tuple(dict.fromkeys(found)) for field, found in terms.items()}
