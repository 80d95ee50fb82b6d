"""How many results fall in a stretch of years."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from django.utils import timezone

from catalog.search.state import SearchState

MAX_BARS = 24
_WIDTHS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500)


class YearBar(NamedTuple):
    """The records whose years overlap these. One that spans several bars counts in each."""

    first: int
    last: int
    records: int
    # Of the tallest bar, from 0 to 100.
    percent: int
    state: SearchState


class YearCounts:
    def __init__(
        self, by_first: Mapping[str, int], by_last: Mapping[str, int], by_gap: Mapping[str, int]
    ) -> None:
        self._gaps = [(*map(int, gap.split()), count) for gap, count in by_gap.items()]
        self._firsts, self._begun = _running_totals(by_first)
        self._lasts, self._ended = _running_totals(by_last)

    def overlapping(self, first: int | None, last: int | None) -> int:
        """Those that began by the end, less those that ended too soon or have a gap there."""
        begun = self._begun[-1 if last is None else bisect_right(self._firsts, last)]
        begun -= self._ended[0 if first is None else bisect_left(self._lasts, first)]
        if first is None or last is None:
            return begun
        return begun - sum(n for start, end, n in self._gaps if start <= first and last <= end)

    def histogram(self, state: SearchState) -> list[YearBar]:
        """Bars of equal width, over the chosen years or those of the results."""
        if not self._firsts:
            return []
        least, most = self._firsts[0], self._lasts[-1]
        least = least if state.year_from is None else max(least, state.year_from)
        # A century or a decade may not be over yet.
        present = max(least, timezone.localdate().year)
        most = min(most, present if state.year_to is None else state.year_to)
        width = _width(least, most)
        starts = range(least // width * width, most + 1, width)
        spans = [(max(start, least), min(start + width - 1, most)) for start in starts]
        counts = [self.overlapping(*span) for span in spans]
        return [
            YearBar(*span, count, -(-100 * count // max(counts)), state.with_years(*span))
            for span, count in zip(spans, counts, strict=True)
        ]


def _running_totals(counts: Mapping[str, int]) -> tuple[list[int], list[int]]:
    by_year = sorted((int(year), count) for year, count in counts.items())
    return [year for year, _ in by_year], [0, *accumulate(count for _, count in by_year)]


def _width(least: int, most: int) -> int:
    widths = (width * scale for scale in (1, 10**3, 10**6, 10**9) for width in _WIDTHS)
    return next(width for width in widths if most // width - least // width < MAX_BARS)
