"""A record's years as text, for the histogram to count and for a filter to pass over its gaps.

A column of text that every document fills is counted five times as fast as one of numbers.

A gap is the years between two separate dates. To match gaps by terms, years are cut into blocks
whose lengths are powers of two. Any span is a few whole blocks, and a year is in one per length.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from catalog.search.query.clauses import Clause, Combined, Terms

YEAR_COLUMNS = ("first_year_text", "last_year_text", "year_gaps")
YEAR_BLOCKS = "year_blocks"
_UNDATED = "none"
# Enough for a gap of 32,768 years to be a few blocks.
_LEVELS = range(16)


def year_texts(spans: Sequence[tuple[int, int]]) -> dict[str, str | list[str]]:
    first, last = (spans[0][0], spans[-1][1]) if spans else (_UNDATED, _UNDATED)
    texts: dict[str, str | list[str]] = {YEAR_COLUMNS[0]: str(first), YEAR_COLUMNS[1]: str(last)}
    if gaps := [(before[1] + 1, after[0] - 1) for before, after in pairwise(spans)]:
        texts[YEAR_COLUMNS[2]] = [f"{start} {end}" for start, end in gaps]
        blocks = {f"gap {block}" for gap in gaps for block in _blocks_of(*gap)}
        blocks |= {f"next {block}" for _, end in gaps for block in _blocks_with(end + 1)}
        texts[YEAR_BLOCKS] = sorted(blocks)
    return texts


def not_in_a_gap(first: int, last: int) -> Clause:
    """Leaves out a record if `first` is in a gap of its years, and no date follows by `last`."""
    last = min(last, first + 2 ** len(_LEVELS))
    in_a_gap = Terms(YEAR_BLOCKS, tuple(f"gap {block}" for block in _blocks_with(first)))
    follows = Terms(YEAR_BLOCKS, tuple(f"next {block}" for block in _blocks_of(first, last)))
    return Combined(must_not=(Combined(must=(in_a_gap,), must_not=(follows,)),))


def by_year(counts: Mapping[str, int]) -> dict[str, int]:
    """A column's counts, less the records that have no years."""
    return {year: count for year, count in counts.items() if year != _UNDATED}


def _blocks_with(year: int) -> list[str]:
    return [f"{level} {year >> level}" for level in _LEVELS]


def _blocks_of(first: int, last: int) -> Iterator[str]:
    while first <= last:
        level = max(n for n in _LEVELS if first % 2**n == 0 and first + 2**n - 1 <= last)
        yield f"{level} {first >> level}"
        first += 2**level
