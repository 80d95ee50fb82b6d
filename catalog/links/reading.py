"""Reads every kind of link at once, in a fixed number of queries for a chunk of records."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from catalog.links.parts import reading as parts
from catalog.links.people import reading as people
from catalog.links.same_object import reading as same_object
from catalog.records.items import Item

# The JSON Schema of each key that `json_keys` gives.
SCHEMA = people.SCHEMA | parts.SCHEMA | same_object.SCHEMA


def index_fields(numbers: Sequence[int]) -> dict[int, dict[str, Any]]:
    """What links put into these records' documents, by number. A record may have none."""
    found: dict[int, dict[str, Any]] = defaultdict(dict)
    for read in (people.index_fields, parts.index_fields, same_object.index_fields):
        for number, fields in read(numbers).items():
            found[number] |= fields
    return found


def json_keys(items: Sequence[Item], base: str) -> list[dict[str, Any]]:
    kinds = (people.json_keys, parts.json_keys, same_object.json_keys)
    return [a | b | c for a, b, c in zip(*(read(items, base) for read in kinds), strict=True)]
