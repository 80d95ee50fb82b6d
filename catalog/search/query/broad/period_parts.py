"""The early, middle and late parts of a period: 清初, 明中葉, late Ming."""

import re
from typing import NamedTuple

from catalog.derived.periods.names import NamedPeriod

# What a visitor may type, the share of the period's years that it may reach, and what records say.
_PARTS = (
    (re.compile("初|早|前期|early", re.IGNORECASE), (0.0, 0.4), ("初", "早期", "前期")),
    (re.compile("中期|中葉|^[中盛](?![華华])|mid", re.IGNORECASE), (0.2, 0.8), ("中期", "中葉")),
    (re.compile("末|晚|[後后]期|late(?!r)", re.IGNORECASE), (0.6, 1.0), ("末", "晚", "後期")),
)


class Part(NamedTuple):
    years: tuple[int, int]
    # Any of these in a date of the period says so.
    names: tuple[str, ...]


def part_called(typed: str, period: NamedPeriod) -> Part | None:
    first, last = period.years
    for pattern, (start, end), names in _PARTS:
        if pattern.search(typed):
            years = first + round((last - first) * start), first + round((last - first) * end)
            return Part(years, names)
    return None
