"""The tables and keys of a mapping file."""

import dataclasses
from collections.abc import Callable, Iterable
from hashlib import blake2b
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, defstruct, field
from msgspec.structs import asdict

from catalog.content import PARENT, WITHIN
from catalog.records.properties import STORED
from importers.mapping.conditions import Condition, OnlyIf, conditions_in
from importers.mapping.templates import (
    Template,
    TransformedTemplate,
    for_field,
    for_text,
    in_turn,
    parse_template,
)
from importers.mapping.transforms import TRANSFORMS, Transform
from importers.readers import ReadOptions
from importers.rows.values import field_key

Reason = Literal["internal", "advanced", "not-dc", "duplicate", "other-subject"]
USUAL_IMAGE_SIZE = 1600
# The fields in which the EAD reader gives a unit's key, and that of the unit around it.
EAD_KEY, EAD_PARENT = "unit/@key", "unit/@parent"
# The keys of [record] that hold a template.
TEMPLATE_KEYS = ("key", *(each.key for each in STORED))


def _with_keys(keys: Iterable[tuple[str, Any, Any]]) -> Callable[[type[Struct]], type[Struct]]:
    """Adds each (name, type, default) that the table lacks, after its own fields."""

    def extend(table: type[Struct]) -> type[Struct]:
        added = [key for key in keys if key[0] not in table.__struct_fields__]
        return defstruct(table.__name__, added, bases=(table,), module=__name__)

    return extend


class ProjectTable(Struct, frozen=True):
    slug: str
    name: str
    institution: str
    describes: str = ""
    order: tuple[str, ...] = ()
    image_size: Annotated[int, Meta(ge=1, le=1_000_000)] | Literal["full"] = USUAL_IMAGE_SIZE
    direction: Literal["ltr", "rtl"] = "ltr"
    region: Literal["", "taiwan", "china", "japan", "other"] = ""
    search_documents: bool = True


class FileTable(Struct, frozen=True):
    encoding: str = ""
    delimiter: str = ""
    sheet: str | tuple[str, ...] = ""
    record: str = ""
    columns: tuple[str, ...] = ()
    skip_rows: Annotated[int, Meta(ge=0)] = 0
    empty: tuple[str, ...] = ("無",)
    passthrough: bool = False
    hidden_rows: Literal["hold", "read"] = "hold"

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(
            self.encoding,
            self.delimiter,
            self.sheet,
            self.record,
            self.columns,
            self.skip_rows,
            passthrough=self.passthrough,
        )


@_with_keys((each.key, each.value_type, None) for each in TRANSFORMS)
class Rule(Struct, frozen=True):
    # Each option in transforms.py adds its key. Those listed here have a default other than None.
    element: str
    label: str = ""
    values: dict[str, str] = field(default_factory=dict)
    field: str | None = None
    template: str | None = None
    default: str | None = None
    fallback: bool = False
    split: tuple[str, ...] = ()
    dates: Literal["", "iso"] = ""
    note: str = ""
    id: str = ""

    @property
    def source(self) -> Template:
        if self.field is not None:
            return for_field(self.field)
        if self.template is not None:
            return parse_template(self.template)
        return for_text(self.default or "")

    @property
    def transforms(self) -> list[Transform[Any]]:
        """The options that are set, in the order in which they apply."""
        bare = Rule(self.element)
        return [
            transform(value)
            for transform in TRANSFORMS
            if (value := getattr(self, transform.key)) != getattr(bare, transform.key)
        ]

    @property
    def read_fields(self) -> list[str]:
        others = (name for each in self.transforms for name in each.other_fields)
        return [*self.source.fields, *others]

    @property
    def published_fields(self) -> list[str]:
        """The fields whose values can show in the rule's lines."""
        publishing = (each for each in self.transforms if each.publishes_other_fields)
        return [*self.source.fields, *(name for each in publishing for name in each.other_fields)]

    @property
    def natural_id(self) -> str:
        """An id that survives moving the rule, or editing its default or its options."""
        identity = "\n".join([self.label, *self.source.keys])
        return f"{self.element}-{blake2b(identity.encode(), digest_size=2).hexdigest()}"


@_with_keys((each.key, each.value_type, None) for each in TRANSFORMS)
class RecordSource(Struct, frozen=True):
    """What [record] takes in place of a template: a field or a template, and a rule's options."""

    field: str | None = None
    template: str | None = None


_OneSource = str | RecordSource


@_with_keys(
    (each.key, _OneSource | tuple[_OneSource, ...] if each.takes_list else _OneSource, "")
    for each in STORED
)
class RecordTable(Struct, frozen=True):
    # It also has a template for each stored property: `link`, `image` and so on.
    key: str | RecordSource = ""
    calendar: Literal["", "roc"] = ""
    grid: Literal["", "twd97", "twd67", "twd97-119"] = ""
    only_if: OnlyIf | None = None

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return conditions_in(self.only_if)

    @property
    def rules(self) -> list[Rule]:
        """Each template as a rule, whose `element` is its key in [record]."""
        written = {name: getattr(self, name) for name in TEMPLATE_KEYS}
        return [
            _as_rule(name, each)
            for name, value in written.items()
            for each in (value if isinstance(value, tuple) else [value])
            if each
        ]

    def templates(self) -> dict[str, Template]:
        found: dict[str, list[Template]] = {}
        for rule in self.rules:
            plain, transforms = rule.source, tuple(rule.transforms)
            found.setdefault(rule.element, []).append(
                TransformedTemplate(
                    plain.fields, plain.keys, plain.pattern, transforms, self.calendar
                )
                if transforms
                else plain
            )
        return {name: in_turn(templates) for name, templates in found.items()}


def _as_rule(name: str, written: str | RecordSource) -> Rule:
    if isinstance(written, str):
        return Rule(name, template=written)
    return Rule(name, **{key: each for key, each in asdict(written).items() if each is not None})


class Unmapped(Struct, frozen=True):
    field: str
    reason: Reason
    note: str = ""


class Mapping(Struct, frozen=True):
    format: Literal[1]
    project: ProjectTable
    # What a draft could not settle. While there are any, an import has `doubtful-draft`.
    doubts: tuple[str, ...] = ()
    file: FileTable = FileTable()
    record: RecordTable = RecordTable()
    rules: tuple[Rule, ...] = field(default=(), name="rule")
    unmapped: tuple[Unmapped, ...] = ()

    @property
    def mapped_fields(self) -> list[str]:
        """Every field that is read, whether or not it is published."""
        names = [name for rule in self.record.rules for name in rule.read_fields]
        names += [each.field for each in self.record.conditions]
        names += [name for rule in self.rules for name in rule.read_fields]
        return list({field_key(name): name for name in names}.values())

    @property
    def takes_eads_parents(self) -> bool:
        """Whether a finding aid's components get their parents with no word from [record]."""
        listed = (field_key(each.field) for each in self.unmapped)
        if self.record.templates().keys() & {PARENT, WITHIN} or EAD_PARENT in listed:
            return False
        return any(name.startswith("unit/") for name in self.mapped_fields)

    @property
    def has_parents(self) -> bool:
        return PARENT in self.record.templates() or self.takes_eads_parents

    @property
    def has_parts(self) -> bool:
        return WITHIN in self.record.templates() or self.has_parents

    @property
    def deciding_fields(self) -> list[str]:
        """The fields that conditions test."""
        rules = (*self.record.rules, *self.rules)
        options = (each for rule in rules for each in rule.transforms)
        tests = (each for each in options if not each.publishes_other_fields)
        tested = (name for each in tests for name in each.other_fields)
        return [*(each.field for each in self.record.conditions), *tested]

    @property
    def read_options(self) -> ReadOptions:
        known = (*self.mapped_fields, *(each.field for each in self.unmapped))
        keys = (rule for rule in self.record.rules if rule.element == "key")
        titles = (rule for rule in self.rules if rule.element == "title")
        return dataclasses.replace(
            self.file.read_options,
            known_fields=known,
            takes_media=any(rule.element == "media" for rule in self.record.rules),
            key_fields=tuple(name for rule in keys for name in rule.source.fields),
            title_fields=tuple(name for rule in titles for name in rule.source.fields),
        )
