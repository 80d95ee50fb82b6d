"""Tells whom a mention stands for, by the authorities, the site's own names and staff's edits."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from catalog.derived.people.identifying import Bearer, identify, keys_wanted
from catalog.derived.people.mentions import Mention, name_key
from catalog.models.people import Person, PersonEdit, Reassignment
from catalog.support import bulk

# What `Person.origin` starts with for a name that no authority identifies.
BY_NAME = "name:"
_MOST_REMEMBERED = 20_000

_AUTHORITY_BEARERS = """
    SELECT n.key, n.person_id, n.is_heading,
        r.id, r.name, r.born, r.died, r.era_from, r.era_to, r.authorities, r.other_names <> ''
    FROM catalog_authorityname n JOIN catalog_person p ON p.id = n.person_id
    JOIN catalog_person r ON r.id = p.root_id WHERE n.key {among} ORDER BY n.is_heading DESC, n.id
"""
_BY_ORIGIN = "SELECT origin, id, root_id, is_named FROM catalog_person WHERE origin {among}"


class Member(NamedTuple):
    """A person, and the root of their tree."""

    id: int
    root: int


class Reading(NamedTuple):
    """What a mention was taken for."""

    # Empty if it names nobody.
    name: str
    key: str
    # None if no authority identifies the name.
    member: Member | None
    # The keys of the readings that were not taken.
    other_keys: tuple[str, ...]


class _Reassigned(NamedTuple):
    key: str
    taken_from: int
    given_to: Member | None


class Directory:
    """Remembers its answers, so make another whenever people have changed."""

    def __init__(self) -> None:
        self._readings: dict[Mention, Reading] = {}
        self._by_name: dict[str, Member] = {}
        # By record, and under None those that hold for every record. The latest comes first.
        self._reassigned: dict[int | None, list[_Reassigned]] = defaultdict(list)
        rows = Reassignment.objects.order_by("-id").values_list(
            "record", "key", "edit__person__root", "edit__other", "edit__other__root"
        )
        for record, key, taken_from, other, root in rows:
            given_to = Member(other, root) if other else None
            self._reassigned[record].append(_Reassigned(key, taken_from, given_to))
        self._moved_names = {each[:2]: each.given_to for each in self._reassigned[None][::-1]}
        detached = PersonEdit.objects.filter(kind=PersonEdit.Kind.DETACH, undone_at=None)
        self._detached = set(detached.values_list("person__root", "other__root"))

    def read(self, mentions: Iterable[Mention]) -> dict[Mention, Reading]:
        """Reads at least these mentions, and makes a person for each name that is new."""
        if len(self._readings) > _MOST_REMEMBERED:
            self._readings.clear()
            self._by_name.clear()
        wanted = {m: keys_wanted(m) for m in dict.fromkeys(mentions) if m not in self._readings}
        if not wanted:
            return self._readings
        bearers, members = self._bearers({key for keys in wanted.values() for key in keys})
        unknown: dict[str, None] = {}
        for mention, keys in wanted.items():
            name, root = self._identify(mention, {key: bearers.get(key, []) for key in keys})
            key = name_key(name)
            # A famous person's other name may have led to them by their heading's key.
            found = (members.get((each, root or 0)) for each in (key, *keys))
            member = Member(next(filter(None, found), root), root) if root else None
            if key and not member and key not in self._by_name:
                unknown[key] = None
            others = tuple(dict.fromkeys(each for each in keys if each != key))
            self._readings[mention] = Reading(name if key else "", key, member, others)
        added = add_people([BY_NAME + key for key in unknown])
        self._by_name |= {key: Member(n, n) for key, n in zip(unknown, added, strict=True)}
        return self._readings

    def person_of(self, reading: Reading, record: int) -> Member | None:
        """Whom a name stands for in this record. None if staff have taken the record off."""
        member = reading.member or self._by_name[reading.key]
        member = self._moved_names.get((reading.key, member.root)) or member
        for each in self._reassigned.get(record, ()):
            # By the key it outlives another authority, and by the person another spelling.
            if each.key == reading.key or (each.taken_from == member.root and not each.given_to):
                return each.given_to
        return member

    def _identify(
        self, mention: Mention, bearers: dict[str, list[Bearer]]
    ) -> tuple[str, int | None]:
        """In doubt between two people whom staff have split, takes the one that stayed."""
        name, root = identify(mention, bearers)
        if root or not self._detached:
            return name, root
        roots = {each.person for known in bearers.values() for each in known}
        gone = {other for stayed, other in self._detached if stayed in roots and stayed != other}
        rest = {key: [e for e in known if e.person not in gone] for key, known in bearers.items()}
        return again if gone and (again := identify(mention, rest))[1] else (name, root)

    def _bearers(
        self, keys: Collection[str]
    ) -> tuple[dict[str, list[Bearer]], dict[tuple[str, int], int]]:
        """Who bears each name, and by (key, root) the member whose entry has it."""
        bearers: dict[str, list[Bearer]] = defaultdict(list)
        members: dict[tuple[str, int], int] = {}
        listed = bulk.select_among(_AUTHORITY_BEARERS, keys)
        for key, member, is_heading, root, name, *years, first, last, sources, has_others in listed:
            if (key, root) not in members:
                members[key, root] = member
                era = None if first is None else (first, last)
                facts = years[0], years[1], era, sources, bool(has_others)
                bearers[key].append(Bearer(root, name, bool(is_heading), *facts))
        origins = [BY_NAME + key for key in keys]
        for origin, number, root, is_named in bulk.select_among(_BY_ORIGIN, origins):
            key = origin.removeprefix(BY_NAME)
            self._by_name[key] = Member(number, root)
            if is_named and (key, root) not in members:
                bearers[key].append(Bearer(root, key, True, None, None, None, 0))
        return dict(bearers), members


def add_people(origins: Collection[str | None]) -> list[int]:
    """Adds people who stand alone, and gives their ids. Call it inside a transaction."""
    ids = list(bulk.reserve_ids(Person, len(origins))) if origins else []
    if ids:
        bulk.insert(Person, ("id", "root_id", "origin"), zip(ids, ids, origins, strict=True))
    return ids
