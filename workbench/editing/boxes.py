"""A row's values as its form has them: each field within a list or a link has boxes of its own."""

import re
from collections.abc import Iterator, Sequence

from importers.batches.staging.corrected_rows import Layers
from importers.corrections import literals
from importers.corrections.overlay import Correction, filled
from importers.rows.nodes import Cells
from importers.rows.patches import Patch
from importers.rows.values import field_key

_TESTS = re.compile(r"\[[^\]]*\]")


class Boxes:
    def __init__(self, layers: Layers, mapped: Sequence[str], columns: Sequence[str]) -> None:
        """`mapped` are the mapping's names. `columns` are a table's, which may be blank here."""
        self.layers, cells = layers, layers.tree.cells
        self._shown, self._in_file = _by_key(cells), _by_key(layers.source.cells)
        # The cell and the name within it, by the key of each inner field.
        self._inner: dict[str, tuple[str, str]] = {}
        # The names that each opened cell has in the form, by its key.
        self.opened: dict[str, list[str]] = {}
        self._read_whole = set(map(field_key, mapped))
        self._read_within: dict[str, list[str]] = {}
        for name in mapped:
            outer = ""
            for step in (plain := _TESTS.sub("", name)).split("/")[:-1]:
                outer += f"{step}/"
                self._read_within.setdefault(field_key(outer[:-1]), []).append(plain[len(outer) :])
        for name in dict.fromkeys([*(name for name, _value in cells), *columns]):
            self._open(name)
        self._corrections = {field_key(each.field): each for each in layers.corrections}
        self._conflicts = {field_key(each.field) for each in layers.conflicts}

    def names(self, name: str) -> list[str]:
        """The fields that stand for one of the row's own."""
        return self.opened.get(field_key(name), [name])

    def key_behind(self, name: str) -> str:
        """The key of the inner field that a mapping's name picks from. Empty if it is none."""
        key = field_key(_TESTS.sub("", name))
        return key if key in self._inner else ""

    def holder(self, name: str) -> str:
        """The key of the row's own field in which it lies."""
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
        """The same changes, made to the row's own fields."""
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


def _by_key(cells: Cells) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for name, value in cells:
        values.setdefault(field_key(name), []).append(value)
    return values
