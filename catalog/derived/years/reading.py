"""Reads a date's text, step by step."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from catalog.derived.years import eras, glosses, lookalikes, spelling, western
from catalog.derived.years.calendars import other_calendars
from catalog.derived.years.centuries import centuries
from catalog.derived.years.hedges import is_hedged
from catalog.derived.years.marks import without_copied_marks
from catalog.derived.years.mentions import TAKEN, Kind, Mention, Span, hull
from catalog.derived.years.named import bare_names
from catalog.derived.years.narrowing import narrowed
from catalog.derived.years.patterns import compiled
from catalog.derived.years.romanised import with_names_in_han
from catalog.support.caching import bounded_cache

# Anything longer is prose, and only its start is read.
_LONGEST = 1000
_PLAIN_YEAR = re.compile(r"(1[0-9]{3}|20[0-9]{2})(?:[-/.][0-9]{1,2}[-/.][0-9]{1,2})?")
_LETTER = re.compile("[a-z]")
_NUMERAL = compiled(
    "[0-9一二三四五六七八九十百千廿卄卅卌壹貳參叁肆伍陸柒捌玖拾甲乙丙丁戊己庚辛壬癸]|元[年載]"
)

Finder = Callable[[str], Iterator[Mention]]

# Each finder sees only what those before it have left.
_MARKED_YEARS: list[Finder] = [
    western.signed_years,
    other_calendars,
    centuries,
    eras.reign_years,
    eras.roc_years,
    western.packed_and_partial_years,
    western.western_years,
]
_FINDERS = {
    "": [*_MARKED_YEARS, bare_names],
    "roc": [*_MARKED_YEARS, eras.bare_roc_years, bare_names],
}
_SIEVES = [
    glosses.without_fallbacks,
    glosses.without_unsigned_years,
    without_copied_marks,
    glosses.sharpened,
]


class Reading(NamedTuple):
    # In order, with years between them that the text does not name: 1901-1902, 1960.
    spans: tuple[Span, ...]
    # Whether the text gives one date in two ways that differ: 嘉慶二年（1979）.
    disagrees: bool = False

    @property
    def years(self) -> Span | None:
        return hull(self.spans) if self.spans else None


def years_in(text: str, calendar: str = "") -> Span | None:
    """The first and last year that the text names. None rather than a guess."""
    return read_date(text, calendar).years


@bounded_cache
def read_date(text: str, calendar: str = "") -> Reading:
    if len(text) > _LONGEST:
        # The cut may fall within a number, or before its era.
        text = text[:_LONGEST].rstrip("0123456789 -")
    if plain := _PLAIN_YEAR.fullmatch(text):
        return Reading(((int(plain[1]), int(plain[1])),))
    return _weighed(*_found(text, calendar))


def is_stand_in(text: str) -> bool:
    """Whether its years serve for searching but are not its own words: 戰後, 1930s, before 1900."""
    text = text[:_LONGEST]
    if _PLAIN_YEAR.fullmatch(text):
        return False
    mentions, respelt = _found(text, "")
    reading = _weighed(mentions, respelt)
    if reading.disagrees or is_hedged(text):
        return True
    exact = (Kind.FIGURES, Kind.ERA_YEAR)
    stated = {year for each in mentions if each.kind in exact for year in each.years or ()}
    return not stated.issuperset(reading.years or ())


def standing_mentions(text: str) -> tuple[list[Mention], str]:
    """The mentions that count towards the date, and the respelt text that they point into."""
    if _PLAIN_YEAR.fullmatch(text):
        return [], text
    mentions, respelt = _found(text[:_LONGEST], "")
    return (_sifted(mentions, respelt)[0] if len(mentions) > 1 else mentions), respelt


def _found(text: str, calendar: str) -> tuple[list[Mention], str]:
    """The mentions, and the respelt text that they point into."""
    text = spelling.plain(text)
    if _LETTER.search(text):
        text = with_names_in_han(spelling.english_respelt(text))
    has_numbers = _NUMERAL.search(text)
    if has_numbers:
        text = spelling.numbers_respelt(lookalikes.numbers_struck(text))
    text = lookalikes.words_struck(spelling.closed_up(text))
    return _mentions(text, _FINDERS[calendar] if has_numbers else [bare_names]), text


def _weighed(mentions: list[Mention], text: str) -> Reading:
    mentions, disagrees = _sifted(mentions, text) if len(mentions) > 1 else (mentions, False)
    return Reading(narrowed(mentions, text), disagrees)


def _sifted(mentions: list[Mention], text: str) -> tuple[list[Mention], bool]:
    for sift in _SIEVES:
        mentions = sift(mentions, text)
    return glosses.reconciled(mentions, text)


def _mentions(text: str, finders: list[Finder]) -> list[Mention]:
    mentions: list[Mention] = []
    for find in finders:
        for each in list(find(text)):
            mentions.append(each)
            text = text[: each.start] + TAKEN * (each.end - each.start) + text[each.end :]
    return sorted(mentions, key=lambda each: each.start)
