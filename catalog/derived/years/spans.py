"""Spans of years, and the mentions of them that are found in a date's text. 1 BCE is -1."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from django.utils.translation import gettext as _

ROC_OFFSET = 1911
LAST_YEAR = 2099
# Replaces each character of a mention once it is found, so that later finders skip it.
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


# The kinds that are a name with no number.
NAMED_KINDS = (Kind.PERIOD, Kind.REIGN)


class Mention(NamedTuple):
    """A stretch of text that names a date. `years` is None if no sure years can be read from it."""

    start: int
    end: int
    years: Span | None
    kind: Kind
    # The year that it would be under each reign of the same name.
    namesakes: tuple[int, ...] = ()
    # The separate years, if the mention lists several: 民國40年、60年.
    listed: tuple[Span | None, ...] = ()


def span_of(*years: int) -> Span | None:
    """The span from the earliest of the years to the latest, or None if any is 0 or too late."""
    return (min(years), max(years)) if years and all(years) and max(years) <= LAST_YEAR else None


def shared(one: Span, other: Span) -> Span | None:
    """The years that two spans have in common, or None."""
    first, last = max(one[0], other[0]), min(one[1], other[1])
    return (first, last) if first <= last else None


def hull(spans: Iterable[Span]) -> Span:
    """The smallest span that covers all the spans."""
    firsts, lasts = zip(*spans, strict=True)
    return min(firsts), max(lasts)


def united(spans: Iterable[Span]) -> tuple[Span, ...]:
    """Sorts the spans, and merges those that touch or overlap."""
    found: list[Span] = []
    for span in sorted(spans):
        # There is no year 0.
        if found and span[0] <= (found[-1][1] + 1 or 1):
            span = hull((found.pop(), span))
        found.append(span)
    return tuple(found)


def span_text(first: int | None, last: int | None) -> str:
    """Writes a span for display, such as 1736–1795. Either end may be open."""
    if first is None or last is None:
        if first is not None:
            return _("%(year)s or later") % {"year": _year_text(first)}
        return "" if last is None else _("%(year)s or earlier") % {"year": _year_text(last)}
    return _year_text(first) if first == last else f"{_year_text(first)}–{_year_text(last)}"


def _year_text(year: int) -> str:
    # There is no year 0, but a histogram's round numbers include it.
    return _("%(year)d BCE") % {"year": -year} if year < 0 else str(year or 1)
