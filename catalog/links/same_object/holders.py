"""Stores the hashes of public records' marks, and finds the records that hold a hash."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from django.db import connection
from django.db.models import Exists, Model, OuterRef

from catalog.links.same_object.marks import HASH_BITS
from catalog.models import Project, Record
from catalog.models.same_object import MarkByRecord, RecordByMark
from catalog.support import bulk

# A mark that more records share proves nothing, and no object has more records.
MAX_RECORDS = 5

_NUMBER_BITS = 63 - HASH_BITS
_HASH_MASK, _NUMBER_MASK = 2**HASH_BITS - 1, 2**_NUMBER_BITS - 1
_AT_ONCE = 20_000
_OWNERS = "SELECT id, project_id FROM catalog_record WHERE id {among}"
_RANGE = "FROM {table} WHERE id BETWEEN (w.value << {bits}) AND (w.value << {bits}) + {last}"
_FIRST = f"SELECT id {_RANGE} ORDER BY id LIMIT {{limit}}"
_STARTING_WITH = {
    "postgresql": f"SELECT m.id FROM unnest(%s::bigint[]) w(value), LATERAL ({_FIRST}) m",
    # Most have no row, which EXISTS tells in a third of the time.
    "sqlite": "SELECT m.id FROM json_each(%s) w CROSS JOIN {table} m "
    f"WHERE EXISTS (SELECT 1 {_RANGE}) AND m.id IN ({_FIRST})",
}


def holders_of(hashes: Iterable[int]) -> dict[int, list[int]]:
    """The numbers of the records with each hash. One more than MAX_RECORDS stands for many."""
    found = defaultdict(list)
    for packed in _starting_with(RecordByMark, hashes, _NUMBER_BITS, MAX_RECORDS + 1):
        found[packed >> _NUMBER_BITS].append(packed & _NUMBER_MASK)
    return found


def has_others(project: int) -> bool:
    """Whether any other project has ever published a record."""
    published = Record.objects.ever_published().filter(project=OuterRef("pk"))
    return Project.objects.exclude(pk=project).filter(Exists(published)).exists()


def held_elsewhere(hashes: Iterable[int], project: int) -> dict[int, list[int]]:
    """The holders of the hashes that only a few records have, not all of them this project's."""
    few = {hashed: each for hashed, each in holders_of(hashes).items() if len(each) <= MAX_RECORDS}
    owners = dict(bulk.select_among(_OWNERS, set[int]().union(*few.values())))
    return {hashed: each for hashed, each in few.items() if {*map(owners.get, each)} != {project}}


def store(held: Sequence[tuple[int, int]]) -> None:
    """Notes each (record, hash)."""
    for model, ids in _packed(held):
        if connection.vendor == "postgresql":
            bulk.insert(model, ["id"], zip(ids))
        else:
            statement = f"INSERT INTO {model._meta.db_table} SELECT value FROM json_each(%s)"
            with connection.cursor() as cursor:
                cursor.execute(statement, [bulk.as_json(ids)])


def held_by(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """Each (record, hash) that is stored for these records."""
    stored = _starting_with(MarkByRecord, numbers, HASH_BITS, _HASH_MASK)
    return [(packed >> HASH_BITS, packed & _HASH_MASK) for packed in stored]


def remove(held: Sequence[tuple[int, int]]) -> None:
    for model, ids in _packed(held):
        bulk.delete_among(model, "id", ids)


def _packed(held: Sequence[tuple[int, int]]) -> Iterator[tuple[type[Model], list[int]]]:
    """Each table's ids. In order, they touch each of its pages only once."""
    yield RecordByMark, sorted([hashed << _NUMBER_BITS | number for number, hashed in held])
    yield MarkByRecord, sorted([number << HASH_BITS | hashed for number, hashed in held])


def _starting_with(model: type[Model], starts: Iterable[int], bits: int, limit: int) -> list[int]:
    """For each start, up to `limit` ids that are made of it and `bits` more bits."""
    statement = _STARTING_WITH[connection.vendor].format(
        table=model._meta.db_table, bits=bits, last=2**bits - 1, limit=limit
    )
    found = []
    with connection.cursor() as cursor:
        for some in bulk.chunks(sorted(starts), _AT_ONCE):
            cursor.execute(
                statement, [bulk.as_json(some) if connection.vendor == "sqlite" else some]
            )
            found += [packed for (packed,) in cursor.fetchall()]
    return found
