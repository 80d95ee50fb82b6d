"""Keeps the namings of records true to their lines."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from catalog.derived.people.mentions import Mention, mentions_of
from catalog.links.changed import Changed
from catalog.links.people.describing import describe
from catalog.links.people.directory import Directory, Reading
from catalog.models.people import Naming, PossibleName
from catalog.records.items import CHUNK, contents_of
from catalog.support import bulk

Clue = tuple[Mention, ...]
clue_of = mentions_of

# A name that becomes certain confirms others, which may in turn give up a name of their own.
_MOST_ROUNDS = 4


class _Row(NamedTuple):
    """The columns of a `Naming`."""

    record_id: int
    person_id: int
    member_id: int
    role: str
    counts_as: str
    name: str
    key: str
    is_certain: bool
    born: int | None
    died: int | None


_STORED = f"""
    SELECT {", ".join(_Row._fields)} FROM catalog_naming WHERE record_id {{among}} ORDER BY id
"""


class Update:
    def __init__(self) -> None:
        self._directory = Directory()
        self._touched: set[int] = set()
        self._outdated: set[int] = set()
        # How many namings went from one member of a tree to another, and as (n, n), stayed.
        self.moves: Counter[tuple[int, int]] = Counter()

    def take(self, records: Sequence[Changed], clues: Sequence[Clue | None]) -> None:
        self._write({each.number: clue or () for each, clue in zip(records, clues, strict=True)})

    def read_again(self, numbers: Iterable[int]) -> None:
        """Links records that have not changed, though the people whom they may name have."""
        self._directory = Directory()
        for some in bulk.chunks(sorted(numbers), CHUNK):
            statement = "SELECT id, version_id FROM catalog_record WHERE id {among}"
            versions = {n: version for n, version in bulk.select_among(statement, some) if version}
            contents = contents_of(versions.values())
            clues = {number: clue_of(contents[version]) for number, version in versions.items()}
            self._outdated |= self._write(clues)

    def finish(self) -> Iterable[int]:
        for _round in range(_MOST_ROUNDS):
            touched, self._touched = self._touched, set()
            if not (keys := describe(touched)):
                break
            self.read_again(records_with(keys, only_doubtful=True))
        describe(self._touched)
        return self._outdated

    def _write(self, clues: Mapping[int, Clue]) -> set[int]:
        """Replaces the records' namings, and gives the records whose namings differ."""
        readings = self._directory.read(mention for clue in clues.values() for mention in clue)
        before: dict[int, list[_Row]] = defaultdict(list)
        for row in map(_Row._make, bulk.select_among(_STORED, clues)):
            before[row.record_id].append(row)
        after = {n: self._rows(n, clue, readings) for n, clue in clues.items() if clue}
        differing = [n for n in {*before, *after} if before.get(n, []) != after.get(n, [])]
        for number, rows in before.items():
            now = {row.key: row.member_id for row in after.get(number, ())}
            self.moves.update((row.member_id, now[row.key]) for row in rows if row.key in now)
        old = [row for number in differing for row in before.get(number, ())]
        new = [row for number in sorted(differing) for row in after.get(number, ())]
        self._touched.update(row.person_id for row in (*old, *new))
        if old:
            bulk.delete_among(Naming, "record_id", differing)
        bulk.insert(Naming, _Row._fields, new)
        bulk.delete_among(PossibleName, "record_id", clues)
        possible = {
            (number, key)
            for number, clue in clues.items()
            for mention in clue
            for key in readings[mention].other_keys
        }
        bulk.insert(PossibleName, ("record_id", "key"), sorted(possible))
        return set(differing)

    def _rows(self, record: int, clue: Clue, readings: Mapping[Mention, Reading]) -> list[_Row]:
        rows: dict[tuple[int, str, str], _Row] = {}
        for mention in clue:
            reading = readings[mention]
            if reading.name and (member := self._directory.person_of(reading, record)):
                facts = reading.name, reading.key, reading.name == mention.name, *mention.life
                row = _Row(record, member.root, member.id, mention.role, "", *facts)
                rows.setdefault((member.root, mention.role, reading.key), row)
        makers = {row.person_id for row in rows.values() if row.role == "maker"}
        first = {row.person_id: row for row in reversed(rows.values())}
        return [
            row._replace(counts_as="made" if row.person_id in makers else "about")
            if first[row.person_id] is row
            else row
            for row in rows.values()
        ]


def records_with(
    keys: Collection[str], *, but_for: int = 0, only_doubtful: bool = False
) -> set[int]:
    """The public records that may have one of these names, or have it and are not `but_for`'s."""
    named = f"SELECT record_id FROM catalog_naming WHERE key {{among}} AND person_id <> {but_for:d}"
    statements = (
        named + " AND NOT is_certain" * only_doubtful,
        "SELECT record_id FROM catalog_possiblename WHERE key {among}",
    )
    return {number for each in statements for (number,) in bulk.select_among(each, keys)}
