"""The people whom a record names, with their roles."""

from typing import Literal, NamedTuple

from catalog.content import Content
from catalog.derived.creator_names import plain_names
from catalog.derived.keywords import keywords
from catalog.derived.years.spans import Span
from catalog.text.folding import key_of

Role = Literal["maker", "contributor", "subject"]


class Mention(NamedTuple):
    """A place in a record that names somebody, or may."""

    # As the record has it, without role or dates. Empty if it is a name only where `readings` says.
    name: str
    role: Role
    # The element of the line that it stands in.
    element: str
    # Other ways to read it, the likeliest first. One counts only if the site knows such a person.
    readings: tuple[str, ...] = ()
    # Years in which the person was alive at some time, by the words beside the name or the dates.
    alive: Span | None = None
    # A year by which the person had been born, such as the last of the record's years.
    born_by: int | None = None
    # The years of birth and death that stand beside the name.
    life: tuple[int | None, int | None] = (None, None)


def mentions_of(content: Content) -> tuple[Mention, ...]:
    values = content.values_of("creator")
    names = (n for v in values for each in keywords("creator", v) for n in plain_names(each))
    return tuple(Mention(name, "maker", "creator") for name in names)


def name_key(name: str) -> str:
    """What the spellings of one name have in common."""
    return key_of(name)
