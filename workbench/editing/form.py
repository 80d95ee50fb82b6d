"""A row's form: the fields that it offers, how it draws them, and what it sends back."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import NamedTuple

import msgspec
from django.http import QueryDict

from catalog.dublin_core import ELEMENTS, REQUIRED
from catalog.errors import Refused
from catalog.files import images
from catalog.records.properties import STORED
from importers.batches.staging.corrected_rows import Layers
from importers.corrections import naming
from importers.corrections.overlay import PICTURES, Correction, values_of
from importers.mapping import passthrough
from importers.models import Upload
from importers.problems import Problem
from importers.rows.evaluator import Evaluator
from importers.rows.gathered import Gatherer, gatherer_of
from importers.rows.values import clean_value, field_key
from workbench.editing.subject import Boxes, Subject
from workbench.mapping.rows import listing

_VALUE = re.compile(r"value-([0-9]{1,6})-[0-9]{1,6}").fullmatch
_LONGEST_LINE = 30


@dataclass
class Use:
    name: str
    # The headings of the elements and properties that it gives.
    places: list[str] = field(default_factory=list)
    is_public: bool = False
    is_key: bool = False
    is_prose: bool = False
    # The public field whose running text shows it, if nothing else does.
    within: str = ""


class Uses:
    """The fields that a row's form offers, and where each of them goes."""

    def __init__(self, subject: Subject) -> None:
        self._subject, self._row, mapping = subject, subject.layers.tree, subject.mapping
        self._format, self._privacy = subject.file.format, subject.mapper.privacy
        # With passthrough, the fields that may give such a file's key. Otherwise empty.
        dialect = passthrough.dialects().get(self._format)
        self._own_key_fields = dialect.key_fields if dialect and mapping.file.passthrough else ()
        self.by_key: dict[str, Use] = {}
        # In the file's order, so that a field stays in its place whether or not it is filled.
        order = {field_key(name): at for at, name in enumerate(subject.columns)}
        names, boxes = dict.fromkeys(self._names()), subject.boxes
        for name in sorted(names, key=lambda name: order.get(boxes.holder(name), len(order))):
            for each in boxes.names(name):
                self.by_key.setdefault(field_key(each), Use(each))
        self.by_key.pop(field_key(PICTURES), None)
        self._note_mapping()
        if self._own_key_fields:
            self._note_passthrough()
        if gatherer := gatherer_of(row := Evaluator(self._row)):
            self._note_gathered_parts(gatherer, row)
        inner = self._privacy.public_within(subject.file.inner_fields or (), self._format)
        for name, outer in inner.items():
            if (use := self.by_key.get(field_key(name))) and not use.is_public:
                use.is_public, use.within = True, outer

    def behind(self, name: str) -> list[Use]:
        """The fields to edit for a name that a mapping uses."""
        boxes = self._subject.boxes
        if inner := boxes.key_behind(name):
            keys = {inner}
        else:
            own = naming.fields_holding(self._row, name) or {name}
            keys = {field_key(each) for key in own for each in boxes.names(key)}
        return [use for key, use in self.by_key.items() if key in keys]

    def _names(self) -> Iterator[str]:
        subject = self._subject
        yield from (name for name, _value in self._row.cells)
        yield from (name for names in subject.boxes.opened.values() for name in names)
        yield from (name for name in subject.mapping.mapped_fields if self._can_be_given(name))
        if self._own_key_fields:
            named = (passthrough.element_and_label(name) for name, _value in self._row.cells)
            present = {each[0] for each in named if each}
            for element in (each for each in ELEMENTS if each not in present):
                yield element.capitalize() if self._format == "dacatalog" else element
            if not (subject.mapping.record.key or subject.as_saved.key):
                yield self._own_key_fields[-1]
        # Of a nested file's many paths, only the mapped ones are worth an empty input.
        yield from (name for name in subject.columns if set(name).isdisjoint("/$@"))

    def _can_be_given(self, name: str) -> bool:
        if self._subject.boxes.key_behind(name) or naming.fields_holding(self._row, name):
            return False
        try:
            naming.setting(self._row, name, [name])
        except Refused:
            # A cell of that very name would hide what a later file says there, so it is offered
            # only where there is no file, or no record without it.
            present = {line.element for line in self._subject.as_saved.content.lines}
            needed = (self._subject.mapper.field_behind(e) for e in REQUIRED if e not in present)
            return not self._subject.layers.source.children or name in needed
        return True

    def _note_mapping(self) -> None:
        mapping = self._subject.mapping
        for rule in mapping.rules:
            for use in (use for name in rule.published_fields for use in self.behind(name)):
                _goes_to(use, rule.element)
        headings = {each.key: str(each.heading) for each in STORED}
        for key, template in mapping.record.templates().items():
            for use in (use for name in template.fields for use in self.behind(name)):
                use.is_public = True
                if key == "key":
                    use.is_key = True
                else:
                    use.places.append(headings[key])

    def _note_gathered_parts(self, gatherer: Gatherer, row: Evaluator) -> None:
        """A part of a standard's record is public if a public field would show what it says."""
        listed = (u.field for u in self._subject.mapping.unmapped if u.reason == "internal")
        internal = {each for name in listed for top in row.find(name) for each in row.below(top)}
        for use in [each for each in self.by_key.values() if not each.is_public]:
            parts = [node for node in row.find(use.name) if node not in internal]
            row.pruned = {node: f"{node.text}{naming.PROBE}" for node in parts}
            for address, text in gatherer.values_in(row).items() if "@" not in use.name else ():
                whole = self.by_key.get("/".join(key for key, _nth in address))
                if naming.PROBE in text and whole and whole.is_public:
                    use.is_public, use.places = True, use.places + whole.places

    def _note_passthrough(self) -> None:
        for use in self.by_key.values():
            if self._privacy.publishes(use.name, self._format):
                use.is_public = True
                if named := passthrough.element_and_label(use.name):
                    _goes_to(use, named[0])
        if not self._subject.mapping.record.key:
            key = self._subject.as_saved.key
            # The last is the record's own identifier, and those before it are an exchange's.
            for name in self._own_key_fields if key else self._own_key_fields[-1:]:
                if not key or key in naming.values_named(self._row, name):
                    for use in self.behind(name):
                        use.is_public = use.is_key = True
                    break


def _goes_to(use: Use, element: str) -> None:
    use.is_public = True
    use.is_prose = use.is_prose or element == "description"
    use.places.append(str(ELEMENTS[element].heading))


def mark_of(values: Sequence[str]) -> str:
    """A digest of a field's values, which a browser's rewriting of line ends leaves the same."""
    cleaned = list(map(clean_value, values))
    while cleaned and not cleaned[-1]:
        cleaned.pop()
    return _digest(cleaned)


def stamp_of(layers: Layers) -> str:
    """A digest of a row's content. An import that changes nothing gives the same stamp."""
    return _digest([layers.tree.cells, layers.source.cells])


class Typed:
    """A row's posted form. Only what differs from the form as it was drawn is a change."""

    def __init__(self, posted: QueryDict) -> None:
        self.stamp = posted.get("seen", "")
        self.action, _colon, place = posted.get("button", "").partition(":")
        # The field that the pressed button is beside.
        self.pressed = _name(posted, place)
        self.dropped_pictures = posted.getlist("drop")
        by_place: dict[str, list[str]] = {}
        for key, value in posted.items():
            if found := _VALUE(key):
                by_place.setdefault(found[1], []).append(clean_value(str(value)))
        self.changes: dict[str, list[str]] = {}
        self._marks: dict[str, str] = {}
        for place, values in by_place.items():
            if name := _name(posted, place):
                self._marks[field_key(name)] = mark = posted.get(f"was-{place}", "")
                if mark_of(values) != mark:
                    self.changes[name] = values

    def asked_of(self, boxes: Boxes) -> dict[str, list[str]]:
        """The patch to save: the typed changes, the pressed button's, and removed pictures."""
        changes, held = dict(self.changes), boxes.shown(PICTURES)
        if self.pressed and self.action == "revert":
            changes[self.pressed] = boxes.in_file(self.pressed)
        elif self.pressed and self.action == "keep":
            changes.setdefault(self.pressed, boxes.shown(self.pressed))
        if (kept := [each for each in held if each not in self.dropped_pictures]) != held:
            changes[PICTURES] = kept
        return boxes.whole(changes)

    def changed_by_others(self, boxes: Boxes) -> dict[str, list[str]]:
        """The fields that no longer say what the form was drawn with, and what they say now."""
        own = (each for name, _value in boxes.layers.tree.cells for each in boxes.names(name))
        names = {key: key for key in self._marks} | {field_key(name): name for name in own}
        now = {name: boxes.shown(name) for name in names.values() if name != PICTURES}
        return {
            name: list(filter(None, values))
            for name, values in now.items()
            if mark_of(values) != self._marks.get(field_key(name), mark_of([]))
        }


def _name(posted: QueryDict, place: str) -> str:
    name = clean_value(posted.get(f"name-{place}", ""))
    return "" if field_key(name) == field_key(PICTURES) else name


def _digest(value: object) -> str:
    return blake2b(msgspec.json.encode(value), digest_size=8).hexdigest()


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
    # The index of the input that has the focus, if any.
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
    """A picture that was added to a record by hand."""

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
        upload = Upload.objects.filter(project=subject.revision.project, folder=folder).first()
        kept = ""
        with suppress(OSError, Refused):
            if upload and name in (path.name for path in upload.path.iterdir()):
                kept = images.keep(upload.path / name)
        yield Picture(reference, picture_name(reference), kept)


def picture_name(reference: str) -> str:
    """An added picture's original file name, without its folder and its number."""
    return reference.partition("/")[2].partition("-")[2]
