"""A record's first and last year, from all of its dates."""

from catalog.years import years_in
from importers.findings import Finding


def years_of(
    dates: list[tuple[str, str]], calendar: str, findings: list[Finding]
) -> tuple[int, int] | None:
    """Each date comes with its field, which the warnings name."""
    years: list[int] = []
    for text, field in dates:
        if span := years_in(text, calendar):
            years += span
        else:
            findings.append(Finding("unreadable-date", field, text))
    return (min(years), max(years)) if years else None
