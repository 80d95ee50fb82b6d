"""`only_if` as a set of inputs for each condition, and a spare one, for a rule and for [record]."""

from copy import deepcopy
from itertools import count, takewhile
from typing import Any

from django.http import QueryDict

from importers.mapping import condition_form
from workbench.mapping_form import Table, TableForm


class ConditionForm(TableForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields.update(deepcopy(condition_form.inputs))
        # The style sheet shows the other inputs once this placeholder is gone.
        self.fields["only_if"].widget.attrs["placeholder"] = " "
        if not (self.is_bound or self.initial.get("only_if_list")):
            # It takes TOML, which only a condition that the other inputs cannot say has need of.
            del self.fields["only_if_list"]

    def conditions(self) -> list[Any]:
        """Emptying the field's name removes the condition."""
        typed = self.table()
        if "only_if" not in typed:
            typed = {"only_if_list": typed.get("only_if_list", "")}
        return listed(condition_form.from_form(typed))


def condition_forms(table: Table, prefix: str) -> list[ConditionForm]:
    conditions = listed(table.get("only_if")) or [None]
    return [
        ConditionForm(initial=condition_form.to_form(each), prefix=_prefix(prefix, place))
        for place, each in enumerate([*conditions, None])
    ]


def only_if_from(data: QueryDict, prefix: str) -> Table:
    """The key to add to the table, if it has a condition."""
    prefixes = (_prefix(prefix, place) for place in count())
    posted = takewhile(
        lambda each: f"{each}-only_if" in data or f"{each}-only_if_list" in data, prefixes
    )
    found = [each for own in posted for each in ConditionForm(data, prefix=own).conditions()]
    return {"only_if": found if found[1:] else found[0]} if found else {}


def listed(written: Any) -> list[Any]:
    return written if isinstance(written, list) else [written] if written else []


def _prefix(prefix: str, place: int) -> str:
    return f"{prefix}-and{place}" if place else prefix
