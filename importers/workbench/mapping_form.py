"""Every key of a mapping file as a form: from a document to forms, and back.

The lists of rules are not Django formsets. What is posted becomes a document, which the buttons
edit and the mapping's own checks judge, and fresh forms are drawn from that. A formset's
validation, ordering and deletion would all go unused, and only its management form be added.
"""

from copy import deepcopy
from typing import Any, Self

import msgspec
from django import forms
from django.http import QueryDict
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from catalog.errors import Refused
from catalog.records.properties import STORED
from importers.mapping.form_fields import Count, Flag, Lines, Mark, Paragraph, Text
from importers.mapping.schema import TEMPLATE_KEYS, FileTable
from importers.mapping.transforms import TRANSFORMS
from importers.mapping.validation import file_problems
from importers.readers import field_key

Table = dict[str, Any]

_FIELD = "field:"
_TEMPLATE = {"data-template": ""}
_MOST_ROWS = 2000
_REASONS = [
    ("internal", _("For internal use (X)")),
    ("advanced", _("Advanced information (●)")),
    ("not-dc", _("No element fits (—)")),
    ("duplicate", _("Repeats another field (—)")),
    ("other-subject", _("Describes something else (—)")),
    ("", _("No reason given")),
]


def _heading(name: str) -> str:
    return ELEMENTS[name].heading + (" *" if ELEMENTS[name].required else "")


_ELEMENTS = [(name, lazy(_heading, str)(name)) for name in ELEMENTS]


class _TableForm(forms.Form):
    def table(self) -> Table:
        """What was typed, without the empty keys."""
        self.is_valid()
        return {key: value for key, value in self.cleaned_data.items() if value}


class ProjectForm(_TableForm):
    name = Text(label=_("Project name"))
    institution = Text(label=_("Institution"))
    describes = Paragraph(label=_("What one record describes"))


class ReadingForm(_TableForm):
    encoding = Text(label=_("Encoding"), help_text="utf-8, cp950, big5hkscs, gb18030…")
    delimiter = Mark(label=_("Delimiter"), help_text=_("A tab is written \\t"))
    sheet = Text(label=_("Sheet"))
    record = Text(label=_("XML element of one record"))
    skip_rows = Count(label=_("Rows to pass over"))
    columns = Lines(label=_("Field names, if there is no header"), help_text=_("One to a line"))

    @classmethod
    def showing(cls, file: FileTable | Table) -> Self:
        return cls(initial=file if isinstance(file, dict) else msgspec.to_builtins(file))


class FileForm(ReadingForm):
    empty = Lines(label=_("Values that count as empty"), help_text=_("One to a line"))
    passthrough = Flag(label=_("Take a DACatalog or oai_dc file's own lines as they are"))

    def table(self) -> Table:
        table = {"empty": [], **super().table()}
        if tuple(table["empty"]) == FileTable().empty:
            del table["empty"]
        return table


class RecordForm(_TableForm):
    key = Text(
        label=_("Key"),
        widget=forms.TextInput(_TEMPLATE),
        help_text=_("Tells records apart when a file is sent again. Fixed once published."),
    )
    calendar = Text(
        label=_("A date such as 89/10/21"),
        widget=forms.Select(choices=[("", _("gives no year")), ("roc", _("is in the ROC era"))]),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for each in STORED:
            self.fields[each.key] = Text(
                label=each.label, widget=forms.TextInput(_TEMPLATE), help_text=each.help_text
            )
        self.order_fields(TEMPLATE_KEYS)


class RuleForm(_TableForm):
    id = Text(label=_("Rule id"), help_text=_("Optional. Names the rule in the history."))
    element = Text(label=_("Element"), widget=forms.Select(choices=_ELEMENTS))
    label = Text(label=_("Label"))
    source = Text(label=_("Value from"), widget=forms.Select)
    text = Paragraph(label=_("Text"), widget=forms.Textarea({"rows": 1, **_TEMPLATE}))
    fallback = Flag(label=_("Only if the element has nothing else"))
    note = Paragraph(label=_("Note for the report"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for transform in TRANSFORMS:
            self.fields.update(deepcopy(transform.inputs))

    @classmethod
    def showing(cls, rule: Table, prefix: str, fields: list[str]) -> Self:
        kind = next((key for key in ("field", "template") if key in rule), "default")
        source = _FIELD + rule["field"] if kind == "field" else kind
        text = "" if kind == "field" else rule.get(kind, "")
        initial = {**rule, "source": source, "text": text}
        for transform in TRANSFORMS:
            if transform.key in rule:
                initial |= transform.to_form(rule[transform.key])
        form = cls(initial=initial, prefix=prefix)
        # The rule's own spelling stands in for the file's, and for a field that the file lacks.
        own = [rule["field"]] if kind == "field" else []
        names = {field_key(name): name for name in [*fields, *own]}.values()
        form.fields["source"].widget.choices = [
            ("default", _("A fixed text (default)")),
            ("template", _("Fields and text combined")),
            (_("Fields"), [(_FIELD + name, name) for name in names]),
        ]
        return form

    @property
    def inputs_by_transform(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in transform.inputs] for transform in TRANSFORMS]

    @property
    def options_in_use(self) -> list[str]:
        options = [*(next(iter(transform.inputs)) for transform in TRANSFORMS), "fallback"]
        return [str(self.fields[key].label) for key in options if self.initial.get(key)]

    def table(self) -> Table:
        typed = super().table()
        source, text = typed.pop("source", "default"), typed.pop("text", "")
        head: Table = {key: typed.pop(key) for key in ("element", "label") if key in typed}
        if source.startswith(_FIELD):
            head["field"] = source.removeprefix(_FIELD)
        else:
            head["template" if source == "template" else "default"] = text
        for transform in TRANSFORMS:
            own = {name: typed.pop(name) for name in transform.inputs if name in typed}
            if (value := transform.from_form(own)) is not None:
                head[transform.key] = value
        return head | typed


class UnmappedForm(_TableForm):
    field = Text(widget=forms.HiddenInput)
    reason = Text(label=_("Reason"), widget=forms.Select(choices=_REASONS))
    note = Paragraph(label=_("Note for the report"))


class OrderForm(_TableForm):
    element = Text(label=_("Element"), widget=forms.Select(choices=[("", "—"), *_ELEMENTS]))


def forms_for(document: Table, fields: list[str], unused: list[str]) -> dict[str, Any]:
    """`unused` are the file's fields that no rule reads, which are offered a reason."""
    listed = {field_key(each["field"]) for each in document.get("unmapped", [])}
    unlisted = [{"field": name, "reason": ""} for name in unused if field_key(name) not in listed]
    order = list(document["project"].get("order", []))
    order += [""] * min(3, len(ELEMENTS) - len(order))
    file = {"empty": FileTable().empty, **document.get("file", {})}
    return {
        "project": ProjectForm(initial=document["project"], prefix="project"),
        "file": FileForm(initial=file, prefix="file"),
        "record": RecordForm(initial=document.get("record", {}), prefix="record"),
        "rules": [
            RuleForm.showing(rule, f"rule-{place}", fields)
            for place, rule in enumerate(document.get("rule", []))
        ],
        "unmapped": [
            UnmappedForm(initial=each, prefix=f"unmapped-{place}")
            for place, each in enumerate([*document.get("unmapped", []), *unlisted])
        ],
        "order": [
            OrderForm(initial={"element": name}, prefix=f"order-{place}")
            for place, name in enumerate(order)
        ],
    }


def document_from(data: QueryDict, slug: str) -> Table:
    order = [each["element"] for each in _tables(OrderForm, data, "order", "element") if each]
    project = {"slug": slug, "name": "", "institution": ""}
    unmapped = _tables(UnmappedForm, data, "unmapped", "field")
    return {
        "format": 1,
        "project": project
        | ProjectForm(data, prefix="project").table()
        | ({"order": order} if order else {}),
        "file": FileForm(data, prefix="file").table(),
        "record": RecordForm(data, prefix="record").table(),
        "rule": _tables(RuleForm, data, "rule", "element"),
        "unmapped": [each for each in unmapped if "reason" in each and "field" in each],
    }


def checked_file_table(table: Table) -> FileTable:
    try:
        file = msgspec.convert(table, FileTable)
    except msgspec.ValidationError as error:
        raise Refused(f"[file]: {error}") from None
    if problems := list(file_problems(file)):
        raise Refused("\n".join(problems))
    return file


def _tables(form: type[_TableForm], data: QueryDict, name: str, sure_key: str) -> list[Table]:
    prefixes = (f"{name}-{place}" for place in range(_MOST_ROWS))
    return [form(data, prefix=each).table() for each in prefixes if f"{each}-{sure_key}" in data]
