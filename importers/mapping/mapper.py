"""Applies a mapping to source rows. Imports, restaging and previews all come through here."""

import dataclasses
from collections.abc import Collection
from dataclasses import dataclass

from catalog.content import (
    KNOWN_AS,
    ORDER,
    PARENT,
    REGION,
    SEARCHED,
    WITHIN,
    Content,
    Line,
    as_line,
)
from catalog.records.properties import STORED, content_from
from importers.mapping import embargoes, passthrough
from importers.mapping.privacy import Privacy
from importers.mapping.property_row import NO_DATES, Finder, PropertyRow, Traced
from importers.mapping.pruning import Pruner
from importers.mapping.row_values import InnerNames, RowValues
from importers.mapping.schema import EAD_KEY, EAD_PARENT, TEMPLATE_KEYS, Mapping, Rule
from importers.mapping.templates import for_field
from importers.mapping.transforms import Context
from importers.problems import Problem
from importers.readers.source import headings_for
from importers.rows.nodes import Node, by_key
from importers.rows.values import FORMULA_ERRORS, clean_value, field_key

# The rule id of a line that passthrough took from the file.
PASSED_THROUGH = "-"
_NO_IMAGES = Finder(lambda name: Problem("image-not-found", "", name), lambda pattern: [])
_NO_MEDIA = Finder(lambda name: Problem("media-not-found", "", name), lambda pattern: [])


@dataclass(slots=True)
class Mapped:
    key: str
    content: Content
    # For each line, the id of its rule and its source field.
    rule_ids: list[str]
    fields: list[str]
    problems: list[Problem]
    # The row that it was made from, for the checks.
    values: RowValues = dataclasses.field(compare=False, repr=False)
    # The field of the first condition in [record] that the row fails. Such a row is excluded.
    excluded_by: str = ""


def _first(texts: list[str]) -> str:
    return clean_value(texts[0]) if texts else ""


class Mapper:
    def __init__(self, mapping: Mapping) -> None:
        self.mapping = mapping
        self._empty = FORMULA_ERRORS.union([""], NO_DATES, map(clean_value, mapping.file.empty))
        self._headings = headings_for(mapping.mapped_fields)
        self._inner = InnerNames(mapping.mapped_fields)
        self.privacy, self._pruner = Privacy(mapping), Pruner(mapping)
        self._templates = mapping.record.templates()
        if mapping.takes_eads_parents:
            self._templates[PARENT] = for_field(EAD_PARENT)
            if self._templates.get("key") != for_field(EAD_KEY):
                self._templates[KNOWN_AS] = for_field(EAD_KEY)
        self._conditions = mapping.record.conditions
        self._is_dspace = any(map(embargoes.is_dspace_field, mapping.mapped_fields))
        self._rules = [
            CompiledRule(rule, self._empty, mapping.record.calendar) for rule in mapping.rules
        ]
        self._fields = {name: "+".join(each.fields) for name, each in self._templates.items()}
        for compiled in self._rules:
            if compiled.field:
                self._fields.setdefault(compiled.rule.element, compiled.field)
        # Most mappings say nothing of parts, and every row is spared asking.
        unused = {PARENT, KNOWN_AS, WITHIN, ORDER} - self._templates.keys()
        self._constants = {REGION: mapping.project.region, SEARCHED: ()} | dict.fromkeys(unused, "")
        self._properties = [
            (each.name, each.fill, each.key, self.field_behind(each.key))
            for each in STORED
            if each.key not in unused
        ]

    def field_behind(self, name: str) -> str:
        """The field that an element or a key of [record] is read from; else the name itself."""
        return self._fields.get(name) or name

    def reads(self, field: str) -> bool:
        return self.mapping.file.passthrough or field_key(field) in self._headings

    def map(
        self, row: Node, file_format: str, images: Finder = _NO_IMAGES, media: Finder = _NO_MEDIA
    ) -> Mapped:
        whole = RowValues(row, self._empty)
        values = self._pruner.pruned(whole)
        if self._inner:
            values.add_selected(self._inner)
        excluded_by = self._failed_condition(whole) if self._conditions else ""
        if excluded_by:
            images, media = _NO_IMAGES, _NO_MEDIA
        problems: list[Problem] = []
        parts = {name: each.fill(values, problems) for name, each in self._templates.items()}
        if self._is_dspace:
            problems += embargoes.withhold_files(whole, parts)
        traced: list[Traced] = []
        if self.mapping.file.passthrough and file_format in passthrough.dialects():
            traced = self._pass_through(values, file_format, parts)
        traced += self._apply_rules(values, {line.element for line, _, _ in traced}, problems)

        calendar, grid = self.mapping.record.calendar, self.mapping.record.grid
        given = PropertyRow(
            calendar, grid, parts, traced, images, media, self._templates, values, problems
        )
        properties = {
            name: fill(parts.get(key, []), field, given)
            for name, fill, key, field in self._properties
        }
        properties |= self._constants
        content = content_from(tuple([line for line, _, _ in traced]), properties)
        key = _first(parts.get("key", [])) if values is whole else self.key_of(row, file_format)
        rule_ids = [rule_id for _, rule_id, _ in traced]
        fields = [field for _, _, field in traced]
        return Mapped(key, content, rule_ids, fields, problems, values, excluded_by)

    def excluded_by(self, row: Node) -> str:
        """The field of the first condition in [record] that the row fails, if any."""
        return self._failed_condition(RowValues(row, self._empty))

    def _failed_condition(self, values: RowValues) -> str:
        return next((each.field for each in self._conditions if not each.holds(values)), "")

    def key_of(self, row: Node, file_format: str) -> str:
        """The row's key. It is never pruned, or listing a part of it would change the record."""
        values = self.values_of(row, pruned=False)
        if key := self._templates.get("key"):
            return _first(key.fill(values))
        dialect = passthrough.dialects().get(file_format)
        return _first(dialect.own_record(values, values).key) if dialect else ""

    def values_of(self, row: Node, *, pruned: bool = True) -> RowValues:
        """The values of the mapping's names, by default without the parts that it keeps private."""
        values = RowValues(row, self._empty)
        values = self._pruner.pruned(values) if pruned else values
        values.add_selected(self._inner)
        return values

    def _pass_through(
        self, values: RowValues, file_format: str, parts: dict[str, list[str]]
    ) -> list[Traced]:
        public = [
            (field, value)
            for field, value in values.cells
            if value not in self._empty and field_key(field) not in self.privacy.listed
        ]
        own = passthrough.dialects()[file_format].own_record(values, by_key(public))
        for key in TEMPLATE_KEYS:
            if hasattr(own, key):
                parts.setdefault(key, getattr(own, key))
        return [
            (Line(*named, value), PASSED_THROUGH, field)
            for field, value in public
            if (named := passthrough.element_and_label(field))
        ]

    def _apply_rules(
        self, values: RowValues, filled: set[str], problems: list[Problem]
    ) -> list[Traced]:
        traced: list[Traced] = []
        fallbacks = []
        for compiled in self._rules:
            rule = compiled.rule
            if rule.fallback:
                fallbacks.append((len(traced), compiled))
                continue
            for line in compiled.lines(values, problems):
                traced.append((line, rule.id, compiled.field))
                filled.add(rule.element)
        # A fallback waits for all the other rules, but its lines go in its own place.
        inserted = 0
        for place, compiled in fallbacks:
            if compiled.rule.element not in filled:
                for line in compiled.lines(values, problems):
                    traced.insert(place + inserted, (line, compiled.rule.id, compiled.field))
                    filled.add(line.element)
                    inserted += 1
        return traced


class CompiledRule:
    """A rule made ready to run on many rows."""

    def __init__(self, rule: Rule, empty: Collection[str], calendar: str) -> None:
        self.rule = rule
        self._source = rule.source
        self.field = "+".join(self._source.fields)
        self._empty = empty
        self._calendar = calendar
        self._transforms = rule.transforms
        self._conditions = [each for each in self._transforms if each.other_fields]
        # Most rules copy one field or give a constant, and skip the general way.
        is_plain = rule.field and not self._transforms and rule.element != "date"
        self._plain_key = self._source.keys[0] if is_plain else None
        self._constant = None if rule.read_fields else self._lines(RowValues(Node(), empty), [])

    def lines(self, values: RowValues, problems: list[Problem]) -> list[Line]:
        if self._plain_key is not None:
            element, label = self.rule.element, self.rule.label
            return [as_line((element, label, each)) for each in values.get(self._plain_key, ())]
        return self._lines(values, problems) if self._constant is None else self._constant

    def _lines(self, values: RowValues, problems: list[Problem]) -> list[Line]:
        for condition in self._conditions:
            if not condition.allows(values):
                return []
        rule = self.rule
        parts = self._source.fill(values)
        if rule.field is None:
            parts = [text for part in parts if (text := clean_value(part))]
            if parts and self._source.is_uneven(values):
                problems.append(Problem("uneven-fields", self.field, parts[0]))
        context = Context(values, problems, self.field, self._empty, self._calendar)
        for transform in self._transforms:
            parts = transform.apply(parts, context)
        if rule.element == "date":
            parts = [part for part in parts if part.strip("0")]
        return [as_line((rule.element, rule.label, part)) for part in parts]
