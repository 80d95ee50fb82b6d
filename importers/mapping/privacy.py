"""Which fields a mapping publishes, and which a change of mapping or row makes private."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from catalog.records.properties import STORED
from catalog.text.folding import fold
from importers.mapping import passthrough
from importers.mapping.row_values import RowValues
from importers.mapping.schema import Mapping, Rule
from importers.mapping.templates import Template
from importers.rows.nodes import Node
from importers.rows.paths import fields_behind, has_tests, path_of
from importers.rows.values import field_key

# A source file's format, its filled fields, and its (outer, inner) pairs of running text.
FileFields = tuple[str, list[str], list[list[str]] | None]


def shown_templates(mapping: Mapping) -> dict[str, Template]:
    """The templates of [record] whose values visitors can see."""
    unseen = {each.key for each in STORED if not each.is_shown}
    return {key: each for key, each in mapping.record.templates().items() if key not in unseen}


class Privacy:
    def __init__(self, mapping: Mapping) -> None:
        self._passes_through = mapping.file.passthrough
        self.listed = frozenset(field_key(each.field) for each in mapping.unmapped)
        self._in_rules = {
            field_key(name) for rule in mapping.rules for name in rule.published_fields
        }
        self._in_record = {key for each in shown_templates(mapping).values() for key in each.keys}

    def gives_lines(self, field: str, file_format: str) -> bool:
        return field_key(field) in self._in_rules or (
            self._passes(field, file_format) and passthrough.element_and_label(field) is not None
        )

    def publishes(self, field: str, file_format: str) -> bool:
        """Whether the field shows at all: as lines, in the key or in a property."""
        return (
            field_key(field) in self._in_record
            or self.gives_lines(field, file_format)
            or (self._passes(field, file_format) and passthrough.is_envelope(field, file_format))
        )

    def cuts(self, outer: str, inner: str) -> bool:
        """Whether an inner field is left out of the running text that it is part of."""
        outer, path = f"{field_key(outer)}/", field_key(inner)
        while path and not outer.startswith(f"{path}/"):
            if path in self.listed:
                return True
            path = path.rpartition("/")[0]
        return False

    def public_within(
        self, inner_fields: Iterable[Sequence[str]], file_format: str
    ) -> dict[str, str]:
        """Each inner field that shows in a published field's text, with that field."""
        return {
            inner: outer
            for outer, inner in inner_fields
            if self.publishes(outer, file_format) and not self.cuts(outer, inner)
        }

    def _passes(self, field: str, file_format: str) -> bool:
        return (
            self._passes_through
            and file_format in passthrough.dialects()
            and field_key(field) not in self.listed
        )


def made_private(old: Mapping, new: Mapping, files: Collection[FileFields]) -> Iterator[str]:
    """The fields, or parts of them, that `old` published and `new` keeps private."""
    filled = {field_key(name) for _format, names, _inner in files for name in names}
    for rule in (*old.record.rules, *old.rules):
        heirs = new.rules if rule in old.rules else (*new.record.rules, *new.rules)
        for name in rule.published_fields:
            is_kept = any(_cuts(each) <= _cuts(rule) for each in _publishing(name, heirs))
            if not is_kept and _is_among(name, filled):
                yield name
    yield from (name for name in _listed_parts(new) if name not in _listed_parts(old))
    before, after = Privacy(old), Privacy(new)
    for file_format, names, inner in files:
        for name in names:
            if before.gives_lines(name, file_format) and not after.gives_lines(name, file_format):
                yield name
        within = after.public_within(inner or (), file_format)
        yield from (n for n in before.public_within(inner or (), file_format) if n not in within)


def closed_by_conditions(old: Mapping, was: Node, new: Mapping, now: Node) -> Iterator[str]:
    """The fields that a row showed, and that `only_if` now keeps back. For an excluded row, the
    field that excludes it.
    """
    earlier, later = RowValues(was, ("", *old.file.empty)), RowValues(now, ("", *new.file.empty))
    yield from (each.field for each in new.record.conditions if not each.holds(later))
    new_rules = (*new.record.rules, *new.rules)
    for rule in (*old.record.rules, *old.rules):
        for name in rule.published_fields if _applies(rule, earlier) else ():
            heirs = _publishing(name, new_rules)
            # A rule that shows only a part, such as the county, does not keep the whole open.
            heirs = [each for each in heirs if _cuts(each) <= _cuts(rule)] or heirs
            is_closed = heirs and not any(_applies(each, later) for each in heirs)
            if is_closed and earlier.as_written(field_key(name)):
                yield name


def _applies(rule: Rule, values: RowValues) -> bool:
    return all(each.allows(values) for each in rule.transforms)


def _publishing(name: str, rules: Iterable[Rule]) -> list[Rule]:
    return [rule for rule in rules if field_key(name) in map(field_key, rule.published_fields)]


def _cuts(rule: Rule) -> set[object]:
    """The options that can take text out of a value. Respelling 台 as 臺 takes out nothing."""
    found: set[object] = set()
    for option in rule.transforms:
        if option.key == "replace":
            found.update(pair for pair in option.value if fold(pair[0]) not in fold(pair[1]))
        elif option.can_hide and not option.other_fields:
            found.add((option.key, repr(option.value)))
    return found


def _is_among(name: str, keys: set[str]) -> bool:
    return not keys.isdisjoint([*fields_behind(name), path_of(name)[0].name])


def _listed_parts(mapping: Mapping) -> list[str]:
    """The listed names that pick something out of a published field."""
    rules = (*mapping.record.rules, *mapping.rules)
    published = [_steps(name) for rule in rules for name in rule.published_fields]
    picking = [
        each.field
        for each in mapping.unmapped
        if any(_picks_from(each.field, outer) for outer in published)
        if each.reason != "duplicate" and "/@" not in each.field.rpartition("]")[2]
    ]
    # An attribute may have been gathered from what lies beside it.
    beside = [outer[:-1] for outer in published if outer[-1][:1] == "@"]
    return picking + [
        each.field
        for each in mapping.unmapped
        if each.reason == "internal"
        if any(outer and _steps(each.field)[: len(outer)] == outer for outer in beside)
    ]


def _picks_from(listed: str, published: list[str]) -> bool:
    """Whether the listed name lies in the published field, or picks among its groups."""
    steps = _steps(listed)
    is_around = has_tests(listed) and published[: len(steps)] == steps
    return is_around or steps[: len(published)] == published


def _steps(name: str) -> list[str]:
    return [step.name for step in path_of(name)]
