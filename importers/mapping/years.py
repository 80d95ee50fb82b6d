"""A record's years, from all of its dates."""

import re
from collections.abc import Iterable

from catalog.derived.years.reading import read_date
from catalog.derived.years.spans import Span, hull, united
from importers.problems import Problem

# As a repository's clock writes it. A spreadsheet's midnight is only a date.
_TIMESTAMP = re.compile(
    r"(?:199|20[0-9])[0-9]-[0-9]{2}-[0-9]{2}"
    r"(?:T[0-9]{2}:[0-9]{2}(?:Z|[-+:])| (?!00:00:00)[0-9]{2}:[0-9]{2}:)[-+:.0-9 ZUTC]*"
)
# What databases write for no date, alone or as both ends of a range.
NO_DATES = frozenset(
    joint.join([date + time] * count)
    for date in ("0000/00/00", "0000-00-00", "0000.00.00", "00/00/0000", "0000年00月00日")
    for time in ("", " 00:00:00")
    for joint, count in (("", 1), ("~", 2), (" ~ ", 2), ("-", 2), (" - ", 2))
)
_AN_END = re.compile(
    "[起始迄訖止終]|結束|[上下]限|最[早晚]|[生卒]年|完[工成]|竣工|"
    "(?i:start|begin|earl|latest|until|finish|(?<![a-z])(?:date|year)?(?:from|to|end|min|max)"
    "(?:date|year)?(?![a-z]))|(?<=[a-z])(?:From|To|End|Min|Max)(?![a-z])"
)


def spans_of(
    dates: list[tuple[str, str]], calendar: str, problems: list[Problem], labels: Iterable[str] = ()
) -> tuple[Span, ...]:
    """Each date comes with its field, which the warnings name.

    Dates stay apart, unless a field's name or a label says that one starts or ends a span.
    """
    if len(dates) > 1:
        # A timestamp beside another date tells when the record was deposited.
        dates = [date for date in dates if not _TIMESTAMP.fullmatch(date[0])] or dates
    spans: list[Span] = []
    for text, field in dates:
        found, disagrees = read_date(text, calendar)
        spans += found
        if not found:
            problems.append(Problem("unreadable-date", field, text))
        if disagrees:
            problems.append(Problem("dates-disagree", field, text))
    if len(spans) < 2:
        return tuple(spans)
    names = [*labels, *(field for _, field in dates)]
    return (hull(spans),) if any(map(_AN_END.search, names)) else united(spans)
