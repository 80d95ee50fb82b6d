"""What the reader has asked for. Every state is a URL."""

from dataclasses import dataclass, field, fields
from functools import cache, lru_cache
from operator import attrgetter
from typing import Any, Self
from urllib.parse import urlencode

from django.http import QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from catalog.search.errors import OverLimit
from catalog.search.facets.declared import FACETS
from catalog.search.filters import ADVANCED_PREFIX, valid_parameters
from catalog.search.limits import MAX_DEPTH, MAX_FILTERS, MAX_PER_PAGE, MAX_QUERY_LENGTH

_SINGLE_PARAMETERS = ("year_from", "year_to", "group", "match", "sort", "view", "per_page", "page")


@dataclass(frozen=True, slots=True)
class SearchState:
    """Immutable. Each method gives the next state, back on page 1 if the results would differ."""

    q: str = ""
    # (element, query), from the parameters `in_title`, `in_creator` and so on.
    advanced: tuple[tuple[str, str], ...] = ()
    # (facet name, value). A project's value is its slug; `has_image` is "1" or "0".
    filters: tuple[tuple[str, str], ...] = ()
    year_from: int | None = None
    year_to: int | None = None
    sort: str = "relevance"
    view: str = "list"
    per_page: int = 20
    page: int = 1
    # "exact" or "broad". Empty unless the address says, so that links stay short.
    match: str = ""
    # What an address without `match` means: pages search broadly, and the API exactly.
    default_match: str = field(default="exact", compare=False)
    # Only the records of one title and project: a row of the results page, opened.
    group: int | None = None

    @classmethod
    def from_query(cls, parameters: QueryDict, default_match: str = "exact") -> Self:
        """Reads `request.GET`, passing over junk. Raises OverLimit."""
        valid = valid_parameters(parameters)
        advanced = tuple(
            (element, text)
            for element in ELEMENTS
            if (text := valid.pop(ADVANCED_PREFIX + element, ""))
        )
        filters = tuple((name, value) for name in FACETS for value in valid.pop(name, ()))
        if "per_page" in valid:
            valid["per_page"] = min(valid["per_page"], MAX_PER_PAGE)
        if {"year_from", "year_to"} <= valid.keys():
            valid["year_from"], valid["year_to"] = sorted([valid["year_from"], valid["year_to"]])
        state = cls(advanced=advanced, filters=filters, default_match=default_match, **valid)
        state._check_limits()
        return state

    def _check_limits(self) -> None:
        typed = len(self.q) + sum(len(text) for _element, text in self.advanced)
        if max([typed, *(len(value) for _name, value in self.filters)]) > MAX_QUERY_LENGTH:
            limit = _("A query can have at most %(limit)s characters.")
            raise OverLimit(limit % {"limit": MAX_QUERY_LENGTH})
        if len(self.filters) > MAX_FILTERS:
            limit = _("A search can have at most %(limit)s filters.")
            raise OverLimit(limit % {"limit": MAX_FILTERS})
        if self.offset >= MAX_DEPTH:
            limit = _("Only the first %(limit)s results can be paged through.")
            raise OverLimit(limit % {"limit": f"{MAX_DEPTH:,}"})

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.per_page

    @property
    def is_broad(self) -> bool:
        return (self.match or self.default_match) == "broad"

    @property
    def has_years(self) -> bool:
        return self.year_from is not None or self.year_to is not None

    @property
    def is_filtered(self) -> bool:
        return bool(self.filters) or self.has_years or self.group is not None

    @property
    def parameters(self) -> list[tuple[str, str]]:
        """The names and values that differ from the defaults, as for hidden inputs."""
        found = [("q", self.q)] if self.q else []
        found += [(ADVANCED_PREFIX + element, text) for element, text in self.advanced]
        found += self.filters
        compared = zip(_SINGLE_PARAMETERS, _single_values(self), _DEFAULTS, strict=True)
        return found + [(name, str(value)) for name, value, usual in compared if value != usual]

    @property
    def query_string(self) -> str:
        """Without the question mark."""
        return "&".join(map(_encoded, self.parameters))

    @property
    def url(self) -> str:
        query = self.query_string
        return f"{_search_path()}?{query}" if query else _search_path()

    def values_of(self, facet: str) -> list[str]:
        return [value for name, value in self.filters if name == facet]

    def has_filter(self, facet: str, value: str) -> bool:
        return any(_same(facet, value, chosen) for chosen in self.values_of(facet))

    def with_query(self, q: str) -> Self:
        """Other words are not looked for under one title only."""
        return self._with(q=q, group=None, page=1)

    def with_advanced(self, element: str, text: str) -> Self:
        """Empty text clears the element's field."""
        texts = {**dict(self.advanced), element: text}
        return self._with(advanced=tuple(pair for pair in texts.items() if pair[1]), page=1)

    def with_filter(self, facet: str, value: str) -> Self:
        """In some facets, such as a tree, it takes the place of the value chosen before."""
        others = self._filters_but(facet, None if FACETS[facet].is_single else value)
        return self._with(filters=(*others, (facet, value)), page=1)

    def without_filter(self, facet: str, value: str | None = None) -> Self:
        """With no value, drops all of the facet's filters."""
        return self._with(filters=self._filters_but(facet, value), page=1)

    def toggled(self, facet: str, value: str) -> Self:
        """Chooses the value, or drops it. Dropping a value of a tree goes up to its parent."""
        if not self.has_filter(facet, value):
            return self.with_filter(facet, value)
        parent = FACETS[facet].parent(value)
        return self.with_filter(facet, parent) if parent else self.without_filter(facet, value)

    def with_years(self, first: int | None, last: int | None) -> Self:
        return self._with(year_from=first, year_to=last, page=1)

    def without_years(self) -> Self:
        return self.with_years(None, None)

    def without_filters(self) -> Self:
        return self.without_years()._with(filters=(), group=None)

    def with_group(self, group: int | None) -> Self:
        return self._with(group=group, page=1)

    def with_match(self, match: str) -> Self:
        return self._with(match="" if match == self.default_match else match, page=1)

    def with_sort(self, sort: str) -> Self:
        return self._with(sort=sort, page=1)

    def with_view(self, view: str) -> Self:
        return self._with(view=view)

    def with_per_page(self, per_page: int) -> Self:
        return self._with(per_page=per_page, page=1)

    def with_page(self, page: int) -> Self:
        return self._with(page=page)

    def _filters_but(self, facet: str, value: str | None) -> tuple[tuple[str, str], ...]:
        return tuple(
            (name, chosen)
            for name, chosen in self.filters
            if name != facet or (value is not None and not _same(facet, value, chosen))
        )

    def _with(self, **changes: Any) -> Self:
        """Twice as quick as `dataclasses.replace`, for the hundred links of a page."""
        values = list(_all_values(self))
        for name, value in changes.items():
            values[_FIELDS.index(name)] = value
        return type(self)(*values)


_FIELDS = [each.name for each in fields(SearchState)]
_all_values = attrgetter(*_FIELDS)
_single_values = attrgetter(*_SINGLE_PARAMETERS)
_DEFAULTS = _single_values(SearchState())


# The links of a page differ from each other in a parameter or two.
@lru_cache(maxsize=4096)
def _encoded(parameter: tuple[str, str]) -> str:
    return urlencode([parameter])


@cache
def _search_path() -> str:
    """Reversed once, since a page has a link for every value of every facet."""
    return reverse("catalog:search")


def _same(facet: str, one: str, other: str) -> bool:
    return FACETS[facet].key(one) == FACETS[facet].key(other)
