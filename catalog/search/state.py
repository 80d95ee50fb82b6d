"""What the reader has asked for, as validated parameters. Every state is a URL."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any, Self
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict
from django.urls import reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.content import MOST_LEVELS
from catalog.dublin_core import ELEMENTS
from catalog.search.documents.schema import TEXT
from catalog.search.errors import OverLimit
from catalog.search.facets.base import Facet
from catalog.search.facets.declared import FILTERS
from catalog.search.facets.parts import PART_OF, WITHIN
from catalog.search.limits import MAX_DEPTH, MAX_FILTERS, MAX_PER_PAGE, MAX_QUERY_LENGTH
from catalog.text.folding import printable

SORTS = {
    "relevance": gettext_lazy("Relevance"),
    "title": gettext_lazy("Title by strokes"),
    "strokes": gettext_lazy("Title by strokes"),
    "reading": gettext_lazy("Title by Zhuyin"),
    "year": gettext_lazy("Year"),
    "newest": gettext_lazy("Newest"),
    "order": gettext_lazy("The collection's order"),
}
VIEWS = {
    "list": gettext_lazy("List"),
    "grid": gettext_lazy("Pictures"),
    "map": gettext_lazy("On the map"),
}

# The advanced search has `in_title`, `in_creator` and so on, and `in_text`.
ADVANCED_PREFIX = "in_"
# Their headings.
ADVANCED = {
    **{name: lazy(getattr, str)(element, "heading") for name, element in ELEMENTS.items()},
    TEXT: gettext_lazy("Text of documents and transcripts"),
}

_YEAR_RANGE: dict[str, Any] = {"min_value": -(10**9), "max_value": 10**9}

_SINGLE_PARAMETERS = (
    "year_from",
    "year_to",
    "group",
    "match",
    "insist",
    "sort",
    "view",
    "per_page",
    "page",
)


class _TextField(forms.CharField):
    def to_python(self, value: str | None) -> str:
        return printable(value or "")


class _FacetField(forms.Field):
    widget = forms.MultipleHiddenInput

    def __init__(self, facet: Facet) -> None:
        super().__init__(required=False)
        self._facet = facet

    def to_python(self, value: list[str] | None) -> list[str]:
        return self._facet.clean(value or [])


# Built from keyword arguments, so that a facet named like another parameter is an error.
PARAMETERS: dict[str, forms.Field] = dict(
    q=_TextField(required=False),
    **{ADVANCED_PREFIX + element: _TextField(required=False) for element in ADVANCED},
    **{name: _FacetField(facet) for name, facet in FILTERS.items()},
    year_from=forms.IntegerField(required=False, **_YEAR_RANGE),
    year_to=forms.IntegerField(required=False, **_YEAR_RANGE),
    group=forms.IntegerField(required=False, min_value=0, max_value=2**52),
    match=forms.ChoiceField(required=False, choices=[("exact", "exact"), ("broad", "broad")]),
    insist=forms.IntegerField(required=False, min_value=1, max_value=1),
    sort=forms.ChoiceField(required=False, choices=list(SORTS.items())),
    view=forms.ChoiceField(required=False, choices=list(VIEWS.items())),
    page=forms.IntegerField(required=False, min_value=1),
    per_page=forms.IntegerField(required=False, min_value=1),
)


@dataclass(frozen=True, slots=True)
class SearchState:
    """A search's parameters. A `with_` method gives a new state, on page 1 if results differ."""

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
    # 1 if no word may be left out, and no close match will do.
    insist: int = 0
    # What an address without `match` means: pages search broadly, and the API exactly.
    default_match: str = field(default="exact", compare=False)
    # Only the records of one title and project: a row of the results page, opened.
    group: int | None = None

    @classmethod
    def from_query(cls, parameters: QueryDict, default_match: str = "exact") -> Self:
        """Reads `request.GET`, ignoring invalid values. Raises OverLimit."""
        form = forms.Form(parameters)
        form.fields = {name: PARAMETERS[name] for name in parameters if name in PARAMETERS}
        form.is_valid()
        valid = {name: each for name, each in form.cleaned_data.items() if each not in (None, "")}
        advanced = tuple(
            (element, text)
            for element in ADVANCED
            if (text := valid.pop(ADVANCED_PREFIX + element, ""))
        )
        filters = tuple((name, value) for name in FILTERS for value in valid.pop(name, ()))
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
        levels = len(self.values_of(WITHIN.name))
        if len(self.filters) - levels > MAX_FILTERS or levels > MOST_LEVELS:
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
    def is_in_a_collection(self) -> bool:
        return any(name in (WITHIN.name, PART_OF.name) for name, _value in self.filters)

    @property
    def is_in_rows(self) -> bool:
        """Whether a page folds the records of one title. A map's sheets in order are not folded."""
        return self.group is None and self.sort != "order"

    @property
    def parameters(self) -> list[tuple[str, str]]:
        """The names and values that differ from the defaults, as for hidden inputs."""
        found = [("q", self.q)] if self.q else []
        found += [(ADVANCED_PREFIX + element, text) for element, text in self.advanced]
        found += self.filters
        return found + [
            (name, str(value))
            for name in _SINGLE_PARAMETERS
            if (value := getattr(self, name)) != getattr(_DEFAULT, name)
        ]

    @property
    def query_string(self) -> str:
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
        """A new query also leaves the opened group, and may have words left out again."""
        return replace(self, q=q, group=None, insist=0, page=1)

    def insisting(self) -> Self:
        return replace(self, insist=1, group=None, page=1)

    def with_advanced(self, element: str, text: str) -> Self:
        """Empty text clears the element's field."""
        texts = {**dict(self.advanced), element: text}
        return replace(self, advanced=tuple(pair for pair in texts.items() if pair[1]), page=1)

    def with_filter(self, facet: str, value: str) -> Self:
        """Adds a filter. In a single-choice facet it replaces the value chosen before."""
        others = self._filters_but(facet, None if FILTERS[facet].is_single else value)
        return replace(self, filters=(*others, (facet, value)), page=1)

    def without_filter(self, facet: str, value: str | None = None) -> Self:
        """With no value, drops all of the facet's filters. A level goes with those below it."""
        if facet == WITHIN.name and value in (levels := self.values_of(facet)):
            return self.within(levels[: levels.index(value)])
        return replace(self, filters=self._filters_but(facet, value), page=1)

    def within(self, levels: Sequence[str]) -> Self:
        path = ((WITHIN.name, name) for name in levels)
        return replace(self, filters=(*self._filters_but(WITHIN.name, None), *path), page=1)

    def toggled(self, facet: str, value: str) -> Self:
        """Chooses the value, or drops it. Dropping a value of a tree goes up to its parent."""
        if not self.has_filter(facet, value):
            return self.with_filter(facet, value)
        parent = FILTERS[facet].parent(value)
        return self.with_filter(facet, parent) if parent else self.without_filter(facet, value)

    def with_years(self, first: int | None, last: int | None) -> Self:
        return replace(self, year_from=first, year_to=last, page=1)

    def without_years(self) -> Self:
        return self.with_years(None, None)

    def without_filters(self) -> Self:
        return replace(self.without_years(), filters=(), group=None)

    def with_group(self, group: int | None) -> Self:
        return replace(self, group=group, page=1)

    def with_match(self, match: str) -> Self:
        return replace(self, match="" if match == self.default_match else match, page=1)

    def with_sort(self, sort: str) -> Self:
        return replace(self, sort=sort, page=1)

    def with_view(self, view: str) -> Self:
        return replace(self, view=view)

    def with_page(self, page: int) -> Self:
        return replace(self, page=page)

    def _filters_but(self, facet: str, value: str | None) -> tuple[tuple[str, str], ...]:
        return tuple(
            (name, chosen)
            for name, chosen in self.filters
            if name != facet or (value is not None and not _same(facet, value, chosen))
        )


_DEFAULT = SearchState()


# The links of a page differ from each other in a parameter or two.
@lru_cache(maxsize=4096)
def _encoded(parameter: tuple[str, str]) -> str:
    return urlencode([parameter])


@cache
def _search_path() -> str:
    """The search page's path, reversed only once, since a page has a hundred links to it."""
    return reverse("catalog:search")


def _same(facet: str, one: str, other: str) -> bool:
    return FILTERS[facet].key(one) == FILTERS[facet].key(other)
