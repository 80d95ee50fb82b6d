"""Reads the years of coded dates: ISO 8601, its extension EDTF, and MARC's `19uu`."""

import re
from collections.abc import Iterable

from catalog.derived.years.chronology import PRESENT

# Between the spans of a record that has several.
SPAN_MARK = "；"

_GAP = re.compile(r"/|\.\.|,|(?<=^[0-9]{4})-(?=[0-9]{4}$)")
_YEAR = re.compile(r"(-?)([0-9]{2}[0-9uUxX]{2})")
_SHORT_YEAR = re.compile(r"-?[0-9]{1,3}(?![0-9uUxX])")
# Beside a whole year, a number of fewer digits than these is a month or a day.
_EARLY_YEAR = re.compile(r"-[0-9]{1,3}|[0-9]{3}")
_is_too_early = re.compile(r"(?<![0-9])-[0-9]{5,7}(?![0-9])").search
_is_a_set = re.compile(r"[\[{][^,]*,.*[\]}]").fullmatch
_is_ongoing = re.compile(r"(?:^9999|/9999|/open$|\.\.$)").search
_is_of_the_copy = re.compile(r"(?i)digiti[sz]|digital|captur|scan|microfilm|數位|掃描").search
_is_of_the_making = re.compile(
    r"(?i)creat|produc|manufact|publi|issue|print|distribut|copyright|broadcast|releas|accumul"
    r"|record.?keeping|written|photograph|approx|circa|inclusive|single|bulk|^dates?\W*$"
    r"|[創製制著]作|產生|形成|出版|發[行文]|成文|印|拍攝|起[迄訖]|^(?:日期|年代|時間)\W*$"
).search


def year_span(dates: Iterable[str], *, is_bce: bool = False) -> str:
    """The span of some dates or intervals, in words that no other calendar could be read into.

    With `is_bce`, a year that has no sign counts backwards.
    """
    dates = [each.strip() for each in dates]
    if any(map(_is_too_early, dates)):
        return ""
    if len(dates) == 1 and _is_a_set(dates[0]):
        spans = (year_span([each], is_bce=is_bce) for each in dates[0].split(","))
        return SPAN_MARK.join(filter(None, spans))
    bounds: list[tuple[int, int]] = []
    for date in (each.strip(" \n[]{}") for each in dates):
        bounds += ((-b, -a) if is_bce and a > 0 else (a, b) for a, b in _bounds(date))
        if bounds and _is_ongoing(date):
            bounds.append((PRESENT, PRESENT))
    years = [year for pair in bounds for year in pair]
    if len(bounds) == 2 and years[0] <= years[-1]:
        # Each end limits the other's unknown digits: 19uu to 1985.
        years = [years[0], years[-1]]
    ends = dict.fromkeys((min(years), max(years)) if years else ())
    return "至".join(f"西元前{-year}年" if year < 0 else f"西元{year}年" for year in ends)


def _bounds(date: str) -> list[tuple[int, int]]:
    """The earliest and the latest year that each end of the date may stand for."""
    parts = [each.strip(" ~?%") for each in _GAP.split(date)]
    whole = [found.groups() for found in map(_YEAR.match, parts) if found]
    if not whole and len(parts) <= 2:
        # A year of fewer digits is not ISO's, and means what it says.
        years = (int(found[0]) for found in map(_SHORT_YEAR.match, parts) if found)
        return [(year, year) for year in years if year]
    early = int(parts[0]) if len(parts) == 2 and _EARLY_YEAR.fullmatch(parts[0]) else 0
    bounds = [(early, early)] if early else []
    for sign, digits in whole:
        first, last = (int(re.sub(r"\D", filler, digits)) for filler in "09")
        if sign:
            # ISO 8601 has a year 0, so its -0220 is 221 BCE.
            bounds.append((-last - 1, -first - 1))
        elif first not in (0, 9999):
            bounds.append((first, max(first, min(last, PRESENT))))
    return bounds


def is_of_the_copy(kind: str) -> bool:
    """Whether a date's type or label tells of scanning or filming the thing."""
    return bool(_is_of_the_copy(kind))


def dates_the_thing(kind: str) -> bool:
    """Whether a date of this type is that of the making or the issue. An untyped date is."""
    return not kind or (bool(_is_of_the_making(kind)) and not is_of_the_copy(kind))
