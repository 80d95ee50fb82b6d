"""Lays corrections over a row."""

from collections.abc import Mapping, Sequence

from msgspec import Struct, structs

from importers.corrections.running_text import stretches_after_edit
from importers.readers import clean_value, field_key
from importers.readers.fields.nesting import Stretches, nested, nesting_of, steps_of

Cells = list[tuple[str, str]]
# New values by field, one for each occurrence. An empty one blanks its occurrence.
Changes = Mapping[str, Sequence[str]]

# No file has this field. Each value is a picture added by hand: its upload's folder, and its name.
PICTURES = "@unioncat-picture"


class Correction(Struct, frozen=True, omit_defaults=True):
    field: str
    values: list[str]
    # What the file said when it was made. A file that says something else is in conflict with it.
    was: list[str]
    author: str = ""
    # By occurrence, so that a private part of running text stays private whatever the file says.
    running_text: dict[int, Stretches] = {}
    # The attributes around the field when it was made, which may say whether it is public.
    marks: Cells = []
    # In a conflict, the values that lie over this row: as much of it as could safely be placed.
    placed: list[str] | None = None

    @property
    def shown(self) -> list[str]:
        return self.values if self.placed is None else self.placed


def values_of(cells: Cells, field: str) -> list[str]:
    key = field_key(field)
    return [value for name, value in cells if field_key(name) == key]


def by_field(cells: Cells) -> dict[str, list[str]]:
    """The filled values, by their field's key."""
    values: dict[str, list[str]] = {}
    for name, value in cells:
        if value:
            values.setdefault(field_key(name), []).append(value)
    return values


def corrected(cells: Cells, corrections: Sequence[Correction]) -> Cells:
    """A blanked cell keeps its place, so that its neighbours stay paired as they were."""
    made, nesting = list(cells), nesting_of(cells)
    running_text = dict(nesting.running_text)
    for correction in corrections:
        places = _places(made, correction.field)
        added = len(correction.shown) - len(places)
        places += range(len(made), len(made) + added)
        made += [(correction.field, "")] * added
        texts = {correction.values[at]: each for at, each in correction.running_text.items()}
        for place, value in zip(places, [*correction.shown, *[""] * -added], strict=True):
            if value != made[place][1]:
                made[place] = (made[place][0], value)
                running_text.pop(place, None)
                if value in texts:
                    running_text[place] = texts[value]
    return nested(made, structs.replace(nesting, running_text=running_text))


def revised(
    cells: Cells, corrections: Sequence[Correction], changes: Changes, author: str
) -> list[Correction]:
    """With the changes made. `cells` are the file's own.

    Giving a field the file's values drops its correction. Giving it any others settles a conflict.
    """
    shown = corrected(cells, corrections)
    by_key = {field_key(each.field): each for each in corrections}
    for field, typed in changes.items():
        values, was = list(map(clean_value, typed)), values_of(cells, field)
        while values and not values[-1]:
            values.pop()
        by_key.pop(field_key(field), None)
        if filled(values) != filled(was):
            running_text = _running_text(shown, field, values)
            by_key[field_key(field)] = Correction(
                field, values, was, author, running_text, marks_of(cells, field)
            )
    return list(by_key.values())


def marks_of(cells: Cells, field: str) -> Cells:
    own = field_key(field)
    within = steps_of(own)[0]
    keyed = ((field_key(name), value) for name, value in cells if "@" in name)
    return [(key, value) for key, value in keyed if key != own and steps_of(key)[0] == within]


def in_conflict(cells: Cells, corrections: Sequence[Correction]) -> list[Correction]:
    return [c for c in corrections if filled(c.was) != filled(values_of(cells, c.field))]


def _places(cells: Cells, field: str) -> list[int]:
    key = field_key(field)
    return [place for place, (name, _value) in enumerate(cells) if field_key(name) == key]


def filled(values: Sequence[str]) -> list[str]:
    return list(filter(None, values))


def _running_text(shown: Cells, field: str, values: Sequence[str]) -> dict[int, Stretches]:
    texts, places = nesting_of(shown).running_text, _places(shown, field)
    # A text that was only moved to another occurrence takes its parts along.
    unedited = {shown[place][1]: texts[place] for place in places if place in texts}
    found = {}
    for occurrence, value in enumerate(values):
        own = texts.get(places[occurrence]) if occurrence < len(places) else None
        if value in unedited:
            found[occurrence] = unedited[value]
        elif value and (own or unedited):
            every = [stretch for each in unedited.values() for stretch in each]
            found[occurrence] = stretches_after_edit(own or every, value)
    return found
