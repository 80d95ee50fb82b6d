"""What a row's (field, value) pairs alone cannot say: how its values lie within one another."""

import re
from collections.abc import Iterable
from functools import lru_cache

from msgspec import Struct

# XML text with elements inside it: each stretch, after the inner field that it belongs to, if any.
Stretches = list[tuple[str, str]]
# Which occurrence each step of a field's path is, from 0: the second 作者's 姓名 is at (1, 0).
Place = tuple[int, ...]
# What a reader gives for one value, even an empty one. Without a place, only the last step repeats.
RawField = tuple[str, str | Stretches] | tuple[str, str | Stretches, Place]

# A workbook's hidden row has this field, and a cell's link is the step below the cell.
HIDDEN, HREF = "@hidden", "@href"

_STEP_ENDS = re.compile(r"/|(?<=^[0-9]{3})(?=\$)")


class Nesting(Struct, omit_defaults=True):
    """Whole numbers are a cell's position in its row."""

    running_text: dict[int, Stretches] = {}
    # Of the cells that are not where counting their namesakes would put them.
    places: dict[int, Place] = {}
    # Empty values that keep a place among their namesakes.
    gaps: list[tuple[str, Place]] = []
    # A cell's fuller name under a group heading, such as 捐贈者/名稱.
    grouped: dict[int, tuple[str, Place]] = {}
    # A field whose value was over the limit, and has been cut.
    cut_field: str = ""
    # Of a table's row: that the workbook hides it, and what it is if it is no record.
    is_hidden: bool = False
    stray: str = ""

    def __bool__(self) -> bool:
        lies_within = self.running_text or self.places or self.gaps or self.grouped
        return bool(lies_within or self.cut_field or self.is_hidden or self.stray)


class NestedCells(list[tuple[str, str]]):
    """A row's cells, where it has some nesting. Most rows are plain lists."""

    def __init__(self, cells: Iterable[tuple[str, str]], nesting: Nesting) -> None:
        super().__init__(cells)
        self.nesting = nesting


def nested(cells: list[tuple[str, str]], nesting: Nesting | None) -> list[tuple[str, str]]:
    return NestedCells(cells, nesting) if nesting else cells


def nesting_of(cells: Iterable[tuple[str, str]]) -> Nesting:
    return cells.nesting if isinstance(cells, NestedCells) else Nesting()


@lru_cache(maxsize=8192)
def steps_of(name: str) -> tuple[str, ...]:
    """`作者/姓名` has two steps, and so has MARC's `245$a`."""
    return tuple(_STEP_ENDS.split(name))


def usual_place(name: str, namesakes_before: int) -> Place:
    return (0,) * (len(steps_of(name)) - 1) + (namesakes_before,)
