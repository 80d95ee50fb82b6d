"""Reads the tree for the index and for JSON."""

from collections.abc import Sequence
from typing import Any

from catalog.content import WITHIN
from catalog.links.parts import tree
from catalog.links.parts.ranks import BETWEEN_LEVELS
from catalog.records.borrowed_titles import BORROWED_TITLE
from catalog.records.items import Item

# The index's fields: the records above a record, the paths of names above it, and its order.
WHOLES_FIELD, LEVELS_FIELD, ORDER_FIELD = "part_of_key", "within_key", "tree_order"

SCHEMA: dict[str, Any] = {
    "parent": {
        "type": ["integer", "null"],
        "description": "The number of the public record that it is a part of.",
    },
    "within": {
        "type": "array",
        "items": {"type": "string"},
        "description": "The names of the levels above it, from the outermost in, records or not.",
    },
    "parts": {"type": "integer", "description": "How many public records lie directly below it."},
}


def index_fields(numbers: Sequence[int]) -> dict[int, dict[str, Any]]:
    nodes = tree.nodes_of(numbers)
    found: dict[int, dict[str, Any]] = {}
    shared: dict[int, tuple[dict[str, Any], str]] = {}
    for number, way in tree.ways_down(nodes.values()).items():
        node = nodes[number]
        if node.above not in shared:
            names = [each.name for each in way]
            fields = {
                WHOLES_FIELD: [str(each.id) for each in way if not each.is_level],
                LEVELS_FIELD: [tree.path_key(names[: at + 1]) for at in range(len(names))],
            }
            ranks = "".join(each.rank.decode() + BETWEEN_LEVELS for each in way)
            shared[node.above] = {name: keys for name, keys in fields.items() if keys}, ranks
        fields, ranks = shared[node.above]
        found[number] = fields | {ORDER_FIELD: ranks + node.rank.decode()}
        if node.is_untitled:
            found[number][BORROWED_TITLE] = node.name
    return found


def json_keys(items: Sequence[Item], base: str) -> list[dict[str, Any]]:
    """A staged record that is not in the tree yet has only the levels that it names itself."""
    nodes = tree.nodes_of([item.number for item in items])
    ways = tree.ways_down(nodes.values())
    return [
        {
            "parent": node.above if node.above > 0 else None,
            "within": [each.name for each in ways[node.id]],
            "parts": node.parts,
        }
        if (node := nodes.get(item.number))
        else {"parent": None, "within": list(item.properties[WITHIN]), "parts": 0}
        for item in items
    ]
