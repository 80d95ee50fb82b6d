"""Narrows the workbench's lists by their query strings."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter, FilterSet

from importers.models import Batch, Entry, Outcome, kind_choices
from importers.readers import clean_value


class _TextField(forms.CharField):
    def to_python(self, value: str | None) -> str:
        return clean_value(value or "")


class _TextFilter(CharFilter):  # type: ignore[misc]
    field_class = _TextField


class _ContainsFilter(_TextFilter):
    """The text is in any of the columns."""

    def __init__(self, *columns: str) -> None:
        super().__init__(label=_("Title or key"))
        self._columns = columns

    def filter(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        found = [(f"{column}__icontains", text) for column in self._columns]
        return rows.filter(Q(*found, _connector=Q.OR)) if text else rows


class _Filters(FilterSet):  # type: ignore[misc]
    @property
    def is_narrowed(self) -> bool:
        self.form.is_valid()
        return any(self.form.cleaned_data.values())


class BatchFilters(_Filters):
    kind = ChoiceFilter(label=_("Kind"), choices=kind_choices, empty_label=_("Every kind"))
    state = ChoiceFilter(
        label=_("State"), choices=Batch.State.choices, empty_label=_("Every state")
    )


class EntryFilters(_Filters):
    outcome = _TextFilter(label="")
    problem = _TextFilter(label=_("Problem"), method="_with_problem")
    q = _ContainsFilter("title", "record__key")

    def __init__(self, query: QueryDict, batch: Batch) -> None:
        super().__init__(query, batch.entries.exclude(outcome=Outcome.DROPPED).order_by("id"))
        self._batch = batch

    def _with_problem(self, entries: QuerySet[Entry], name: str, code: str) -> QuerySet[Entry]:
        """A `field` in the query narrows the problem, not the entry."""
        problems = self._batch.problems.filter(code=code)
        if field := clean_value(self.data.get("field", "")):
            problems = problems.filter(field=field)
        return entries.filter(id__in=problems.values("entry"))
