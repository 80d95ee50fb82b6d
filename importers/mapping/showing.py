"""Which paths of a source row a version shows, and which of those a mapping keeps private."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from catalog.content import Content, Line
from catalog.records.properties import STORED
from importers.mapping import passthrough
from importers.mapping.mapper import CompiledRule, Mapper
from importers.mapping.row_values import InnerNames, RowValues
from importers.mapping.schema import Mapping, Rule
from importers.rows.nodes import Node
from importers.rows.values import field_key


class Shown(NamedTuple):
    """One line or property of a version, with the paths that it came from."""

    # A property's element is its key in [record], and its value is empty.
    line: Line
    paths: Sequence[str]
    # None for what passthrough took from the file.
    rule: Rule | None

    @property
    def field(self) -> str:
        return "+".join(self.paths)


def lines_shown(
    content: Content, rule_ids: Sequence[str], maker: Mapping, file_format: str
) -> list[Shown]:
    """A version's lines, from the rule that its entry names for each. `maker` has those rules."""
    rules, shown = {rule.id: rule for rule in maker.rules}, []
    for line, rule_id in zip(content.lines, rule_ids, strict=True):
        rule = rules.get(rule_id)
        paths = rule.published_fields if rule else [passthrough.field_of(line, file_format)]
        shown.append(Shown(line, paths, rule))
    return shown


def properties_shown(content: Content, maker: Mapping, file_format: str) -> list[Shown]:
    filled = {each.key for each in STORED if each.is_shown and each.of(content)}
    shown = [
        Shown(Line(rule.element, "", ""), rule.published_fields, rule)
        for rule in maker.record.rules
        if rule.element in filled
    ]
    if maker.file.passthrough and file_format in passthrough.dialects():
        own = filled.difference(each.line.element for each in shown)
        parts = passthrough.OWN_PARTS.items()
        shown += [Shown(Line(key, "", ""), [name], None) for name, key in parts if key in own]
    return shown


def private_paths(
    shown: Sequence[Shown], row: Node, file_format: str, mapper: Mapper
) -> Iterator[str]:
    """The paths that the mapper's own mapping would not show of this row.

    For a default, or an excluded row, it is the field of the condition that leaves it out.
    """
    mapping, privacy = mapper.mapping, mapper.privacy
    yield from filter(None, [mapper.excluded_by(row)])
    values, whole = mapper.values_of(row), RowValues(row, ())
    for line, paths, rule in shown:
        is_public = privacy.gives_lines if line.value else privacy.publishes
        rules = mapping.rules if line.value else mapping.record.rules
        # Of a property, only the row can say what its rule gave.
        texts = [line.value] if line.value or not rule else _texts(rule, values, mapping)
        for path in (each for each in paths if line.value or whole.as_written(field_key(each))):
            heirs = [r for r in rules if field_key(path) in map(field_key, r.published_fields)]
            if not is_public(path, file_format) or _all_hide(heirs, texts, values, mapping):
                yield path
        if rule and rule.default is not None:
            heirs = [r for r in rules if (r.element, r.default) == (rule.element, rule.default)]
            if _all_hide(heirs, texts, values, mapping):
                yield from [name for each in heirs for name in each.read_fields][:1]


def pruned_paths(shown: Sequence[Shown], row: Node, mapper: Mapper) -> dict[str, str]:
    """The shown paths that have a private part in this row, each with that part's name."""
    values = mapper.values_of(row)
    if not values.is_pruned:
        return {}
    paths = [path for each in shown for path in each.paths]
    whole, listed = RowValues(row, values.empty), [each.field for each in mapper.mapping.unmapped]
    for each in (whole, values):
        each.add_selected(InnerNames(paths))
    found = {}
    for path in paths:
        if whole.get(key := field_key(path)) != values.get(key):
            starts = tuple(key.partition("/@")[0] + mark for mark in "/[$")
            found[path] = next((n for n in listed if field_key(n).startswith(starts)), path)
    return found


def _all_hide(rules: list[Rule], texts: list[str], values: RowValues, mapping: Mapping) -> bool:
    """Whether `only_if`, `extract` or `replace` keeps one of the texts out of all the rules."""
    given = []
    for rule in rules:
        unhidden = replace(rule, **{each.key: None for each in rule.transforms if each.can_hide})
        if (own := _texts(rule, values, mapping)) == _texts(unhidden, values, mapping):
            return False
        given += own
    return bool(rules) and not all(any(text in each for each in given) for text in texts)


def _texts(rule: Rule, values: RowValues, mapping: Mapping) -> list[str]:
    compiled = CompiledRule(rule, values.empty, mapping.record.calendar)
    return [line.value for line in compiled.lines(values, [])]
