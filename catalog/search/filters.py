"""Validates the parameters of a search. One that makes no sense is left out."""

import re
from typing import Any

import django_filters
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from catalog.models import Record
from catalog.search.facets import FACETS

SORTS = {
    "relevance": _("Relevance"),
    "title": _("Title"),
    "year": _("Year"),
    "newest": _("Newest"),
}
VIEWS = {"list": _("List"), "grid": _("Pictures")}

# The advanced search has `in_title`, `in_creator` and so on.
ADVANCED_PREFIX = "in_"

_FARTHEST_YEAR = 10**9
_UNPRINTABLE = re.compile("[\0-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text).strip()


class _TextField(forms.CharField):
    def to_python(self, value: str | None) -> str:
        return printable(value or "")


class _ValuesField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: list[str] | None) -> list[str]:
        return list(dict.fromkeys(filter(None, map(printable, value or []))))


class _FlagField(_ValuesField):
    def to_python(self, value: list[str] | None) -> list[str]:
        answer = value[-1].lower() if value else ""
        if answer in ("1", "true", "on", "yes"):
            return ["1"]
        return ["0"] if answer in ("0", "false", "off", "no") else []


def _filter(field: type[forms.Field], **options: Any) -> django_filters.Filter:
    declared = django_filters.Filter(label="", **options)
    declared.field_class = field
    return declared


_FILTERS = {
    "q": _filter(_TextField),
    **{ADVANCED_PREFIX + element: _filter(_TextField) for element in ELEMENTS},
    **{
        name: _filter(_FlagField if facet.kind == "flag" else _ValuesField)
        for name, facet in FACETS.items()
    },
    "year_from": _filter(forms.IntegerField, min_value=-_FARTHEST_YEAR, max_value=_FARTHEST_YEAR),
    "year_to": _filter(forms.IntegerField, min_value=-_FARTHEST_YEAR, max_value=_FARTHEST_YEAR),
    "sort": _filter(forms.ChoiceField, choices=list(SORTS.items())),
    "view": _filter(forms.ChoiceField, choices=list(VIEWS.items())),
    "page": _filter(forms.IntegerField, min_value=1),
    "per_page": _filter(forms.IntegerField, min_value=1),
}


class _SearchFilters(django_filters.FilterSet):  # type: ignore[misc]
    """Only the form is used: the index does the filtering."""

    def __init__(self, parameters: QueryDict) -> None:
        # A filter set copies all of its filters, which would take a millisecond of each request.
        self.base_filters = {name: _FILTERS[name] for name in parameters if name in _FILTERS}
        super().__init__(parameters, queryset=Record.objects.none())


def valid_parameters(parameters: QueryDict) -> dict[str, Any]:
    form = _SearchFilters(parameters).form
    form.is_valid()
    return {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}
