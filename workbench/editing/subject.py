"""The row that a form is about: its values as the form has them, and how it maps."""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self
from uuid import uuid4

from importers.batches.attachments.finder import ImageFinder
from importers.batches.kinds.correction import usual_format
from importers.batches.staging.corrected_rows import Layers, layers_of
from importers.corrections import literals
from importers.corrections.overlay import Correction, filled
from importers.mapping import Mapped, Mapper, Mapping
from importers.models import Batch, MappingRevision, SourceFile, SourceRow, Upload
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.nodes import Node, by_key
from importers.rows.patches import Patch
from importers.rows.paths import path_of
from importers.rows.structures import ITEM
from importers.rows.values import field_key

# The tests in a field's path, such as [@type="main"].
PATH_TESTS = re.compile(r"\[[^\]]*\]")
# `tags/@item[2]` names the list `tags`, whose values need not have that step.
_ITEM_AT_POSITION = re.compile(r"/@item(?=(?:\[[^\]]*\])*\[[0-9]+\])")


class Boxes:
    """A row's values as its form has them: each field in a list or a link has its own inputs."""

    def __init__(self, layers: Layers, mapped: Sequence[str], columns: Sequence[str]) -> None:
        """`mapped` are the mapping's names. `columns` are a table's, which may be blank here."""
        self.layers, cells = layers, layers.tree.cells
        self._shown, self._in_file = by_key(cells), by_key(layers.source.cells)
        # The cell and the name within it, by the key of each inner field.
        self._inner: dict[str, tuple[str, str]] = {}
        # The names that each opened cell has in the form, by its key.
        self.opened: dict[str, list[str]] = {}
        self._read_whole = set(map(field_key, mapped))
        self._read_within: dict[str, list[str]] = {}
        for name in mapped:
            outer = ""
            for step in (plain := _without_tests(name)).split("/")[:-1]:
                outer += f"{step}/"
                self._read_within.setdefault(field_key(outer[:-1]), []).append(plain[len(outer) :])
        for name in dict.fromkeys([*(name for name, _value in cells), *columns]):
            self._open(name)
        self._corrections = {field_key(each.field): each for each in layers.corrections}
        self._conflicts = {field_key(each.field) for each in layers.conflicts}

    def names(self, name: str) -> list[str]:
        """The form's names for one of the row's fields: those within it, or else its own."""
        return self.opened.get(field_key(name), [name])

    def key_behind(self, name: str) -> str:
        """The key of the inner field that a mapping's name picks from. Empty if it is none."""
        key = field_key(_without_tests(name))
        keys = [key, f"{key}/{ITEM}"] if path_of(name)[-1].has_position else [key]
        return next((each for each in keys if each in self._inner), "")

    def holder(self, name: str) -> str:
        """The key of the row's own field that holds the named one."""
        return field_key(self._inner.get(field_key(name), [name])[0])

    def shown(self, name: str) -> list[str]:
        return self._values(self._shown.get(self.holder(name), []), name)

    def in_file(self, name: str) -> list[str]:
        return self._values(self._in_file.get(self.holder(name), []), name)

    def correction(self, name: str) -> Correction | None:
        whole = self._corrections.get(self.holder(name))
        if not whole or field_key(name) not in self._inner:
            return whole
        values = self._values(whole.values, name)
        is_changed = filled(values) != filled(self.in_file(name))
        return Correction(name, values, self._values(whole.was, name)) if is_changed else None

    def is_in_conflict(self, name: str) -> bool:
        return self.holder(name) in self._conflicts and self.correction(name) is not None

    def whole(self, changes: Patch) -> dict[str, list[str]]:
        """Turns changes of inner fields into changes of the cells that hold them."""
        made: dict[str, list[str]] = {}
        for name, values in changes.items():
            if field_key(name) not in self._inner:
                made[name] = list(values)
                continue
            cell, inner = self._inner[field_key(name)]
            texts = made.get(cell) or self._shown.get(field_key(cell), [])
            made[cell] = literals.with_inner_values(texts, inner, values)
        for cell, texts in made.items():
            names = self.opened.get(field_key(cell))
            if names and all(
                filled(self._values(texts, n)) == filled(self.in_file(n)) for n in names
            ):
                # The file's own text takes the correction back, however either is written.
                made[cell] = self._in_file.get(field_key(cell), [])
        return made

    def _values(self, texts: list[str], name: str) -> list[str]:
        inner = self._inner.get(field_key(name))
        return literals.inner_values(texts, inner[1]) if inner else texts

    def _open(self, cell: str) -> None:
        key = field_key(cell)
        names = {field_key(f"{cell}/{each}"): each for each in self._names_within(key)}
        if names and self._shown.keys().isdisjoint(names):
            self._inner |= {full: (cell, inner) for full, inner in names.items()}
            self.opened[key] = [f"{cell}/{inner}" for inner in names.values()]

    def _names_within(self, key: str) -> Iterator[str]:
        texts, read = filled(self._shown.get(key, [])), self._read_within.get(key, [])
        is_read_in_parts = bool(read) and key not in self._read_whole
        if not texts:
            # A workbook keeps a cell's link in a field of its own.
            yield from (each for each in read if is_read_in_parts and each[:1] != "@")
        elif all(map(literals.is_structure, texts)):
            yield from (each.name for text in texts for each in literals.literals_in(text))
            yield from read
        elif is_read_in_parts and all(map(literals.has_links, texts)):
            yield from (each.name for each in literals.literals_in(texts[0]))


def _without_tests(name: str) -> str:
    return PATH_TESTS.sub("", _ITEM_AT_POSITION.sub("", name))


@dataclass
class Subject:
    """The row that a form is about, and how it maps."""

    revision: MappingRevision
    layers: Layers
    file: SourceFile
    upload: Upload
    has_fixed_key: bool = False
    # The record's number, for the page beside the form.
    number: int = 0

    @classmethod
    def of_row(
        cls, row: SourceRow, revision: MappingRevision, number: int, *, has_fixed_key: bool
    ) -> Self:
        upload = row.file.batch.upload
        assert upload
        return cls(revision, layers_of(row), row.file, upload, has_fixed_key, number)

    @classmethod
    def blank(cls, revision: MappingRevision) -> Self:
        """An empty row, for a record that is to be added."""
        project = revision.project
        file = SourceFile(format=usual_format(Batch(project=project, revision=revision)))
        # An empty upload after all the others, as the record's own will be.
        upload = Upload(pk=sys.maxsize, project=project, folder=uuid4().hex)
        return cls(revision, Layers(Node(), is_added=True), file, upload)

    @property
    def mapping(self) -> Mapping:
        return self.revision.mapping

    @cached_property
    def columns(self) -> list[str]:
        """Its file's fields or, if it was added by hand, those of the project's latest file."""
        if self.file.name:
            return list(self.file.fields)
        files = SourceFile.objects.filter(
            batch__project=self.revision.project, batch__state=Batch.State.PUBLISHED
        ).exclude(name="")
        return files.order_by("id").values_list("fields", flat=True).last() or []

    @cached_property
    def boxes(self) -> Boxes:
        columns = self.columns if self.file.format in TABLE_FORMATS else []
        return Boxes(self.layers, self.mapping.mapped_fields, columns)

    @cached_property
    def mapper(self) -> Mapper:
        return Mapper(self.mapping)

    @cached_property
    def as_saved(self) -> Mapped:
        return self._map(self.layers)

    def mapped(self, changes: Patch) -> Mapped:
        return self._map(self.layers.changed(changes, "")) if changes else self.as_saved

    @cached_property
    def _finder(self) -> ImageFinder:
        return ImageFinder(self.revision.project)

    def _map(self, layers: Layers) -> Mapped:
        file = self.file
        return self._finder.map(self.mapper, layers.tree, file.format, self.upload, file.name)
