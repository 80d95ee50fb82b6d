"""Recognises the catalogues of a known shape, whose crosswalks are in `shapes.toml`."""

import re
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec

from importers.rows.values import field_key


class Entry(msgspec.Struct, array_like=True, frozen=True):
    role: str
    label: str = ""
    # A rule's options.
    options: dict[str, Any] = {}


class Shape(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    marks: list[str]
    least_marks: int
    fields: dict[str, Entry]
    prefixes: list[str] = msgspec.field(default_factory=lambda: [""])
    titles: list[str] = []
    keys: list[str] = []
    kind: str = ""
    # For a field whose values say each record's kind: the kind of each value.
    kinds: dict[str, dict[str, str]] = {}
    # Options for the keys of [record].
    record: dict[str, Any] = {}


_SHAPES = msgspec.convert(
    tomllib.loads(Path(__file__).with_name("shapes.toml").read_text(encoding="utf-8")),
    dict[str, Shape],
)


class Crosswalk(dict[str, Entry]):
    """The entry for each of a catalogue's fields that a known shape has. Usually it is empty."""

    def __init__(self, names: Sequence[str]) -> None:
        self.shapes: list[Shape] = []
        self.titles: list[str] = []
        self.keys_of_records: list[str] = []
        self.kinds: dict[str, dict[str, str]] = {}
        self.record: dict[str, dict[str, Any]] = {}
        for shape in _SHAPES.values():
            own = _own_names(shape, names)
            if sum(field_key(mark) in own for mark in shape.marks) < shape.least_marks:
                continue
            self.shapes.append(shape)
            terms = ((field_key(term), entry) for term, entry in shape.fields.items())
            self.update({own[key]: entry for key, entry in terms if key in own})
            self.titles += [own[key] for key in map(field_key, shape.titles) if key in own]
            self.keys_of_records += [own[key] for key in map(field_key, shape.keys) if key in own]
            stated = ((field_key(term), kinds) for term, kinds in shape.kinds.items())
            self.kinds |= {own[key]: kinds for key, kinds in stated if key in own}
            for key, options in shape.record.items():
                with suppress(KeyError):
                    self.record[key] = _with_own_names(options, own)


def _with_own_names(options: dict[str, Any], own: dict[str, str]) -> dict[str, Any]:
    """Raises KeyError if the template has a field that the files lack."""
    if "template" not in options:
        return options
    template = re.sub("(?<={)[^{}]+", lambda term: own[field_key(term[0])], options["template"])
    return options | {"template": template}


def _own_names(shape: Shape, names: Sequence[str]) -> dict[str, str]:
    """The fields' names, by their keys without the shape's prefixes."""
    return {
        key.removeprefix(prefix): name
        for prefix in map(field_key, reversed(shape.prefixes))
        for name in names
        if (key := field_key(name)).startswith(prefix)
    }
