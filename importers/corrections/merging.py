"""Merges a row that has only some fields into the row that was kept for its key."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.corrections import naming, overlay
from importers.corrections.overlay import Cells
from importers.corrections.running_text import stretches_after_edit
from importers.readers import clean_value, field_key
from importers.readers.fields.nesting import (
    HREF,
    Nesting,
    Place,
    Stretches,
    nested,
    nesting_of,
    steps_of,
    usual_place,
)
from importers.readers.fields.paths import path_of


@dataclass(slots=True, eq=False)
class _Slot:
    """A cell together with its nesting. Without a value, it is a gap."""

    name: str
    value: str
    place: Place
    grouped: tuple[str, Place] | None = None
    stretches: Stretches | None = None

    @property
    def key(self) -> str:
        return field_key(self.name)

    @property
    def full_key(self) -> str:
        return field_key(self.grouped[0] if self.grouped else self.name)


_Changed = dict[tuple[str, Place], list[tuple[_Slot, str]]]


def merged(kept: Cells, row: Cells, columns: Sequence[str] | None) -> Cells:
    """`columns` are those of the row's table, blank ones too. XML and JSON have none."""
    if columns is None:
        slots = _with_record(_slots(kept), _slots(row))
    else:
        slots = _with_columns(kept, _slots(row), columns)
    _follow_inner_fields(kept, slots)
    return _cells(slots, is_hidden=nesting_of(kept).is_hidden or nesting_of(row).is_hidden)


def _with_record(old: list[_Slot], new: list[_Slot]) -> list[_Slot]:
    """A group that repeats is replaced whole, since nothing says which occurrence is which."""
    repeating = {
        steps_of(slot.key)[: depth + 1]
        for slot in (*old, *new)
        for depth, occurrence in enumerate(slot.place)
        if occurrence
    }
    keys = {slot.key for slot in new}
    groups = repeating.intersection(group for key in keys for group in _groups_of(key))
    texts = {key: _RunningTexts(slots) for key, slots in _by(old, lambda s: s.key).items()}
    for slot in new:
        if not slot.stretches and slot.key in texts:
            slot.stretches = texts[slot.key].parts_in(slot.value, None)
    return [s for s in old if s.key not in keys and groups.isdisjoint(_groups_of(s.key))] + new


def _by(slots: Iterable[_Slot], key_of: Callable[[_Slot], str]) -> dict[str, list[_Slot]]:
    found: dict[str, list[_Slot]] = defaultdict(list)
    for slot in slots:
        found[key_of(slot)].append(slot)
    return found


def _groups_of(key: str) -> list[tuple[str, ...]]:
    steps = steps_of(key)
    return [steps[:depth] for depth in range(1, len(steps) + 1)]


def _with_columns(kept: Cells, new: list[_Slot], columns: Sequence[str]) -> list[_Slot]:
    """Each value takes the place of the one that it replaces, so neighbours stay paired."""
    names = {field_key(name): name for name in columns}
    given: dict[str, list[_Slot]] = {key: [] for key in names}
    for slot in sorted(new, key=lambda slot: slot.grouped[1] if slot.grouped else slot.place):
        given.setdefault(slot.full_key, []).append(slot)
        names.setdefault(slot.full_key, slot.name)
    own = {field_key(name) for name, _value in (*kept, *nesting_of(kept).grouped.values())}
    for key in [key for key in given if key not in own and _is_only_a_part(kept, key)]:
        kept = _with_part(kept, names[key], [slot.value for slot in given.pop(key)])
    slots, has_groups = _slots(kept), bool(nesting_of(kept).grouped)
    # A table lists a column under a group heading by its plain name as well.
    under_groups = {key.rpartition("/")[2] for key in given if "/" in key}
    namesakes, by_full_key = _by(slots, lambda s: s.key), _by(slots, lambda s: s.full_key)
    unlinked = set()
    for key, values in given.items():
        is_filled = any(slot.value for slot in values)
        if key in under_groups and has_groups and not is_filled:
            continue
        old = list(dict.fromkeys(by_full_key[key] + namesakes[key] * (key not in under_groups)))
        if len(fuller := {s.grouped[0] for s in old if s.grouped}) > 1 and len(values) < len(old):
            message = _("“%(field)s” may be any of these fields. Name it as one of them: %(names)s")
            raise Refused(message % {"field": names[key], "names": "、".join(sorted(fuller))})
        slots += _replace(old, values, namesakes)
        if not is_filled and f"{key}/{HREF}" not in given:
            unlinked.add(f"{key}/{HREF}")
    return [slot for slot in slots if slot.full_key not in unlinked]


def _replace(old: list[_Slot], new: list[_Slot], namesakes: dict[str, list[_Slot]]) -> list[_Slot]:
    """Gives those of `new` that take no old one's place, and notes them among their namesakes."""
    by_place = {slot.place: slot for slot in sorted(old, key=lambda slot: bool(slot.value))}
    old = [by_place[place] for place in sorted(by_place)]
    texts = _RunningTexts(old)
    parts = [
        texts.parts_in(s.value, old[at] if at < len(old) else None) for at, s in enumerate(new)
    ]
    for slot in old:
        slot.value, slot.stretches = "", None
    for slot, stretches in zip(new, parts, strict=True):
        slot.stretches = stretches
    for kept, slot in zip(old, new, strict=False):
        kept.value, kept.stretches = slot.value, slot.stretches
        kept.grouped = kept.grouped or slot.grouped
    for key, added in _by(new[len(old) :], lambda s: s.key).items():
        last = max((each.place for each in namesakes[key] if each.value), default=())
        for slot in added:
            slot.place = max(slot.place, _after(last)) if last else slot.place
            last = slot.place if slot.value else last
        namesakes[key] += added
    return new[len(old) :]


def _after(last: Place) -> Place:
    """The next occurrence of whichever step has repeated so far."""
    depth = next((depth for depth, occurrence in enumerate(last) if occurrence), len(last) - 1)
    return (*last[:depth], last[depth] + 1, *[0] * (len(last) - depth - 1))


class _RunningTexts:
    """A plain text may still hold the words of an inner field, which may be private."""

    def __init__(self, old: Sequence[_Slot]) -> None:
        self._by_text = {slot.value: slot.stretches for slot in reversed(old) if slot.stretches}
        self._every = [stretch for slot in old for stretch in slot.stretches or ()]

    def parts_in(self, text: str, own: _Slot | None) -> Stretches | None:
        if not (text and self._every):
            return None
        before = (own and own.stretches) or self._every
        return self._by_text.get(text) or stretches_after_edit(before, text)


def _is_only_a_part(cells: Cells, key: str) -> bool:
    """As `addresses/cityName` is of a cell that holds a list, or `245$ab` of two cells."""
    path = path_of(key)
    if len(path) == 1 and not path[0].tests:
        return False
    holds_parts = any(field_key(f) == path[0].name and v[:1] in ("[", "{") for f, v in cells)
    return holds_parts or any(naming.values_named(cells, key))


def _with_part(cells: Cells, name: str, values: list[str]) -> Cells:
    if list(filter(None, values)) == list(filter(None, naming.values_named(cells, name))):
        return cells
    changes = naming.setting(cells, name, values)
    return overlay.corrected(cells, overlay.revised(cells, (), changes, ""))


def _follow_inner_fields(kept: Cells, slots: list[_Slot]) -> None:
    """A text that stays takes the new words of a field within it."""
    if not nesting_of(kept).running_text:
        return
    before, now = _slots(kept), {(slot.key, slot.place): slot.value for slot in slots}
    unchanged = {(slot.key, slot.value) for slot in before}
    # By its key, and by the place of each field that it lies in.
    changed: _Changed = defaultdict(list)
    for slot in before:
        if slot.value and (new := now.get((slot.key, slot.place), "")) != slot.value:
            for depth in range(1, len(slot.place) + 1):
                changed[slot.key, slot.place[:depth]].append((slot, new))
    for slot in slots:
        if slot.stretches and (slot.key, slot.value) in unchanged:
            stretches = [
                (inner, _now(slot, inner, text, changed)) for inner, text in slot.stretches
            ]
            if stretches != slot.stretches:
                slot.stretches = stretches
                slot.value = clean_value("".join(text for _inner, text in stretches))


def _now(outer: _Slot, inner: str, text: str, changed: _Changed) -> str:
    words = clean_value(text)
    inside = changed.get((field_key(inner), outer.place), [])
    within = [(old, new) for old, new in inside if words and words in old.value]
    for old, new in within:
        if old.value == words:
            return new
    if any(old.stretches for old, _new in within):
        message = _("“%(field)s” is only a part of another field here. Correct that whole field.")
        raise Refused(message % {"field": inner})
    return text


def _slots(cells: Cells) -> list[_Slot]:
    nesting, seen, slots = nesting_of(cells), Counter[str](), []
    for at, (name, value) in enumerate(cells):
        key = field_key(name)
        place = nesting.places.get(at) or usual_place(key, seen[key])
        seen[key] += 1
        slots.append(
            _Slot(name, value, place, nesting.grouped.get(at), nesting.running_text.get(at))
        )
    return slots + [_Slot(name, "", place) for name, place in nesting.gaps]


def _cells(slots: list[_Slot], *, is_hidden: bool) -> Cells:
    cells: Cells = []
    nesting, seen = Nesting(is_hidden=is_hidden), Counter[str]()
    counts = Counter(slot.key for slot in slots)
    for slot in slots:
        # A blanked cell under a group heading stays, so that its next value is in that group too.
        if not (slot.value or slot.grouped):
            if any(slot.place) or counts[slot.key] > 1:
                nesting.gaps.append((slot.name, slot.place))
            continue
        if slot.place != usual_place(slot.key, seen[slot.key]):
            nesting.places[len(cells)] = slot.place
        if slot.grouped:
            nesting.grouped[len(cells)] = slot.grouped
        if slot.stretches:
            nesting.running_text[len(cells)] = slot.stretches
        seen[slot.key] += 1
        cells.append((slot.name, slot.value))
    return nested(cells, nesting)
