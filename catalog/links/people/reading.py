"""Reads the people of records, and finds the people whom a typed name or id stands for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from catalog.derived.people.mentions import name_key
from catalog.models.people import AuthorityName, Naming, Person, person_path
from catalog.records.items import Item
from catalog.support import bulk

# The fields of the index that hold a record's people, and those of them who made it.
PERSON_FIELD, MAKER_FIELD = "person", "maker"

_TEXT = {"type": "string"}
SCHEMA: dict[str, Any] = {
    "people": {
        "type": "array",
        "description": "Whom its lines name. `name` is as this record has it.",
        "items": {
            "type": "object",
            "properties": {
                "id": {"type": "integer"},
                "name": _TEXT,
                "role": {"enum": ["maker", "contributor", "subject"]},
                "url": _TEXT | {"format": "uri"},
            },
            "required": ["id", "name", "role", "url"],
        },
    }
}

_NAMED = "SELECT record_id, person_id, name, role FROM catalog_naming WHERE record_id {among}"
_COUNTED = """
    SELECT record_id, person_id, counts_as FROM catalog_naming
    WHERE record_id {among} AND counts_as <> ''
"""
# An id, alone or after the name that several people share.
_NUMBERED = re.compile(r"(?:.* #)?([0-9]{1,15})")
_MOST_NAMESAKES = 200


class Named(NamedTuple):
    person: int
    name: str
    role: str


def people_of(numbers: Sequence[int]) -> dict[int, list[Named]]:
    """The people of public records, by number, in the order of the lines."""
    found: dict[int, list[Named]] = defaultdict(list)
    for number, *columns in bulk.select_among(_NAMED + " ORDER BY id", numbers):
        found[number].append(Named(*columns))
    return found


def index_fields(numbers: Sequence[int]) -> dict[int, dict[str, Any]]:
    found: dict[int, dict[str, Any]] = {}
    for number, person, counts_as in bulk.select_among(_COUNTED, numbers):
        fields = found.setdefault(number, {})
        fields.setdefault(PERSON_FIELD, []).append(str(person))
        if counts_as == "made":
            fields.setdefault(MAKER_FIELD, []).append(str(person))
    return found


def json_keys(items: Sequence[Item], base: str) -> list[dict[str, Any]]:
    def as_json(named: list[Named]) -> list[dict[str, Any]]:
        # One person may stand in a role twice, under two names.
        names = {(person, role): name for person, name, role in reversed(named)}
        return [
            {"id": id_, "name": names[id_, role], "role": role, "url": base + person_path(id_)}
            for id_, role in dict.fromkeys((person, role) for person, _name, role in named)
        ]

    people = people_of([item.number for item in items])
    return [{"people": as_json(people[item.number])} for item in items]


def root_of(number: int) -> Person | None:
    """The person with this id, or the one into whom they were merged."""
    roots = Person.objects.filter(pk=number).values("root")
    return Person.objects.filter(pk__in=roots).first()


def numbered_name(person: Person) -> str:
    """A name that stands for this person alone, though others share it."""
    return f"{person.name} #{person.pk}"


def person_numbered(typed: str) -> list[Person] | None:
    """The public person whom an id or a `numbered_name` stands for, if any. None for other text."""
    if not (found := _NUMBERED.fullmatch(typed)):
        return None
    person = root_of(int(found[1]))
    return [person] if person and person.records else []


def people_called(name: str, *, only_makers: bool = False) -> list[Person]:
    """The public people who are shown under this name, or else those who have it otherwise."""
    if not (key := name_key(name)):
        return []
    public = Person.objects.public().filter(made__gte=int(only_makers)).order_by("-records", "id")
    in_records = Naming.objects.filter(key=key).values("person")
    in_authorities = AuthorityName.objects.filter(key=key).values("person__root")
    for found in (
        public.filter(key=key),
        public.filter(pk__in=in_records),
        public.filter(pk__in=in_authorities),
    ):
        if people := list(found[:_MOST_NAMESAKES]):
            return people
    return []
