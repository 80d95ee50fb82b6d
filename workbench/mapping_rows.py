"""The rows of the mapping editor: one for each rule, and one for each field that has none."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from importers.drafting.private_fields import unknown_fields
from importers.drafting.profile import Column, Profile
from importers.mapping.row_values import InnerNames, RowValues
from importers.rows.paths import fields_behind
from importers.rows.values import field_key
from workbench.mapping.field_uses import FieldUses, listing
from workbench.mapping.forms import ELSEWHERE, NOWHERE, PRIVATE, FieldForm, RowForm, RuleForm, Table
from workbench.mapping.nested_forms import ConditionForm, condition_forms

_SAMPLES = 4


@dataclass(slots=True)
class Row:
    form: RowForm
    # Its field. A template or a default has none.
    name: str = ""
    samples: list[str] = field(default_factory=list)
    # Only for a field that the files have under that very name.
    column: Column | None = None
    doubt: str = ""
    remark: str = ""
    # Whether it shows on a page even without a line of its own.
    shows: bool = False

    @property
    def is_rule(self) -> bool:
        return isinstance(self.form, RuleForm)

    @property
    def conditions(self) -> list[ConditionForm]:
        return condition_forms(dict(self.form.initial), self.form.prefix or "")

    @property
    def title(self) -> str:
        """What tells it from the other rows."""
        if self.name:
            return self.name
        text: str = self.form.initial["text"]
        return text or _("New rule")

    @property
    def element(self) -> str:
        element = ELEMENTS.get(self.form.initial["element"])
        return element.heading if element else ""


class MappingRows:
    """`fields` are in the files' order. `texts` are the templates, and then the defaults."""

    def __init__(self, document: Table, profile: Profile, doubts: dict[str, str]) -> None:
        self._profile, self._uses = profile, FieldUses(document, profile)
        self._columns = {field_key(column.name): column for column in profile.columns}
        self._places = {key: place for place, key in enumerate(self._columns)}
        self._doubts = {field_key(name): doubt for name, doubt in doubts.items()}
        self.unknown = [
            each for each in unknown_fields(document) if field_key(each) in self._doubts
        ]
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
    def doubtful(self) -> int:
        return sum(bool(row.doubt) for row in self.fields)

    def focus_on(self, place: int, action: str) -> dict[str, str]:
        """Returns the reader to the rule that a button acted on. Gives the page's part in that."""
        row = self.rules[place]
        if action in ("up", "down"):
            return {"moved": f"rule-{place}", "direction": action}
        row.form.fields["element" if row.name else "text"].widget.attrs["autofocus"] = True
        return {"opened": f"rule-{place}"} if row.name else {}

    def _rule_row(self, place: int, rule: Table, own: list[str]) -> Row:
        form, name = RuleForm.showing(rule, f"rule-{place}"), rule.get("field", "")
        is_sole = name and own.count(field_key(name)) == 1
        form.offer((PRIVATE, private_words(self._uses, name) if is_sole else _("Remove this rule")))
        if not name.strip():
            return Row(form)
        return self._row(form, name)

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
        return self._row(form, name)

    def _row(self, form: RowForm, name: str) -> Row:
        column = self._columns.get(key := field_key(name))
        values = column.values if column else self._selected(key)
        doubt, remark = self._doubts.pop(key, ""), _remark(self._uses, name)
        shows = bool(remark or self._uses.despite_listing(name))
        if isinstance(form, FieldForm) and not self._uses.outer_of(name):
            remark = ""  # Its menu says so already.
        return Row(form, name, values[:_SAMPLES], column, doubt, remark, shows)

    def _selected(self, key: str) -> list[str]:
        """What a name with tests, or of several subfields, gives in the sample rows."""
        found, names = [], InnerNames([key])
        for sample in self._profile.samples if names else ():
            values = RowValues(sample.tree, {""})
            values.add_selected(names)
            found += values.get(key, [])
        return list(dict.fromkeys(found))

    def _place_among_fields(self, row: Row) -> tuple[int, bool]:
        """A name with tests follows the field that it picks from."""
        if row.column:
            return self._places[field_key(row.name)], False
        places = [self._places[key] for key in fields_behind(row.name) if key in self._places]
        return min(places, default=len(self._places)), True


def live_states(uses: FieldUses, fields: dict[str, str]) -> dict[str, dict[str, str | bool]]:
    """For the script, which keeps the rows of fields true while other rows are edited."""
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
    """With passthrough, a field may be listed and still have a rule."""
    is_moved = uses.is_listed(name) and uses.has_own_rule(name)
    return _("Only by its rule") if is_moved else private_words(uses, name)


def private_words(uses: FieldUses, name: str) -> str:
    """A field that shows even when it is listed is never called private."""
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
