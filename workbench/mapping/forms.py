"""A form for each table of a mapping file, with an input for each key.

The rules are not a formset. What is posted becomes a document, which the buttons edit and the
mapping's own checks validate, and new forms are drawn from that. A formset's validation, ordering
and deletion would all go unused.
"""

from collections.abc import Iterator
from copy import deepcopy
from itertools import count, groupby, takewhile
from typing import Any, Self, cast

import msgspec
from django import forms
from django.http import QueryDict
from django.utils.functional import lazy
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from catalog.content import THEME_MARK
from catalog.dublin_core import ELEMENTS
from catalog.records.properties import REGION_HEADING, REGIONS, STORED
from catalog.themes.site import full_label, site_tree
from importers.mapping import condition_form, parse_mapping
from importers.mapping.editing import as_toml
from importers.mapping.form_fields import (
    Count,
    Flag,
    Lines,
    Mark,
    Paragraph,
    PictureSize,
    Text,
    YesOrNo,
)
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
_GRIDS = [
    ("", _("Degrees of latitude and longitude")),
    ("twd97", _("Metres, TWD97")),
    ("twd67", _("Metres, TWD67")),
    ("twd97-119", _("Metres, TWD97 for Penghu, Kinmen and Matsu")),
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


class ThemeInput(forms.TextInput):
    """A text input that offers the themes of the site's tree."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        tree, listed = site_tree(), f"{name}-tree"
        # A top theme alone is not enough for DACatalog, and a path that moves on would mislead.
        paths = (each for each in tree.paths() if THEME_MARK in each and tree.moved(each) == each)
        options = format_html_join(
            "", '<option value="{}">{}</option>', ((p, full_label(tree, p)) for p in paths)
        )
        text = super().render(name, value, {**(attrs or {}), "list": listed}, renderer)
        return format_html('{}<datalist id="{}">{}</datalist>', text, listed, options)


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
    direction = Text(
        label=_("A record's pictures are paged"),
        widget=forms.Select(
            choices=[("ltr", _("From left to right")), ("rtl", _("From right to left"))]
        ),
        help_text=_("Books in vertical lines are read from right to left."),
    )
    region = Text(
        label=REGION_HEADING,
        widget=forms.Select(choices=[("", _("Not said")), *REGIONS.items()]),
        help_text=_("With it, years alone give a record its period."),
    )
    search_documents = YesOrNo(
        label=_("The text of PDFs and transcripts"),
        widget=forms.Select(choices=[(True, _("Is searched")), (False, _("Is not searched"))]),
        help_text=_("Visitors can open the files either way."),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        size = cast(PictureSize, self.fields["image_size"])
        size.offer(self.initial.get("image_size"), USUAL_IMAGE_SIZE)

    def table(self) -> Table:
        table = super().table()
        if table.get("image_size") == USUAL_IMAGE_SIZE:
            del table["image_size"]
        if table.get("direction") == "ltr":
            del table["direction"]
        if not self.cleaned_data["search_documents"]:
            table["search_documents"] = False
        else:
            del table["search_documents"]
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
    grid = Text(label=_("The point is given in"), widget=forms.Select(choices=_GRIDS))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for each in STORED:
            words = {"label": each.label, "help_text": each.help_text}
            self.fields[each.key] = (
                Templates(**words)
                if each.takes_list
                else Text(widget=forms.TextInput(_TEMPLATE), **words)
            )
        self.fields["theme"].widget = ThemeInput(_TEMPLATE)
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
