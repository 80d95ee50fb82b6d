"""What each step of reading a date hands to the next."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

ROC_OFFSET = 1911
LAST_YEAR = 2099
# Stands in the text for each character of a mention that has been found.
TAKEN = "\0"

Span = tuple[int, int]


class Kind(Enum):
    FIGURES = auto()  # 1771, 500-475 BCE, 1930s
    ERA_YEAR = auto()  # 乾隆三十六年, 民國89年
    CENTURY = auto()
    REIGN = auto()  # 乾隆
    PERIOD = auto()  # 清
    # Counts only where the text has nothing better: life dates, and converted years.
    FALLBACK = auto()


class Mention(NamedTuple):
    """A stretch of the text. It has no years if it looks like a date but gives none for sure."""

    start: int
    end: int
    years: Span | None
    kind: Kind
    # The same year of other reigns with the same name.
    namesakes: tuple[int, ...] = ()
    # Its years one by one, if it lists them: 民國40年、60年.
    listed: tuple[Span | None, ...] = ()


def span_of(*years: int) -> Span | None:
    """None if any of them is no year."""
    return (min(years), max(years)) if years and all(years) and max(years) <= LAST_YEAR else None


def shared(one: Span, other: Span) -> Span | None:
    first, last = max(one[0], other[0]), min(one[1], other[1])
    return (first, last) if first <= last else None


def hull(spans: Iterable[Span]) -> Span:
    """From the first year of any of them to the last."""
    firsts, lasts = zip(*spans, strict=True)
    return min(firsts), max(lasts)


def united(spans: Iterable[Span]) -> tuple[Span, ...]:
    """In order, with those that touch or overlap made one."""
    found: list[Span] = []
    for span in sorted(spans):
        # There is no year 0.
        if found and span[0] <= (found[-1][1] + 1 or 1):
            span = hull((found.pop(), span))
        found.append(span)
    return tuple(found)
