"""The repeating parts of the mapping form: `only_if` conditions, and the templates of [record]."""

from collections.abc import Iterator
from copy import deepcopy
from itertools import count, groupby, takewhile
from typing import Any

from django import forms
from django.http import QueryDict

from importers.mapping import condition_form
from importers.mapping.form_fields import Text
from importers.mapping.schema import TEMPLATE_KEYS
from workbench.mapping.forms import OptionsForm, RecordForm, Table, TableForm


class ConditionForm(TableForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields.update(deepcopy(condition_form.inputs))
        # The style sheet shows the other inputs once this placeholder is gone.
        self.fields["only_if"].widget.attrs["placeholder"] = " "
        if not (self.is_bound or self.initial.get("only_if_list")):
            # This input takes TOML, and is only for conditions that the others cannot express.
            del self.fields["only_if_list"]

    def conditions(self) -> list[Any]:
        """The typed conditions. Emptying the field's name removes its condition."""
        typed = self.table()
        if "only_if" not in typed:
            typed = {"only_if_list": typed.get("only_if_list", "")}
        return _as_list(condition_form.from_form(typed))


def condition_forms(table: Table, prefix: str) -> list[ConditionForm]:
    """A form for each condition of a rule or of [record], and an empty one for adding another."""
    conditions = _as_list(table.get("only_if")) or [None]
    return [
        ConditionForm(initial=condition_form.to_form(each), prefix=_condition_prefix(prefix, place))
        for place, each in enumerate([*conditions, None])
    ]


def only_if_from(data: QueryDict, prefix: str) -> Table:
    """The posted conditions as a table with the key `only_if`, or an empty table if none."""
    prefixes = (_condition_prefix(prefix, place) for place in count())
    posted = takewhile(
        lambda each: f"{each}-only_if" in data or f"{each}-only_if_list" in data, prefixes
    )
    found = [each for own in posted for each in ConditionForm(data, prefix=own).conditions()]
    return {"only_if": found if found[1:] else found[0]} if found else {}


def _as_list(written: Any) -> list[Any]:
    return written if isinstance(written, list) else [written] if written else []


def _condition_prefix(prefix: str, place: int) -> str:
    return f"{prefix}-and{place}" if place else prefix


class SourceForm(OptionsForm):
    """The input for a key of [record], with a rule's options, which all of its lines share."""

    # Set if the mapping names a field, which the input shows as a template.
    field = Text(widget=forms.HiddenInput)

    def __init__(self, key: str, place: int, **options: Any) -> None:
        super().__init__(prefix=_source_prefix(key, place), **options)
        self.fields["text"] = RecordForm().fields[key]

    def add_prefix(self, field_name: str) -> str:
        return str(self.prefix) if field_name == "text" else super().add_prefix(field_name)

    @property
    def conditions(self) -> list[ConditionForm]:
        return condition_forms(dict(self.initial), str(self.prefix))

    def sources(self, data: QueryDict) -> Iterator[str | Table]:
        options = self.table() | only_if_from(data, str(self.prefix))
        texts, field = _as_list(options.pop("text", "")), options.pop("field", "")
        for text in texts:
            if field and text == f"{{{field}}}":
                yield {"field": field, **options}
            else:
                yield {"template": text, **options} if options else text


def sources_of(record: Table, key: str) -> list[Table]:
    """The templates that [record] has under the key, each as a table."""
    written = _as_list(record.get(key))
    return [each if isinstance(each, dict) else {"template": each} for each in written]


def source_forms(record: Table) -> Iterator[SourceForm]:
    """A form for each key of [record], or several if its templates differ in their options."""
    for key in TEMPLATE_KEYS:
        groups = groupby(sources_of(record, key) or [{"template": ""}], _without_template)
        for place, (options, sources) in enumerate(groups):
            texts = [each.get("template", f"{{{each.get('field')}}}") for each in sources]
            initial = SourceForm.initial_for(options) | {"text": texts if texts[1:] else texts[0]}
            yield SourceForm(key, place, initial=initial)


def record_from(data: QueryDict) -> Table:
    """Builds the [record] table from the posted form."""
    record: Table = {}
    for key in TEMPLATE_KEYS:
        sources = [each for form in _posted(data, key) for each in form.sources(data)]
        if sources:
            record[key] = sources if sources[1:] else sources[0]
    others = RecordForm(data, prefix="record").table().items()
    record |= {key: value for key, value in others if key not in TEMPLATE_KEYS}
    return record | only_if_from(data, "condition")


def _posted(data: QueryDict, key: str) -> Iterator[SourceForm]:
    places = takewhile(lambda place: _source_prefix(key, place) in data, count())
    return (SourceForm(key, place, data=data) for place in places)


def _source_prefix(key: str, place: int) -> str:
    return f"record-{key}-{place}" if place else f"record-{key}"


def _without_template(source: Table) -> Table:
    return {key: value for key, value in source.items() if key != "template"}
