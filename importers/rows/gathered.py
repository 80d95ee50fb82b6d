"""Fields that a standard's reader gathers from others, as MODS's `name/@creator` from `namePart`.

They are kept in the row, and gathered again when a part is corrected or made private.
"""

from collections.abc import Collection, Iterable
from typing import ClassVar

from importers.rows.evaluator import Address, Evaluator
from importers.rows.nodes import Node
from importers.rows.paths import Step
from importers.rows.values import clean_value

# What identifies a record, and a digest of what it says. Only a standard's reader adds these.
KEY, DIGEST = "@key", "@digest"

_gatherers: list["Gatherer"] = []


class Gatherer:
    """Declaring a subclass registers it."""

    # The last steps of the fields that it gathers.
    names: ClassVar[frozenset[str]]

    def __init_subclass__(cls) -> None:
        if "names" in vars(cls):
            _gatherers.append(cls())

    def recognises(self, keys: Collection[str]) -> bool:
        """Whether a row with these first steps is of its standard, whatever file it is in now."""
        raise NotImplementedError

    def read_again(self, row: Evaluator) -> Iterable[Node]:
        """The row's fields as its reader would give them, had the file said `row.text`."""
        raise NotImplementedError

    def values_in(self, row: Evaluator) -> dict[Address, str]:
        """The gathered values that the row's other fields give."""
        fresh = Evaluator(Node(children=list(self.read_again(row))))
        return {
            address: text
            for address, node in fresh.addresses()
            if address[-1][0] in self.names and (text := clean_value(node.text or ""))
        }


def gatherer_of(row: Evaluator) -> Gatherer | None:
    if not row.select((Step(DIGEST),)):
        return None
    return next((each for each in _gatherers if each.recognises(row.named(row.row))), None)
