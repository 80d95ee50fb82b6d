"""The templates of [record] in the mapping form, each with the options of a rule."""

from collections.abc import Iterator
from itertools import count, groupby, takewhile
from typing import Any

from django import forms
from django.http import QueryDict

from importers.mapping.form_fields import Text
from importers.mapping.schema import TEMPLATE_KEYS
from workbench.condition_forms import ConditionForm, condition_forms, listed, only_if_from
from workbench.mapping_form import OptionsForm, RecordForm, Table


class SourceForm(OptionsForm):
    """One input of a key of [record]. Where it takes several lines, they share its options."""

    # Set if the mapping names a field, which the input shows as a template.
    field = Text(widget=forms.HiddenInput)

    def __init__(self, key: str, place: int, **options: Any) -> None:
        super().__init__(prefix=_prefix(key, place), **options)
        self.fields["text"] = RecordForm().fields[key]

    def add_prefix(self, field_name: str) -> str:
        return str(self.prefix) if field_name == "text" else super().add_prefix(field_name)

    @property
    def conditions(self) -> list[ConditionForm]:
        return condition_forms(dict(self.initial), str(self.prefix))

    def sources(self, data: QueryDict) -> Iterator[str | Table]:
        options = self.table() | only_if_from(data, str(self.prefix))
        texts, field = listed(options.pop("text", "")), options.pop("field", "")
        for text in texts:
            if field and text == f"{{{field}}}":
                yield {"field": field, **options}
            else:
                yield {"template": text, **options} if options else text


def sources_of(record: Table, key: str) -> list[Table]:
    """What a document's [record] has under the key, with each plain template as a table."""
    written = listed(record.get(key))
    return [each if isinstance(each, dict) else {"template": each} for each in written]


def source_forms(record: Table) -> Iterator[SourceForm]:
    """One for each key, and more for a list whose templates differ in their options."""
    for key in TEMPLATE_KEYS:
        groups = groupby(sources_of(record, key) or [{"template": ""}], _without_template)
        for place, (options, sources) in enumerate(groups):
            texts = [each.get("template", f"{{{each.get('field')}}}") for each in sources]
            initial = SourceForm.initial_for(options) | {"text": texts if texts[1:] else texts[0]}
            yield SourceForm(key, place, initial=initial)


def record_from(data: QueryDict) -> Table:
    """The [record] table that was posted."""
    record: Table = {}
    for key in TEMPLATE_KEYS:
        sources = [each for form in _posted(data, key) for each in form.sources(data)]
        if sources:
            record[key] = sources if sources[1:] else sources[0]
    others = RecordForm(data, prefix="record").table().items()
    record |= {key: value for key, value in others if key not in TEMPLATE_KEYS}
    return record | only_if_from(data, "condition")


def _posted(data: QueryDict, key: str) -> Iterator[SourceForm]:
    places = takewhile(lambda place: _prefix(key, place) in data, count())
    return (SourceForm(key, place, data=data) for place in places)


def _prefix(key: str, place: int) -> str:
    return f"record-{key}-{place}" if place else f"record-{key}"


def _without_template(source: Table) -> Table:
    return {key: value for key, value in source.items() if key != "template"}
