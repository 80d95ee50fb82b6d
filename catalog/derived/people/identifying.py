"""Tells which of the people whom a site knows is meant by a mention."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from catalog.derived.people.mentions import Mention, name_key
from catalog.derived.years.spans import Span


class Bearer(NamedTuple):
    """One person who has a certain name."""

    person: int
    heading: str
    # Whether this name is a heading of theirs, and not one of their other names.
    is_heading: bool
    born: int | None
    died: int | None
    # The years of the dynasties that the authority gives them.
    era: Span | None
    # How many authorities have them. 0 is a person whom only the site's records name.
    authorities: int


def keys_wanted(mention: Mention) -> list[str]:
    """The keys of the names whose bearers `identify` needs."""
    return [name_key(name) for name in (mention.name, *mention.readings) if name]


def identify(mention: Mention, bearers: Mapping[str, Sequence[Bearer]]) -> tuple[str, int | None]:
    """The name as the record has it, and its person in an authority.

    The name is empty if the mention names nobody. The person is None if no authority has the name,
    or if its bearers cannot be told apart.
    """
    known = [each for each in bearers.get(name_key(mention.name), ()) if each.authorities]
    return mention.name, known[0].person if len(known) == 1 else None
