"""The tables and keys of a mapping file."""

import dataclasses
from collections.abc import Callable, Iterable
from hashlib import blake2b
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, defstruct, field

from catalog.records.properties import STORED
from importers.mapping.conditions import Condition, OnlyIf, conditions_in
from importers.mapping.templates import (
    Template,
    for_field,
    for_text,
    parse_template,
    parse_templates,
)
from importers.mapping.transforms import TRANSFORMS, Transform
from importers.readers import ReadOptions, field_key

Reason = Literal["internal", "advanced", "not-dc", "duplicate", "other-subject"]
USUAL_IMAGE_SIZE = 1600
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


class FileTable(Struct, frozen=True):
    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""
    record: str = ""
    columns: tuple[str, ...] = ()
    skip_rows: Annotated[int, Meta(ge=0)] = 0
    empty: tuple[str, ...] = ("無",)
    passthrough: bool = False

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


@_with_keys((each.key, str | tuple[str, ...] if each.takes_list else str, "") for each in STORED)
class RecordTable(Struct, frozen=True):
    # It also has a template for each stored property: `link`, `image` and so on.
    key: str = ""
    calendar: Literal["", "roc"] = ""
    only_if: OnlyIf | None = None

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return conditions_in(self.only_if)

    def templates(self) -> dict[str, Template]:
        texts = {name: getattr(self, name) for name in TEMPLATE_KEYS}
        return {name: parse_templates(text) for name, text in texts.items() if text}


@_with_keys((each.key, each.value_type, None) for each in TRANSFORMS)
class Rule(Struct, frozen=True):
    # These fields and their order are released. A new option is declared in transforms.py alone.
    element: str
    label: str = ""
    values: dict[str, str] = field(default_factory=dict)
    field: str | None = None
    template: str | None = None
    default: str | None = None
    fallback: bool = False
    split: tuple[str, ...] = ()
    join: str | None = None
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
        """Those of `read_fields` whose values can show in a line."""
        publishing = (each for each in self.transforms if each.publishes_other_fields)
        return [*self.source.fields, *(name for each in publishing for name in each.other_fields)]

    @property
    def natural_id(self) -> str:
        """The same after the rule is moved, or its default or its formatting is edited."""
        identity = "\n".join([self.label, *self.source.keys])
        return f"{self.element}-{blake2b(identity.encode(), digest_size=2).hexdigest()}"


class Unmapped(Struct, frozen=True):
    field: str
    reason: Reason
    note: str = ""


class Mapping(Struct, frozen=True):
    format: Literal[1]
    project: ProjectTable
    file: FileTable = FileTable()
    record: RecordTable = RecordTable()
    rules: tuple[Rule, ...] = field(default=(), name="rule")
    unmapped: tuple[Unmapped, ...] = ()

    @property
    def mapped_fields(self) -> list[str]:
        """Every field that is read, whether or not it is published."""
        names = [name for each in self.record.templates().values() for name in each.fields]
        names += [each.field for each in self.record.conditions]
        names += [name for rule in self.rules for name in rule.read_fields]
        return list({field_key(name): name for name in names}.values())

    @property
    def read_options(self) -> ReadOptions:
        known = (*self.mapped_fields, *(each.field for each in self.unmapped))
        return dataclasses.replace(self.file.read_options, known_fields=known)
