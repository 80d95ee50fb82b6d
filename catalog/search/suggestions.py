"""What to offer while a query is being typed."""

from catalog.search.index import recovery
from catalog.text import key_of


def suggestions(typed: str, limit: int) -> list[str]:
    key = key_of(typed)
    return recovery.read(lambda index: index.suggestions(key, limit)) if key else []
