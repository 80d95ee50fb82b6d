"""The other projects' records of a record's object."""

from catalog.records.items import Item


def also_listed(item: Item) -> list[Item]:
    return []
