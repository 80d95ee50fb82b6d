"""Narrows the list of a project's batches, and of a batch's entries, by the query string."""

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from importers.models import Batch, Outcome, kind_choices
from importers.readers import clean_value


class BatchFilters(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind"), choices=lambda: [("", _("Every kind")), *kind_choices()], required=False
    )
    state = forms.ChoiceField(
        label=_("State"), choices=[("", _("Every state")), *Batch.State.choices], required=False
    )

    def apply(self, batches: QuerySet[Batch]) -> QuerySet[Batch]:
        """The batches of the chosen kind and state. An invalid choice is ignored."""
        self.is_valid()
        return batches.filter(**{name: value for name, value in self.cleaned_data.items() if value})


class EntryFilters:
    """`qs` is the batch's entries that match the query's `outcome`, `problem` and `q`."""

    def __init__(self, query: QueryDict, batch: Batch) -> None:
        outcome, code, field, text = (
            clean_value(query.get(name, "")) for name in ("outcome", "problem", "field", "q")
        )
        self.is_narrowed = bool(outcome or code or text)
        self.qs = batch.entries.exclude(outcome=Outcome.DROPPED).order_by("id")
        if outcome:
            self.qs = self.qs.filter(outcome=outcome)
        if code:
            problems = batch.problems.filter(Q(field=field) if field else Q(), code=code)
            self.qs = self.qs.filter(id__in=problems.values("entry"))
        if text:
            self.qs = self.qs.filter(Q(title__icontains=text) | Q(record__key__icontains=text))
