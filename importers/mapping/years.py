"""A record's first and last year, from all of its dates."""

import re

from catalog.years.reading import read_date
from importers.problems import Problem

# As a repository's clock writes it. A spreadsheet's midnight is only a date.
_TIMESTAMP = re.compile(
    r"(?:199|20[0-9])[0-9]-[0-9]{2}-[0-9]{2}"
    r"(?:T[0-9]{2}:[0-9]{2}(?:Z|[-+:])| (?!00:00:00)[0-9]{2}:[0-9]{2}:)[-+:.0-9 ZUTC]*"
)


def years_of(
    dates: list[tuple[str, str]], calendar: str, problems: list[Problem]
) -> tuple[int, int] | None:
    """Each date comes with its field, which the warnings name."""
    if len(dates) > 1:
        # A timestamp beside another date tells when the record was deposited.
        dates = [date for date in dates if not _TIMESTAMP.fullmatch(date[0])] or dates
    years: list[int] = []
    for text, field in dates:
        span, disagrees = read_date(text, calendar)
        if span:
            years += span
        else:
            problems.append(Problem("unreadable-date", field, text))
        if disagrees:
            problems.append(Problem("dates-disagree", field, text))
    return (min(years), max(years)) if years else None
