"""A record's years: its coded dates, read by their type, or else its dates as catalogued."""

import re
from typing import NamedTuple

from importers.standards.coded_dates import year_span

_ONGOING = "9999"
# Some libraries code the year of the Republic, which has a zero in front.
_is_western = re.compile("[12][0-9](?:[0-9]{2}|[0-9]u|uu)").fullmatch


class _Types(NamedTuple):
    """The types of date whose second date ends a span. In any other it is no end of the first."""

    spans: str
    # Those of them that run on for as long as no end is known.
    serials: str


_MARC_21 = _Types(spans="cdikmqu", serials="cu")
_CMARC = _Types(spans="abcfgl", serials="ac")


def coded_span(code: str, *, is_cmarc: bool) -> str:
    """`code` is the type of date and the two dates: 008/06-14, or CMARC's 100$a/08-16."""
    types, kind = _CMARC if is_cmarc else _MARC_21, code[:1]
    first, last = (re.sub("[^0-9]", "u", code[at : at + 4].ljust(4)) for at in (1, 5))
    if not _is_western(first):
        return ""
    if kind in types.serials and not _is_western(last):
        last = _ONGOING
    is_end = last == _ONGOING or (_is_western(last) and last >= first.replace("u", "0"))
    return year_span([first, last] if kind in types.spans and is_end else [first])
