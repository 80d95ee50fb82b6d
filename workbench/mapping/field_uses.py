"""Works out where a field is public other than through a rule of its own.

The document need not be valid, so that an error in one row never makes the others look private. A
field is *listed* if it is in [[unmapped]].
"""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from importers.drafting.profile import Profile
from importers.mapping import passthrough
from importers.mapping.schema import TEMPLATE_KEYS
from importers.mapping.templates import parse_template
from importers.readers import field_key
from importers.rows.paths import fields_behind
from importers.rows.structures import may_hold_fields
from workbench.mapping.forms import RecordForm, Table
from workbench.mapping.nested_forms import sources_of

_COMPARED = 10


def fields_of(rule: Table) -> list[str]:
    if "field" in rule:
        return [rule["field"]]
    try:
        return list(parse_template(rule.get("template", "")).fields)
    except ValueError:
        return []


class FieldUses:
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
        return self._is_in_a_rule(name) or field_key(name) in self._properties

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
        if self._is_in_a_rule(name) and (elements := self._elements.get(field_key(name))):
            return _("Combined in %(elements)s") % {"elements": listing(elements)}
        return ""

    def outer_of(self, name: str) -> str:
        """The nearest field, public or not, whose text contains this one. Empty if none."""
        return max(self._outers.get(field_key(name), []), key=len, default="")

    def _places_of(self, key: str) -> list[str]:
        return [*self._properties.get(key, []), *self._elements.get(key, [])]

    def _is_in_a_rule(self, name: str) -> bool:
        return field_key(name) in self._in_rules

    def _public_outer(self, name: str) -> str:
        outers = sorted(self._outers.get(field_key(name), []), key=len, reverse=True)
        for outer in outers:
            is_passed = self._passes(outer) and not self.is_listed(outer)
            if is_passed or self.is_named(outer):
                return outer
        return ""

    def _passes(self, name: str) -> bool:
        return (self._passes_through and self._format in passthrough.FORMATS) and (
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
    names = {field_key(column.name): column.name for column in profile.columns if column.filled}
    for key in names:
        path = key
        while key not in outers and (path := path.rpartition("/")[0]):
            if path in names and _holds_structures(profile, path):
                outers[key] = [names[path]]
    return outers


def _holds_structures(profile: Profile, key: str) -> bool:
    column = next(each for each in profile.columns if field_key(each.name) == key)
    return any(map(may_hold_fields, column.values))
