"""A form for each table of a mapping file, with an input for each key.

The rules are not a formset. What is posted becomes a document, which the buttons edit and the
mapping's own checks validate, and new forms are drawn from that. A formset's validation, ordering
and deletion would all go unused.
"""

from copy import deepcopy
from typing import Any, Self, cast

import msgspec
from django import forms
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from catalog.dublin_core import ELEMENTS
from catalog.records.properties import STORED
from importers.mapping import parse_mapping
from importers.mapping.editing import as_toml
from importers.mapping.form_fields import Count, Flag, Lines, Mark, Paragraph, PictureSize, Text
from importers.mapping.schema import TEMPLATE_KEYS, USUAL_IMAGE_SIZE, FileTable
from importers.mapping.transforms import TRANSFORMS, OnlyIf

Table = dict[str, Any]

# A row's choices besides the elements. A NOWHERE field is put in [[unmapped]] if it has a reason.
PRIVATE, ELSEWHERE, NOWHERE = "private", "elsewhere", ""

_TEMPLATE = {"data-template": ""}
# A condition has forms of its own, since a rule may have several.
_OPTIONS = [each for each in TRANSFORMS if each is not OnlyIf]
_SOURCES = [
    ("field", _("A field")),
    ("template", _("Fields and text combined")),
    ("default", _("A fixed text (default)")),
]
_REASONS = [
    ("", _("No reason given")),
    ("internal", _("For internal use (X)")),
    ("advanced", _("Advanced information (●)")),
    ("not-dc", _("No element fits (—)")),
    ("duplicate", _("Repeats another field (—)")),
    ("other-subject", _("Describes something else (—)")),
]


def _heading(name: str) -> str:
    return ELEMENTS[name].heading + (" *" if ELEMENTS[name].required else "")


_ELEMENTS = [(name, lazy(_heading, str)(name)) for name in ELEMENTS]


class Templates(Lines):
    """An input for one template, or for a list of them with one on each line."""

    widget = forms.Textarea({"rows": 1, **_TEMPLATE})

    def prepare_value(self, value: Any) -> str:
        return super().prepare_value([value] if isinstance(value, str) else value)

    def to_python(self, value: str | None) -> Any:
        templates = list(filter(str.strip, super().to_python(value)))
        return templates[0] if len(templates) == 1 else templates


class TableForm(forms.Form):
    def table(self) -> Table:
        """The typed values as a table of the mapping, without the empty keys."""
        self.is_valid()
        return {key: value for key, value in self.cleaned_data.items() if value}


class RowForm(TableForm):
    element = Text(label=_("Where it goes"), widget=forms.Select)
    label = Text(label=_("Label"))
    note = Paragraph(label=_("Note for the report"))

    def offer(self, *others: tuple[str, str]) -> None:
        """Sets the row's menu of destinations: `others`, and then the elements."""
        self.fields["element"].widget.choices = [*others, *_ELEMENTS]


class ProjectForm(TableForm):
    name = Text(label=_("Project name"))
    institution = Text(label=_("Institution"))
    describes = Paragraph(label=_("What one record describes"))
    image_size = PictureSize(
        label=_("How large visitors may see the pictures"),
        help_text=_("For zooming and downloading alike. The originals are kept whole."),
        initial=USUAL_IMAGE_SIZE,
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        size = cast(PictureSize, self.fields["image_size"])
        size.offer(self.initial.get("image_size"), USUAL_IMAGE_SIZE)

    def table(self) -> Table:
        table = super().table()
        if table.get("image_size") == USUAL_IMAGE_SIZE:
            del table["image_size"]
        return table


class ReadingForm(TableForm):
    encoding = Text(label=_("Encoding"), help_text="utf-8, cp950, big5hkscs, gb18030…")
    delimiter = Mark(label=_("Delimiter"), help_text=_("A tab is written \\t"))
    sheet = Templates(
        label=_("Sheet"),
        widget=forms.Textarea({"rows": 1}),
        help_text=_("One to a line. If empty, every sheet with the mapping's fields is read."),
    )
    record = Text(label=_("XML element of one record"))
    skip_rows = Count(label=_("Rows to pass over"))
    columns = Lines(label=_("Field names, if there is no header"), help_text=_("One to a line"))

    @classmethod
    def showing(cls, file: FileTable | Table) -> Self:
        return cls(initial=file if isinstance(file, dict) else msgspec.to_builtins(file))


class FileForm(ReadingForm):
    empty = Lines(label=_("Values that count as empty"), help_text=_("One to a line"))
    hidden_rows = Text(
        label=_("A workbook's hidden rows"),
        widget=forms.Select(choices=[("hold", _("Hold them back")), ("read", _("Publish them"))]),
    )
    passthrough = Flag(label=_("Take a DACatalog or oai_dc file's own lines as they are"))

    def table(self) -> Table:
        table = {"empty": [], **super().table()}
        if table.get("hidden_rows") == FileTable().hidden_rows:
            del table["hidden_rows"]
        if tuple(table["empty"]) == FileTable().empty:
            del table["empty"]
        return table


class RecordForm(TableForm):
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
            words = {"label": each.label, "help_text": each.help_text}
            self.fields[each.key] = (
                Templates(**words)
                if each.takes_list
                else Text(widget=forms.TextInput(_TEMPLATE), **words)
            )
        self.order_fields(TEMPLATE_KEYS)


class OptionsForm(TableForm):
    """The inputs for the options that a rule, or a template of [record], may have."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for transform in _OPTIONS:
            self.fields.update(deepcopy(transform.inputs))

    @staticmethod
    def initial_for(written: Table) -> Table:
        initial = dict(written)
        for transform in _OPTIONS:
            if transform.key in written:
                initial |= transform.to_form(written[transform.key])
        return initial

    @property
    def inputs_by_transform(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in transform.inputs] for transform in _OPTIONS]

    @property
    def options_in_use(self) -> list[str]:
        options = [*(next(iter(transform.inputs)) for transform in _OPTIONS), "fallback"]
        labels = [str(self.fields[key].label) for key in options if self.initial.get(key)]
        return [str(_("Condition")), *labels] if self.initial.get(OnlyIf.key) else labels

    def table(self) -> Table:
        typed, options = super().table(), {}
        for transform in _OPTIONS:
            own = {name: typed.pop(name) for name in transform.inputs if name in typed}
            if (value := transform.from_form(own)) is not None:
                options[transform.key] = value
        return options | typed


class RuleForm(RowForm, OptionsForm):
    id = Text(label=_("Rule id"), help_text=_("Optional. Names the rule in the history."))
    source = Text(label=_("Value from"), widget=forms.Select(choices=_SOURCES))
    text = Paragraph(label=_("Field or text"), widget=forms.Textarea({"rows": 1, **_TEMPLATE}))
    fallback = Flag(label=_("Only if the element has nothing else"))

    @classmethod
    def showing(cls, rule: Table, prefix: str) -> Self:
        source = next((key for key in ("field", "template") if key in rule), "default")
        initial = cls.initial_for(rule) | {"source": source, "text": rule.get(source, "")}
        return cls(initial=initial, prefix=prefix)

    def table(self) -> Table:
        typed = super().table()
        source, text = typed.pop("source", "default"), typed.pop("text", "")
        head: Table = {key: typed.pop(key) for key in ("element", "label") if key in typed}
        head[source if source in dict(_SOURCES) else "default"] = text
        return head | typed


class FieldForm(RowForm):
    """The row of a field that has no rule of its own, or that is listed in [[unmapped]]."""

    field = Text(widget=forms.HiddenInput)
    reason = Text(label=_("Why it is private"), widget=forms.Select(choices=_REASONS))
    # Whether a rule or [record] named it already when the form was drawn.
    was_named = Flag(widget=forms.HiddenInput)


class OrderForm(TableForm):
    element = Text(label=_("Element"), widget=forms.Select(choices=[("", "—"), *_ELEMENTS]))


def forms_for(document: Table) -> dict[str, Any]:
    """The forms of [project], [file], [record] and the order of elements, by name."""
    order = list(document["project"].get("order", []))
    order += [""] * min(3, len(ELEMENTS) - len(order))
    file = {"empty": FileTable().empty, **document.get("file", {})}
    return {
        "project": ProjectForm(initial=document["project"], prefix="project"),
        "file": FileForm(initial=file, prefix="file"),
        "record": RecordForm(initial=document.get("record", {}), prefix="record"),
        "order": [
            OrderForm(initial={"element": name}, prefix=f"order-{place}")
            for place, name in enumerate(order)
        ],
    }


def checked_file_table(table: Table) -> FileTable:
    """Parses a [file] table alone, refusing it with the same messages as in a whole mapping."""
    project = {"slug": "any", "name": "any", "institution": "any"}
    document = {"format": 1, "project": project, "file": table, "record": {"key": "{any}"}}
    return parse_mapping(as_toml(document)).file
