"""Reads which records are one object, for the index, the pages and JSON."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from hashlib import blake2b
from typing import Any

from catalog.records.items import Item
from catalog.support import bulk
from catalog.text.folding import key_of

SCHEMA: dict[str, Any] = {
    "same_as": {
        "type": "array",
        "items": {"type": "integer"},
        "description": "The numbers of other projects' records of the same object.",
    }
}

_GROUPS = "SELECT record_id, title_group FROM catalog_sameobject WHERE record_id {among}"
_OTHERS = """
    SELECT own.record_id, other.record_id FROM catalog_sameobject own
    JOIN catalog_sameobject other ON other.first = own.first AND other.record_id <> own.record_id
    WHERE own.record_id {among} ORDER BY 2
"""
_JOINED_GROUPS = "SELECT DISTINCT title_group FROM catalog_sameobject WHERE title_group {among}"


def title_group(project: int, number: int, title: str) -> int:
    """The hash that records of one title and project share, so that they take one row of results.

    It is under 2**52, to survive an engine that counts in floating point.
    """
    name = f"{project} {key_of(title) or number}"
    return int.from_bytes(blake2b(name.encode(), digest_size=7).digest()) >> 4


def same_as(numbers: Collection[int]) -> dict[int, list[int]]:
    """The other records of each record's object. A record that has none is left out."""
    found = defaultdict(list)
    for number, other in bulk.select_among(_OTHERS, numbers):
        found[number].append(other)
    return dict(found)


def shared_groups(numbers: Collection[int]) -> dict[int, int]:
    """The row of results that each record shares with the rest of its object, if it has one."""
    return dict(bulk.select_among(_GROUPS, numbers))


def groups_with_objects(groups: Collection[int]) -> set[int]:
    """Those of these rows of results in which records of several projects meet."""
    return {group for (group,) in bulk.select_among(_JOINED_GROUPS, groups)}


def index_fields(numbers: Sequence[int]) -> dict[int, dict[str, Any]]:
    return {number: {"title_group": group} for number, group in shared_groups(numbers).items()}


def json_keys(items: Sequence[Item], base: str) -> list[dict[str, Any]]:
    others = same_as([item.number for item in items])
    return [{"same_as": others.get(item.number, [])} for item in items]
