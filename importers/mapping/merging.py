"""Joins two edits of one mapping, where they change different rules and settings."""

import tomllib
from typing import Any

from importers.mapping.editing import Table, origins_of, rewritten
from importers.mapping.loading import BadMapping, parse_mapping
from importers.rows.values import field_key


class _Clash(Exception):
    pass


def merged(base: str, mine: str, theirs: str) -> str | None:
    """The text with both edits of `base`, in the layout of `mine`.

    None if both change the same thing, or if one shows a field that the other stops showing.
    """
    if base in (mine, theirs):
        return theirs if mine == base else mine
    try:
        text = rewritten(mine, _joined(*map(tomllib.loads, (base, mine, theirs))))
        was, one, other, both = map(_published, (base, mine, theirs, text))
    except (_Clash, BadMapping):
        return None
    return None if both & (was - (one & other)) else text


def _published(text: str) -> set[str]:
    mapping = parse_mapping(text)
    rules = (*mapping.record.rules, *mapping.rules)
    return {field_key(name) for rule in rules for name in rule.published_fields}


def _joined(base: Table, mine: Table, theirs: Table) -> Table:
    joined: Table = {}
    for key in {**mine, **theirs}:
        sides = [each.get(key) for each in (base, mine, theirs)]
        if key in ("rule", "unmapped"):
            joined[key] = _joined_lists(*(each or [] for each in sides))
        elif key in ("project", "file", "record") and isinstance(sides[1] or sides[2], dict):
            joined[key] = _joined(*(each or {} for each in sides))
        elif (value := _changed_one(*sides)) is not None:
            joined[key] = value
    return joined


def _changed_one(base: Any, mine: Any, theirs: Any) -> Any:
    if mine != theirs and base not in (mine, theirs):
        raise _Clash
    return theirs if mine == base else mine


def _joined_lists(base: list[Table], mine: list[Table], theirs: list[Table]) -> list[Table]:
    was, one, other = dict(enumerate(base)), _by_origin(base, mine), _by_origin(base, theirs)
    shared = [name for name in was if name in one and name in other]
    orders = [[name for name in each if name in shared] for each in (one, other)]
    leading, following = (
        (one, other) if _changed_one(shared, *orders) == orders[0] else (other, one)
    )
    names, after = list(leading), 0
    for name in following:
        if name not in names:
            names.insert(after, name)
        after = names.index(name) + 1
    tables = (_changed_one(*(each.get(name) for each in (was, one, other))) for name in names)
    return [table for table in tables if table is not None]


def _by_origin(base: list[Table], tables: list[Table]) -> dict[Any, Table]:
    """The tables, each keyed by its place in `base` or, if new, by its element and source."""
    places, named = origins_of(base, tables), dict[Any, Table]()
    for at, table in enumerate(tables):
        name: Any = places.get(at, tuple(map(table.get, ("element", "label", "field", "template"))))
        while name in named:
            name = (name, "again")
        named[name] = table
    return named
