"""The other projects' records of a record's object."""

from catalog.links.same_object.reading import same_as
from catalog.records.items import Item, items_numbered


def also_listed(item: Item) -> list[Item]:
    others = same_as([item.number]).get(item.number)
    return items_numbered(others) if others else []
