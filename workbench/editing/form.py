"""A row's fields and pictures as its form draws them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog.errors import Refused
from catalog.files import images
from importers.corrections.overlay import PICTURES, Correction, values_of
from importers.models import Upload
from importers.problems import Problem
from importers.rows.values import field_key
from workbench.editing.subject import Subject
from workbench.editing.typed import Typed, mark_of
from workbench.editing.uses import Use, Uses
from workbench.mapping.field_uses import listing

_LONGEST_LINE = 30


class Input(NamedTuple):
    value: str
    is_fixed: bool
    is_long: bool
    has_focus: bool


@dataclass
class Field:
    place: int
    use: Use
    values: list[str]
    mark: str
    has_fixed_key: bool
    is_edited: bool
    correction: Correction | None
    file_values: list[str]
    is_in_conflict: bool
    problems: list[Problem] = field(default_factory=list)
    # Which of its inputs has it, if any.
    focus: int | None = None

    @property
    def places(self) -> str:
        return listing(self.use.places)

    @property
    def is_fixed(self) -> bool:
        return self.has_fixed_key or bool(self.use.within)

    @property
    def is_faulty(self) -> bool:
        return any(problem.is_error for problem in self.problems)

    @property
    def needs_a_look(self) -> bool:
        return bool(self.problems or self.is_edited or self.correction or self.focus is not None)

    @property
    def inputs(self) -> Iterator[Input]:
        # Of a repeated field, only the first value is in the key.
        first = next((at for at, value in enumerate(self.values) if value), 0)
        for at, value in enumerate(self.values):
            is_fixed = bool(self.use.within) or (self.has_fixed_key and at == first)
            # A one-line input would drop the line breaks.
            is_long = self.use.is_prose or "\n" in value or len(value) > _LONGEST_LINE
            yield Input(value, is_fixed, is_long, at == self.focus)


class Picture(NamedTuple):
    reference: str
    name: str
    # Its name in the store of images. Empty if its file is lost.
    kept: str


def fields_of(
    subject: Subject, typed: Typed, problems: Sequence[Problem], wanted: str
) -> list[Field]:
    """The row as it is now, with what was typed over it. `wanted` names the field to focus."""
    uses, boxes = Uses(subject), subject.boxes
    changes = {field_key(name): values for name, values in typed.changes.items()}
    for name in typed.changes:
        uses.by_key.setdefault(field_key(name), Use(name))
    fields = {}
    for place, (key, use) in enumerate(uses.by_key.items()):
        saved = boxes.shown(use.name)
        fields[key] = Field(
            place,
            use,
            list(changes.get(key, saved)) or [""],
            mark_of(saved),
            has_fixed_key=use.is_key and subject.has_fixed_key,
            is_edited=key in changes,
            # Every field of a record that was typed in is a correction, of nothing.
            correction=boxes.correction(use.name) if subject.layers.source.children else None,
            file_values=list(filter(None, boxes.in_file(use.name))),
            is_in_conflict=boxes.is_in_conflict(use.name),
        )

    def named(name: str) -> list[Field]:
        # A problem names the fields of a template together.
        found = uses.behind(name) or [use for part in name.split("+") for use in uses.behind(part)]
        return [fields[field_key(use.name)] for use in found]

    for problem in dict.fromkeys(problems):
        if problem.is_error or (problem.field == wanted and problem.code != "correction-conflict"):
            for each in named(problem.field):
                each.problems.append(problem)
    if typed.action == "more" and (extended := fields.get(field_key(typed.pressed))):
        extended.focus = len(extended.values)
        extended.values.append("")
    elif first := named(wanted) or [each for each in fields.values() if each.is_faulty]:
        next((each for each in first if not any(each.values)), first[0]).focus = 0
    return list(fields.values())


def added_pictures(subject: Subject) -> Iterator[Picture]:
    for reference in filter(None, values_of(subject.layers.tree.cells, PICTURES)):
        folder, _slash, name = reference.partition("/")
        upload, kept = Upload.objects.filter(project=subject.project, folder=folder).first(), ""
        with suppress(OSError, Refused):
            if upload and name in (path.name for path in upload.path.iterdir()):
                kept = images.keep(upload.path / name)
        yield Picture(reference, picture_name(reference), kept)


def picture_name(reference: str) -> str:
    """As its sender knew it, without its folder and its number."""
    return reference.partition("/")[2].partition("-")[2]
