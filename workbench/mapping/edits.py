"""Builds a mapping document, which may not be valid yet, from the posted form."""

from collections import Counter

from django.http import QueryDict

from catalog.dublin_core import ELEMENTS
from importers.mapping import passthrough
from importers.rows.values import field_key
from workbench.mapping import forms
from workbench.mapping.forms import NOWHERE, PRIVATE, Table, TableForm, only_if_from, record_from
from workbench.mapping.rows import FieldUses

_MAX_ROWS = 5000


class Edits:
    """`document` is the posted mapping, and `rows` has the form prefix of each of its rules."""

    def __init__(self, data: QueryDict, slug: str) -> None:
        order = [
            each["element"] for each in _tables(forms.OrderForm, data, "order").values() if each
        ]
        project = {"slug": slug, "name": "", "institution": ""}
        project |= forms.ProjectForm(data, prefix="project").table()
        typed_rules, others = (
            _tables(forms.RuleForm, data, "rule"),
            _tables(forms.FieldForm, data, "field"),
        )
        typed_fields = {row: each for row, each in others.items() if "field" in each}
        kept = {
            row: rule | only_if_from(data, row)
            for row, rule in typed_rules.items()
            if rule.get("element") != PRIVATE
        }
        self.rows, self._rules = list(kept), list(kept.values())
        self._unmapped: list[Table] = []
        # The field's name in each row that has no rule, by the row's prefix.
        self.fields = {row: typed["field"] for row, typed in typed_fields.items()}
        # The same for each row whose rule is the only one for its field.
        named = {row: rule["field"] for row, rule in typed_rules.items() if rule.get("field")}
        counts = Counter(map(field_key, named.values()))
        self.sole_rules = {row: name for row, name in named.items() if counts[field_key(name)] == 1}
        self.document: Table = {
            "format": 1,
            "doubts": [
                each for each in data.getlist("doubt") if each not in data.getlist("settled")
            ],
            "project": project | ({"order": order} if order else {}),
            "file": forms.FileForm(data, prefix="file").table(),
            "record": record_from(data),
            "rule": self._rules,
            "unmapped": self._unmapped,
        }
        self._passes_through = bool(self.document["file"].get("passthrough"))
        uses = FieldUses(self.document)
        for row, typed in typed_fields.items():
            self._place_field(row, typed, uses)
        for row, rule in typed_rules.items():
            if row not in kept and rule.get("field", "").strip():
                self._make_private(rule)

    def press(self, button: str) -> int | None:
        """Carries out a button that adds, opens or moves a rule, and returns that rule's index.

        `button` is `default`, `template`, or `ACTION:ROW` with `open`, `again`, `up` or `down`.
        """
        action, _colon, row = button.partition(":")
        if action in ("default", "template"):
            return self._insert(len(self._rules), "", {"element": "description", action: ""})
        if row not in self.rows:
            return None
        rule = self._rules[place := self.rows.index(row)]
        if action == "again":
            same = {key: rule[key] for key in rule if key in ("element", "field", "template")}
            return self._insert(place + 1, "", same)
        if action not in ("up", "down"):
            return place
        del self._rules[place], self.rows[place]
        return self._insert(max(0, place - 1) if action == "up" else place + 1, row, rule)

    def _place_field(self, row: str, typed: Table, uses: FieldUses) -> None:
        """Gives a field without a rule a new rule, or an [[unmapped]] entry, as its row asks."""
        name, goes = typed["field"], typed.get("element", NOWHERE)
        if goes in ELEMENTS:
            label = {"label": typed["label"]} if "label" in typed else {}
            peers = [at for at, rule in enumerate(self._rules, 1) if rule.get("element") == goes]
            rule = {"element": goes, **label, "field": name}
            self._insert(max(peers, default=len(self._rules)), row, rule)
            if self._passes_through and "/" not in name and passthrough.element_and_label(name):
                self._add_unmapped(typed, "duplicate")  # Or passthrough would show it too.
        elif goes == PRIVATE and "reason" not in typed:
            self._add_unmapped(typed, "internal")
        elif goes in (PRIVATE, NOWHERE) and "reason" in typed:
            # Newly using a field in a rule or [record] ends its listing, unless it is internal.
            is_new = uses.is_named(name) and "was_named" not in typed
            if typed["reason"] == "internal" or self._passes_through or not is_new:
                self._add_unmapped(typed, typed["reason"])

    def _make_private(self, rule: Table) -> None:
        """Lists a removed rule's field as internal, unless another row says where it goes."""
        others = (each.get("field", "") for each in (*self._rules, *self._unmapped))
        if field_key(rule["field"]) not in map(field_key, others):
            self._add_unmapped({"field": rule["field"]}, "internal")

    def _add_unmapped(self, typed: Table, reason: str) -> None:
        note = {"note": typed["note"]} if "note" in typed else {}
        self._unmapped.append({"field": typed["field"], "reason": reason, **note})

    def _insert(self, place: int, row: str, rule: Table) -> int:
        place = min(place, len(self._rules))
        self._rules.insert(place, rule)
        self.rows.insert(place, row)
        return place


def _tables(form: type[TableForm], data: QueryDict, name: str) -> dict[str, Table]:
    rows = (f"{name}-{place}" for place in range(_MAX_ROWS))
    return {row: form(data, prefix=row).table() for row in rows if f"{row}-element" in data}
