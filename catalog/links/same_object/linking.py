"""Keeps the marks and the objects true to the records."""

from collections.abc import Sequence

from catalog.content import Content
from catalog.links.changed import Changed
from catalog.links.same_object import holders
from catalog.links.same_object.joining import Joiner
from catalog.links.same_object.marks import hash_of, marks_of
from catalog.links.same_object.reading import title_group
from catalog.models.same_object import SameObject
from catalog.records.items import CHUNK
from catalog.support import bulk
from catalog.text.folding import key_of

# The hashes of a record's marks.
Clue = set[int]

# The more that are stored together, the fewer times each page of their table is written.
MARKS_AT_ONCE = 80_000
_STORED = "SELECT record_id, first, title_group FROM catalog_sameobject WHERE record_id {among}"


def clue_of(content: Content) -> Clue:
    return set(map(hash_of, marks_of(content.link, content.lines)))


class Update:
    def __init__(self) -> None:
        # One project's marks that wait to be stored, as (record, hash), and the hashes it has lost.
        self._project = 0
        self._gained: list[tuple[int, int]] = []
        self._lost: set[int] = set()
        # The records to join afresh.
        self._affected: set[int] = set()

    def take(self, records: Sequence[Changed], clues: Sequence[Clue | None]) -> None:
        lost: dict[int, list[int]] = {}
        if held := holders.held_by(each.number for each in records):
            holders.remove(held)
            for number, hashed in held:
                lost.setdefault(number, []).append(hashed)
            bulk.delete_among(SameObject, "record_id", lost)
        for (number, project, _key), hashes in zip(records, clues, strict=True):
            if project != self._project:
                self._store()
                self._project = project
            for hashed in hashes or ():
                self._gained.append((number, hashed))
            if number in lost:
                self._lost.update(lost[number])
        if len(self._gained) + len(self._lost) >= MARKS_AT_ONCE:
            self._store()

    def finish(self) -> set[int]:
        self._store()
        chunks = bulk.chunks(sorted(self._affected), CHUNK)
        return {number for some in chunks for number in _join(some)}

    def _store(self) -> None:
        """Stores the waiting marks, and notes whom they and the lost ones may join or part."""
        if (self._gained or self._lost) and holders.has_others(self._project):
            hashes = self._lost.union(hashed for _number, hashed in self._gained)
            self._affected.update(*holders.held_elsewhere(hashes, self._project).values())
        if self._gained:
            holders.store(self._gained)
        self._gained, self._lost = [], set()


def _join(numbers: Sequence[int]) -> list[int]:
    """Stores the objects around these records, and gives the records whose rows have changed."""
    wanted: dict[int, tuple[int, int, int] | None] = dict.fromkeys(numbers)
    firsts = set()
    for first, *others in Joiner().objects_around(numbers):
        # In the first's row, two objects of one title there would hide each other's other titles.
        if is_alike := all(key_of(each.title) == key_of(first.title) for each in others):
            firsts.add(first.number)
        group = title_group(first.project, first.number, first.title if is_alike else "")
        for each in (first, *others):
            wanted[each.number] = (each.number, first.number, group) if others else None
    stored = {row[0]: row for row in bulk.select_among(_STORED, wanted)}
    changed = [number for number, row in wanted.items() if row != stored.get(number)]
    bulk.delete_among(SameObject, "record_id", changed)
    columns = ("record_id", "first", "title_group")
    bulk.insert(SameObject, columns, filter(None, map(wanted.get, changed)))
    # A record that has only become the first of an object of one title stays in its row.
    return [each for each in changed if each in stored or each not in firsts]
