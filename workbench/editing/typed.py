"""What a row's form sends back. Only what differs from the form as it was drawn is a change."""

import re
from collections.abc import Sequence
from hashlib import blake2b

import msgspec
from django.http import QueryDict

from importers.batches.staging.corrected_rows import Layers
from importers.corrections.overlay import PICTURES
from importers.rows.values import clean_value, field_key
from workbench.editing.boxes import Boxes

_VALUE = re.compile(r"value-([0-9]{1,6})-[0-9]{1,6}").fullmatch


def mark_of(values: Sequence[str]) -> str:
    """The same for values that a browser has only sent back, with line ends of its own."""
    cleaned = list(map(clean_value, values))
    while cleaned and not cleaned[-1]:
        cleaned.pop()
    return _digest(cleaned)


def stamp_of(layers: Layers) -> str:
    """An import that changes nothing gives a record a new row, but the same stamp."""
    return _digest([layers.tree.cells, layers.source.cells])


class Typed:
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
        """With what the pressed button asks, and without the pictures that are ticked."""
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
