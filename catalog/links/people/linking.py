"""Keeps the tables true to the records."""

from collections.abc import Iterable, Sequence

from catalog.content import Content
from catalog.links.changed import Changed

Clue = str


def clue_of(content: Content) -> Clue:
    return ""


class Update:
    def take(self, records: Sequence[Changed], clues: Sequence[Clue | None]) -> None:
        pass

    def finish(self) -> Iterable[int]:
        return ()
