"""Read years and dates as catalogues write them."""

import re
from datetime import date
from functools import lru_cache

__all__ = ["iso_dates", "years_in"]

_DATE = re.compile(r"(?<![\d/.])(\d{2,4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?(?![\d/])")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")


@lru_cache(maxsize=16384)
def years_in(text: str, calendar: str = "") -> tuple[int, int] | None:
    """The first and last year that the text names."""
    years = [int(year) for year in _YEAR.findall(iso_dates(text, calendar))]
    return (min(years), max(years)) if years else None


@lru_cache(maxsize=16384)
def iso_dates(text: str, calendar: str = "") -> str:
    """The text with each date in it written as YYYY-MM-DD."""

    def rewrite(match: re.Match[str]) -> str:
        year, month, day = map(int, match.groups())
        if len(match[1]) < 4:
            if calendar != "roc":
                return match[0]
            year += 1911
        try:
            return date(year, month, day).isoformat()
        except ValueError:
            return match[0]

    return _DATE.sub(rewrite, text)
