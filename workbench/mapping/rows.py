"""The rows of the mapping form: one for each rule, and one for each field that has none."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from importers.drafting.columns import Column
from importers.drafting.draft import unknown_fields
from importers.drafting.guesses import Reason
from importers.drafting.profile import Profile
from importers.drafting.reasons import Reasons
from importers.mapping import passthrough
from importers.mapping.row_values import InnerNames, RowValues
from importers.mapping.schema import TEMPLATE_KEYS
from importers.mapping.templates import parse_template
from importers.rows.paths import fields_behind
from importers.rows.structures import may_hold_fields
from importers.rows.values import field_key
from workbench.mapping.forms import (
    ELSEWHERE,
    NOWHERE,
    PRIVATE,
    ConditionForm,
    FieldForm,
    RecordForm,
    RowForm,
    RuleForm,
    Table,
    condition_forms,
    sources_of,
)

_COMPARED = 10
_SAMPLES = 4


def fields_of(rule: Table) -> list[str]:
    if "field" in rule:
        return [rule["field"]]
    try:
        return list(parse_template(rule.get("template", "")).fields)
    except ValueError:
        return []


class FieldUses:
    """Where each field is public other than through a rule of its own.

    The document need not be valid, so that an error in one row never makes the others look private.
    A field is *listed* if it is in [[unmapped]].
    """

    def __init__(self, document: Table, profile: Profile | None = None) -> None:
        rules, record = document.get("rule", []), document.get("record", {})
        self._listed = {field_key(each["field"]) for each in document.get("unmapped", [])}
        self._in_rules = {field_key(name) for rule in rules for name in fields_of(rule)}
        self._with_rules = {field_key(rule["field"]) for rule in rules if "field" in rule}
        # By field key: the elements that take it in by a template or by another name, and the
        # labels of the keys of [record] that read it.
        self._elements: dict[str, list[str]] = {}
        self._properties: dict[str, list[str]] = {}
        # By field key: the elements and [record] keys that show a field it is gathered into.
        self._gathered: dict[str, list[str]] = {}
        for rule in filter(_has_element, rules):
            for key in _behind(fields_of(rule)) - {field_key(rule.get("field", ""))}:
                self._elements.setdefault(key, []).append(ELEMENTS[rule["element"]].heading)
        labels = RecordForm().fields
        for name in TEMPLATE_KEYS:
            read = (field for each in sources_of(record, name) for field in fields_of(each))
            for key in _behind(read):
                self._properties.setdefault(key, []).append(str(labels[name].label))
        for part, whole in _parts_of_gathered_fields(profile) if profile else ():
            own = (rule for rule in rules if field_key(rule.get("field", "")) == whole)
            headings = [ELEMENTS[each["element"]].heading for each in own if _has_element(each)]
            self._gathered.setdefault(part, []).extend([*headings, *self._places_of(whole)])
        self._outers = _outer_fields(profile) if profile else {}
        self._format = profile.samples[0].format if profile and profile.samples else ""
        self._passes_through = bool(document.get("file", {}).get("passthrough"))

    def is_listed(self, name: str) -> bool:
        return field_key(name) in self._listed

    def has_own_rule(self, name: str) -> bool:
        return field_key(name) in self._with_rules

    def is_named(self, name: str) -> bool:
        """Whether a rule, or a template of [record], uses the field."""
        return field_key(name) in self._in_rules or field_key(name) in self._properties

    def despite_listing(self, name: str) -> list[str]:
        """The places that show the field even if listed: [record], or rules for its parts."""
        key = field_key(name)
        # Without passthrough, a rule that names a listed field is an error.
        stops_rules = key in self._in_rules and not self._passes_through
        places = self._properties.get(key, []) if stops_rules else self._places_of(key)
        return [*places, *self._gathered.get(key, [])]

    def unless_listed(self, name: str) -> str:
        """A phrase that says how the field is public while unlisted. Empty if it is not."""
        if outer := self._public_outer(name):
            return _("Shows within the text of %(field)s") % {"field": outer}
        if self._passes(name):
            return _("Public as the file has it")
        if (key := field_key(name)) in self._in_rules and (elements := self._elements.get(key)):
            return _("Combined in %(elements)s") % {"elements": listing(elements)}
        return ""

    def outer_of(self, name: str) -> str:
        """The nearest field, public or not, whose text contains this one. Empty if none."""
        return max(self._outers.get(field_key(name), []), key=len, default="")

    def _places_of(self, key: str) -> list[str]:
        return [*self._properties.get(key, []), *self._elements.get(key, [])]

    def _public_outer(self, name: str) -> str:
        outers = sorted(self._outers.get(field_key(name), []), key=len, reverse=True)
        for outer in outers:
            is_passed = self._passes(outer) and not self.is_listed(outer)
            if is_passed or self.is_named(outer):
                return outer
        return ""

    def _passes(self, name: str) -> bool:
        return (self._passes_through and self._format in passthrough.dialects()) and (
            passthrough.element_and_label(name) is not None
            or passthrough.is_envelope(name, self._format)
        )


def listing(words: Iterable[str]) -> str:
    # Translators: Goes between the items of a list.
    return _(", ").join(dict.fromkeys(words))


def _has_element(rule: Table) -> bool:
    return rule.get("element") in ELEMENTS


def _behind(names: Iterable[str]) -> set[str]:
    return {key for name in names for key in fields_behind(name)}


def _parts_of_gathered_fields(profile: Profile) -> Iterator[tuple[str, str]]:
    """Pairs such as (`650$a`, `650/@heading`): a field, and one that a reader gathers it into.

    Readers do not report these pairs, so they are found by comparing sample values.
    """
    values = {field_key(column.name): column.values for column in profile.columns}
    for whole in values:
        parent, is_gathered, _name = whole.rpartition("/@")
        text = "\n".join(values[whole]) if is_gathered else ""
        for part in values if text else ():
            is_near = part != whole and f"{part}/".startswith((f"{parent}/", f"{parent}$"))
            if is_near and any(len(each) > 1 and each in text for each in values[part][:_COMPARED]):
                yield part, whole


def _outer_fields(profile: Profile) -> dict[str, list[str]]:
    """For each field's key, the fields that contain it: running text, or a cell's list or link."""
    outers: dict[str, list[str]] = {}
    for outer, inner in profile.inner_fields:
        outers.setdefault(field_key(inner), []).append(outer)
    columns = {field_key(column.name): column for column in profile.columns if column.filled}
    for key in columns:
        path = key
        while key not in outers and (path := path.rpartition("/")[0]):
            if path in columns and any(map(may_hold_fields, columns[path].values)):
                outers[key] = [columns[path].name]
    return outers


@dataclass(slots=True)
class Row:
    form: RowForm
    # The name of the row's field. A template or a default has none.
    name: str = ""
    samples: list[str] = field(default_factory=list)
    # Only for a field that the files have under that very name.
    column: Column | None = None
    # Why the draft has the row so, if it does.
    reason: Reason | None = None
    # Why the row needs checking.
    review: str = ""
    remark: str = ""
    # Whether it shows on a page even without a line of its own.
    shows: bool = False

    def explain(self, reason: Reason | None, warning: str = "") -> None:
        self.reason = reason
        self.review = warning or (reason.text if reason and reason.is_unsure else "")

    @property
    def is_rule(self) -> bool:
        return isinstance(self.form, RuleForm)

    @property
    def conditions(self) -> list[ConditionForm]:
        return condition_forms(dict(self.form.initial), self.form.prefix or "")

    @property
    def title(self) -> str:
        """The row's field, or else its template or default."""
        return self.name or self.form.initial["text"] or _("New rule")

    @property
    def element(self) -> str:
        element = ELEMENTS.get(self.form.initial["element"])
        return element.heading if element else ""


class MappingRows:
    """`fields` are in the files' order. `texts` are the templates, and then the defaults."""

    def __init__(self, document: Table, profile: Profile, reasons: Reasons | None) -> None:
        self._profile, self._uses = profile, FieldUses(document, profile)
        self._columns = {field_key(column.name): column for column in profile.columns}
        self._places = {key: place for place, key in enumerate(self._columns)}
        self._reasons = reasons
        unknown = (self._columns.get(field_key(each)) for each in unknown_fields(document))
        self.unknown = [each.heading for each in unknown if reasons and each and each.given]
        rules, listed = document.get("rule", []), document.get("unmapped", [])
        own = [field_key(rule["field"]) for rule in rules if "field" in rule]
        self.rules = [self._rule_row(place, rule, own) for place, rule in enumerate(rules)]
        unlisted = [
            {"field": column.name}
            for key, column in self._columns.items()
            if not (self._uses.has_own_rule(key) or self._uses.is_listed(key))
        ]
        others = [self._field_row(place, each) for place, each in enumerate([*listed, *unlisted])]
        named = [row for row in self.rules if row.name]
        self.fields = sorted([*named, *others], key=self._place_among_fields)
        texts = [row for row in self.rules if not row.name]
        self.texts = sorted(texts, key=lambda row: row.form.initial["source"] == "default")

    @property
    def to_review(self) -> int:
        return sum(bool(row.review) for row in (*self.fields, *self.texts))

    def focus_on(self, place: int, action: str) -> dict[str, str]:
        """Focuses the rule that a button acted on, and returns the context that scrolls to it."""
        row = self.rules[place]
        if action in ("up", "down"):
            return {"moved": f"rule-{place}", "direction": action}
        row.form.fields["element" if row.name else "text"].widget.attrs["autofocus"] = True
        return {"opened": f"rule-{place}"} if row.name else {}

    def _rule_row(self, place: int, rule: Table, own: list[str]) -> Row:
        form, name = RuleForm.showing(rule, f"rule-{place}"), rule.get("field", "")
        is_sole = name and own.count(field_key(name)) == 1
        form.offer((PRIVATE, private_words(self._uses, name) if is_sole else _("Remove this rule")))
        row = self._row(form, name) if name.strip() else Row(form)
        if self._reasons:
            row.explain(self._reasons.of_rule(rule), self._reasons.warning_for(rule))
        return row

    def _field_row(self, place: int, entry: Table) -> Row:
        name, uses = entry["field"], self._uses
        private = _listed_words(uses, name)
        goes = NOWHERE
        if uses.unless_listed(name) or (uses.outer_of(name) and not uses.despite_listing(name)):
            goes = PRIVATE if "reason" in entry else ELSEWHERE
        initial = {**entry, "element": goes, "was_named": uses.is_named(name)}
        form = FieldForm(initial=initial, prefix=f"field-{place}")
        form.offer(
            (PRIVATE if goes else NOWHERE, private), (ELSEWHERE, _elsewhere_words(uses, name))
        )
        row = self._row(form, name)
        if self._reasons and row.column and row.column.given:
            row.explain(self._reasons.of_listed(entry))
        return row

    def _row(self, form: RowForm, name: str) -> Row:
        column = self._columns.get(key := field_key(name))
        values = column.values if column else self._selected(key)
        remark = _remark(self._uses, name)
        shows = bool(remark or self._uses.despite_listing(name))
        if isinstance(form, FieldForm) and not self._uses.outer_of(name):
            remark = ""  # Its menu says so already.
        return Row(form, name, values[:_SAMPLES], column, remark=remark, shows=shows)

    def _selected(self, key: str) -> list[str]:
        """What a name with tests, or of several subfields, gives in the sample rows."""
        found, names = [], InnerNames([key])
        for sample in self._profile.samples if names else ():
            values = RowValues(sample.tree, {""})
            values.add_selected(names)
            found += values.get(key, [])
        return list(dict.fromkeys(found))

    def _place_among_fields(self, row: Row) -> tuple[int, bool]:
        """A row's sort key: the files' order. A name with tests follows the field it picks from."""
        if row.column:
            return self._places[field_key(row.name)], False
        places = [self._places[key] for key in fields_behind(row.name) if key in self._places]
        return min(places, default=len(self._places)), True


def record_reasons(document: Table, reasons: Reasons) -> Iterator[tuple[object, Reason]]:
    """The label of each key of [record] that is as the draft has it, and the draft's reason."""
    labels = {name: each.label for name, each in RecordForm().fields.items()}
    for key, written in document.get("record", {}).items():
        if reason := reasons.of_record(key, written):
            yield labels.get(key) or _("Rows that are public"), reason


def live_states(uses: FieldUses, fields: dict[str, str]) -> dict[str, dict[str, str | bool]]:
    """The words of each field's row, which the page's script updates at every edit."""
    return {
        row: {
            "private": _listed_words(uses, name),
            "elsewhere": _elsewhere_words(uses, name),
            "remark": _remark(uses, name) if uses.outer_of(name) else "",
            "goesElsewhere": bool(_remark(uses, name)),
            "shows": bool(_remark(uses, name) or uses.despite_listing(name)),
        }
        for row, name in fields.items()
    }


def _listed_words(uses: FieldUses, name: str) -> str:
    """The label of a field's choice to be listed. With passthrough, it may also have a rule."""
    is_moved = uses.is_listed(name) and uses.has_own_rule(name)
    return _("Only by its rule") if is_moved else private_words(uses, name)


def private_words(uses: FieldUses, name: str) -> str:
    """The label of the choice to be private, or the places that show the field even so."""
    if places := uses.despite_listing(name):
        return _("Only in: %(places)s") % {"places": listing(places)}
    return _("Private")


def _elsewhere_words(uses: FieldUses, name: str) -> str:
    if shows := uses.unless_listed(name):
        return shows
    if outer := uses.outer_of(name):
        return _("Goes with %(field)s") % {"field": outer}
    return _("Only where it is combined")


def _remark(uses: FieldUses, name: str) -> str:
    return "" if uses.is_listed(name) else uses.unless_listed(name)
