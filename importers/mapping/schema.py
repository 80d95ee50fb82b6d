"""The tables and keys of a mapping file."""

import dataclasses
from hashlib import blake2b
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from importers.mapping.templates import Template, for_field, for_text, parse_template
from importers.readers import ReadOptions

Reason = Literal["internal", "advanced", "not-dc", "duplicate", "other-subject"]


class ProjectTable(Struct, frozen=True):
    slug: str
    name: str
    institution: str
    describes: str = ""
    order: tuple[str, ...] = ()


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
            self.encoding, self.delimiter, self.sheet, self.record, self.columns, self.skip_rows
        )


class RecordTable(Struct, frozen=True):
    key: str = ""
    link: str = ""
    image: str = ""
    theme: str = ""
    when: str = ""
    calendar: Literal["", "roc"] = ""

    def templates(self) -> dict[str, Template]:
        texts = {name: getattr(self, name) for name in ("key", "link", "image", "theme", "when")}
        return {name: parse_template(text) for name, text in texts.items() if text}


class Rule(Struct, frozen=True):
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
        templates = [*self.record.templates().values(), *(rule.source for rule in self.rules)]
        names = {
            key: name
            for template in templates
            for key, name in zip(template.keys, template.fields, strict=True)
        }
        return list(names.values())

    @property
    def read_options(self) -> ReadOptions:
        known = (*self.mapped_fields, *(each.field for each in self.unmapped))
        return dataclasses.replace(self.file.read_options, known_fields=known)
