"""Validates the parameters of a search. One that makes no sense is left out."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from catalog.search.facets.base import Facet
from catalog.search.facets.declared import FACETS
from catalog.text.printable import printable

SORTS = {
    "relevance": _("Relevance"),
    "title": _("Title"),
    "strokes": _("Title by strokes"),
    "reading": _("Title by Zhuyin"),
    "year": _("Year"),
    "newest": _("Newest"),
}
MATCHES = ("exact", "broad")
VIEWS = {"list": _("List"), "grid": _("Pictures"), "map": _("On the map")}

# The advanced search has `in_title`, `in_creator` and so on.
ADVANCED_PREFIX = "in_"

_YEAR_RANGE: dict[str, Any] = {"min_value": -(10**9), "max_value": 10**9}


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


# As keywords, so that a facet with the name of another parameter is an error.
PARAMETERS: dict[str, forms.Field] = dict(
    q=_TextField(required=False),
    **{ADVANCED_PREFIX + element: _TextField(required=False) for element in ELEMENTS},
    **{name: _FacetField(facet) for name, facet in FACETS.items()},
    year_from=forms.IntegerField(required=False, **_YEAR_RANGE),
    year_to=forms.IntegerField(required=False, **_YEAR_RANGE),
    group=forms.IntegerField(required=False, min_value=0, max_value=2**52),
    match=forms.ChoiceField(required=False, choices=[(each, each) for each in MATCHES]),
    sort=forms.ChoiceField(required=False, choices=list(SORTS.items())),
    view=forms.ChoiceField(required=False, choices=list(VIEWS.items())),
    page=forms.IntegerField(required=False, min_value=1),
    per_page=forms.IntegerField(required=False, min_value=1),
)


def valid_parameters(parameters: QueryDict) -> dict[str, Any]:
    form = forms.Form(parameters)
    # A form copies the fields that its class declares, all of them, for each request.
    form.fields = {name: PARAMETERS[name] for name in parameters if name in PARAMETERS}
    form.is_valid()
    return {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}
