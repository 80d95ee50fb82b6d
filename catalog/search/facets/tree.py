"""A facet of paths, such as 器物:漆器, in which a value takes in all that is below it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from catalog.content import THEME_MARK, Content
from catalog.search.facets.base import Counts, Facet, FieldTerms, Projects
from catalog.search.index.spellings import SPELLING, spelling_term
from catalog.search.limits import MAX_FACET_VALUES, MAX_QUERY_LENGTH
from catalog.support.caching import bounded_cache
from catalog.text.folding import key_of

LEVELS = 8


@dataclass(frozen=True, kw_only=True)
class TreeFacet(Facet):
    """Each level is counted in a field of its own, so that only those on show are counted."""

    paths: Callable[[Content], Iterable[str]]
    # At least. A choice has the level below it counted too.
    levels_counted: int = 2
    description: str = "A path, with `:` between its levels."

    is_single = True
    is_spelt = True

    @cached_property
    def counted_fields(self) -> tuple[str, ...]:
        return tuple(f"{self.name}_{depth}" for depth in range(1, LEVELS + 1))

    def terms(self, content: Content) -> FieldTerms:
        return _terms(self.name, self.field, self.counted_fields, tuple(self.paths(content)))

    def key(self, value: str) -> str:
        return _key(value)

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        """Down to the children of the chosen path."""
        depth = max((value.count(THEME_MARK) + 1 for value in chosen), default=1)
        return dict.fromkeys(
            self.counted_fields[: max(depth + 1, self.levels_counted)], MAX_FACET_VALUES + 1
        )

    def counted(
        self, counts: Counts, chosen: Sequence[str], projects: Projects
    ) -> Mapping[str, int]:
        return {key: count for field in self.sizes(chosen) for key, count in counts[field].items()}

    def parent(self, value: str) -> str:
        return value.rpartition(THEME_MARK)[0]

    def opened(self, chosen: Sequence[str]) -> Collection[str]:
        return {key for value in chosen for key in _paths_down_to(self.key(value))}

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
def _terms(name: str, matched: str, levels: tuple[str, ...], paths: tuple[str, ...]) -> FieldTerms:
    terms: dict[str, list[str]] = {}
    for whole in paths:
        for field, path in zip(levels, _paths_down_to(whole), strict=False):
            if len(path) <= MAX_QUERY_LENGTH:
                key = _key(path)
                terms.setdefault(field, []).append(key)
                terms.setdefault(matched, []).append(key)
                terms.setdefault(SPELLING, []).append(spelling_term(key, name, path))
    return {field: tuple(dict.fromkeys(found)) for field, found in terms.items()}


def _paths_down_to(path: str) -> list[str]:
    levels = path.split(THEME_MARK)[:LEVELS]
    return [THEME_MARK.join(levels[: depth + 1]) for depth in range(len(levels))]
