"""Finds the fields that lie within a file's cells."""

from collections.abc import Sequence

from importers.readers import limits
from importers.readers.fields.structures import may_hold_fields
from importers.readers.fields.tree import inner_cells

# After this many, only the fields that have held a structure are looked into.
_ROWS_SEARCHED = 500


class InnerFields:
    def __init__(self) -> None:
        self.names: dict[str, None] = {}
        self._holders: set[str] = set()
        self._rows = 0

    def look_at(self, cells: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
        """Gives the inner cells of one row, and notes their names."""
        self._rows += 1
        if self._rows <= _ROWS_SEARCHED:
            holding = [cell for cell in cells if may_hold_fields(cell[1])]
        elif self._holders:
            holding = [cell for cell in cells if cell[0] in self._holders]
        else:
            return []
        found = []
        for name, value in holding:
            for inner in inner_cells(name, value):
                self._holders.add(name)
                if inner[0] in self.names or len(self.names) < limits.MAX_FIELDS:
                    self.names[inner[0]] = None
                    found.append(inner)
        return found
