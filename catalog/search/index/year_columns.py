"""A record's first and last year as text, which is what the histogram counts.

A column of text that every document fills is counted five times as fast as one of numbers.
"""

from collections.abc import Mapping

YEAR_COLUMNS = ("first_year_text", "last_year_text")
_UNDATED = "none"


def year_texts(years: tuple[int, int] | None) -> dict[str, str]:
    first, last = years or (_UNDATED, _UNDATED)
    return {YEAR_COLUMNS[0]: str(first), YEAR_COLUMNS[1]: str(last)}


def by_year(counts: Mapping[str, int]) -> dict[str, int]:
    """A column's counts, less the records that have no years."""
    return {year: count for year, count in counts.items() if year != _UNDATED}
