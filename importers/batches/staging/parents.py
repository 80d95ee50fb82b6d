"""Checks each part's parent against the project as it would stand once the batch is published."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q

from catalog.content import KNOWN_AS, PARENT
from catalog.links.parts.tree import loops_in, public_records_called
from catalog.models import Record
from catalog.models.parts import Part
from catalog.support import bulk
from importers.batches.staging.entries import set_aside
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.rows import Staging
from importers.models import ACCEPTED_OUTCOMES, Batch, Entry, Outcome
from importers.problems import Problem

_KEYS_NAMED = 8


class _Staged(NamedTuple):
    entry: int
    key: str
    parent: str
    # Whether it is not public yet, and has no title but the one that it would borrow.
    needs_a_title: bool


class Outlook:
    """Which record is part of which: by the batch's entries, and else as they are public now."""

    def __init__(self, batch: Batch) -> None:
        self._project, self.parts = batch.project_id, dict[int, _Staged]()
        self._called: dict[str, list[int]] = {}
        self.replaced: set[int] = set()
        entries = batch.entries.filter(~Q(outcome=Outcome.HELD) | Q(version=None), stands=True)
        columns = ("id", "record", "record__key", "outcome", "title", "version__extras")
        for entry, record, key, outcome, title, extras in entries.values_list(*columns).iterator():
            self.replaced.add(record)
            if outcome in ACCEPTED_OUTCOMES:
                said = extras or {}
                self._called.setdefault(said.get(KNOWN_AS, key), []).append(record)
                if PARENT in said:
                    is_bare = outcome == Outcome.NEW and not title
                    self.parts[record] = _Staged(entry, key, said[PARENT], is_bare)
        self.above = self._parents({record: each.parent for record, each in self.parts.items()})
        # A loop may run through records that earlier batches brought.
        seen, reached = set(self.replaced), set(self.above.values())
        while reached := reached - seen:
            seen |= reached
            names: dict[int, str] = {}
            for some in bulk.chunks(reached, CHUNK):
                parts = Part.objects.filter(id__in=some).exclude(parent="")
                names.update(parts.values_list("id", "parent"))
            self.above |= (found := self._parents(names))
            reached = set(found.values())

    def _parents(self, names: dict[int, str]) -> dict[int, int]:
        public = public_records_called(self._project, set(names.values()))
        found = {}
        for record, name in names.items():
            meant = self._called.get(name, [])
            if name in public and public[name] not in self.replaced:
                meant = [*meant[:1], public[name]]
            if len(meant) == 1:
                found[record] = meant[0]
        return found

    def loops(self) -> Iterator[tuple[int, str]]:
        """Each of the batch's records that is in a loop, with the loop's keys from its own on."""
        for loop in loops_in(self.above):
            keys = {each: self.parts[each].key for each in loop if each in self.parts}
            for some in bulk.chunks(set(loop) - keys.keys(), CHUNK):
                keys.update(Record.objects.filter(id__in=some).values_list("id", "key"))
            for at, record in enumerate(loop):
                if record in self.parts:
                    steps = range(at, at + min(len(loop), _KEYS_NAMED) + 1)
                    named = [keys[loop[step % len(loop)]] for step in steps]
                    yield record, " → ".join(named + ["…"] * (len(loop) > _KEYS_NAMED))

    def without_a_title(self) -> list[int]:
        """The new untitled parts that have no parent to borrow from, and those below them."""
        bare = [record for record, each in self.parts.items() if each.needs_a_title]
        below: dict[int | None, list[int]] = {}
        for record in bare:
            below.setdefault(self.above.get(record), []).append(record)
        found = below.get(None, [])
        for record in found:
            found.extend(below.get(record, ()))
        return found


def hold_back_parts(staging: Staging) -> None:
    """Holds back the rows of a loop, and those that have neither a title nor a parent's."""
    parent, title = (staging.mapper.field_behind(name) for name in (PARENT, "title"))
    # A held row's record keeps its earlier parent, which may close another loop.
    while staging.mapper.mapping.has_parents:
        outlook = Outlook(staging.batch)
        held = {record: [Problem("parent-loop", parent, keys)] for record, keys in outlook.loops()}
        for record in outlook.without_a_title():
            held[record] = [
                Problem("missing-required", title, "title"),
                Problem("missing-parent", parent, outlook.parts[record].parent),
            ]
        if not held:
            return
        for some in bulk.chunks(held, CHUNK):
            _hold(staging, {outlook.parts[record]: held[record] for record in some})


def _hold(staging: Staging, held: dict[_Staged, list[Problem]]) -> None:
    """Makes written entries what they would be had their rows had an error of their own."""
    states = key_states_of(staging.batch.project, [each.key for each in held])
    with transaction.atomic():
        set_aside([each.entry for each in held], Outcome.HELD)
        for part in held:
            before, entry = states[part.key], Entry.objects.filter(id=part.entry)
            entry.update(
                stands=True,
                published_row=before.published_row if before.version else None,
                version=before.version,
                rule_ids=before.rule_ids,
            )
        staging.writer.note((part.entry, "", each) for part in held for each in held[part])


def note_missing_parents(staging: Staging) -> None:
    if staging.mapper.mapping.has_parents:
        outlook, field = Outlook(staging.batch), staging.mapper.field_behind(PARENT)
        staging.writer.note(
            (each.entry, "", Problem("missing-parent", field, each.parent))
            for record, each in outlook.parts.items()
            if record not in outlook.above
        )


def key_in_a_loop(batch: Batch) -> str:
    """A key of a staged batch that would be in a loop, by what has been published since."""
    if not batch.revision.mapping.has_parents:
        return ""
    outlook = Outlook(batch)
    return next((outlook.parts[record].key for record, _keys in outlook.loops()), "")
