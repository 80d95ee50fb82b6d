"""A query's periods and places: the records that are of them, and those that are of others."""

import re
from collections.abc import Iterable

from catalog.derived.periods.timeline import TIMELINE, NamedPeriod, lineage, period_called
from catalog.derived.places.gazetteer import county_of, gazetteer, places_in
from catalog.derived.years.reading import years_in
from catalog.search.clauses import Between, Clause, Combined, DisMax, PhraseQuery, Terms, all_of
from catalog.search.facets.declared import FACETS
from catalog.search.query.meanings import Fact, Word
from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.search.vocabulary.shipped import Entry, term_key
from catalog.text.tokens import tokens_of

TAIWAN = "臺灣"
_EVER = 10**12
# Modern records give a year, and rarely say that it is of these periods.
OF_TAIWAN = ("日治", "戰後")

# The early, middle and late parts of a period, as in 清初 and late Ming: what a visitor may type,
# the share of the period's years that it may reach, and what records' dates say.
_PERIOD_PARTS = (
    (re.compile("初|早|前期|early", re.IGNORECASE), (0.0, 0.4), ("初", "早期", "前期")),
    (re.compile("中期|中葉|^[中盛](?![華华])|mid", re.IGNORECASE), (0.2, 0.8), ("中期", "中葉")),
    (re.compile("末|晚|[後后]期|late(?!r)", re.IGNORECASE), (0.6, 1.0), ("末", "晚", "後期")),
)


def within(first: int, last: int) -> Clause:
    """Matches records whose years lie wholly in this range."""
    return all_of(Between("year_first", first, last), Between("year_last", first, last))


def of_period(period: NamedPeriod, typed: str) -> tuple[Clause, tuple[int, int]]:
    """Matches the records of the period, or of the part of it that was typed. Gives its years."""
    whole: Clause = Terms(FACETS["period"].field, (period.period,))
    first, last = period.years
    if period.reign:
        # 清 1750 is of 乾隆, though it does not say so.
        return all_of(whole, within(first, last)), period.years
    for pattern, (start, end), names in _PERIOD_PARTS:
        if pattern.search(typed):
            years = first + round((last - first) * start), first + round((last - first) * end)
            # A record that says no more than 清 is not known to be of 清末.
            said = (PhraseQuery(("date",), tokens_of(each)) for each in names)
            return all_of(whole, DisMax((within(*years), *said))), years
    return whole, period.years


def years_called(typed: str) -> tuple[int, int] | None:
    """The years of a period, of a part of one, or of a date."""
    period = period_called(term_key(typed))
    return of_period(period, typed)[1] if period else years_in(typed)


def about_taiwan() -> Clause:
    named = PhraseQuery(("title", "subject", "coverage"), tokens_of(TAIWAN))
    return DisMax((in_places(places_in()), named))


def in_places(places: Iterable[str]) -> Clause:
    return Terms(FACETS["place"].field, tuple(places))


def places_meant(typed: str, entry: Entry) -> tuple[str, ...]:
    """The counties and townships of a place. A region is its counties, and Taiwan all of them."""
    names, called = (typed, *entry.equivalents), gazetteer().places_called
    if term_key(TAIWAN) in map(term_key, names):
        return places_in()
    # A landmark or an old name may lead on to a town, but is not the whole of it.
    members = [each for each in entry.narrower if each.endswith(tuple("市縣區鄉鎮"))]
    own = next(filter(None, map(called, names)), ())
    return own or tuple(dict.fromkeys(place for each in members for place in called(each)))


def contradicting(word: Word, lexicon: Lexicon) -> Clause | None:
    """Matches records of another period or place than the word's. None for any other word."""
    key = term_key(word.typed)
    if word.kind == "period" and isinstance(word.meaning, Fact):
        # It was turned into a range of years, which every other dated record is outside.
        return Combined((Between("year_first", -_EVER, None),), must_not=(word.meaning.clause,))
    if word.kind == "period":
        return _of_another_time(period_called(key), word.typed)
    if word.kind == "place" and (entry := lexicon.entry(key)):
        return _of_another_place(places_meant(word.typed, entry), key)
    return None


def _of_another_time(period: NamedPeriod | None, typed: str) -> Clause | None:
    if not (years := years_called(typed)):
        return None
    others: list[Clause] = [
        Between("year_last", None, years[0] - 1),
        Between("year_first", years[1] + 1, None),
    ]
    if period:
        own, field = lineage(period.period), FACETS["period"].field
        apart = (
            each for each in TIMELINE if each not in own and period.period not in lineage(each)
        )
        others.append(
            Combined((Terms(field, tuple(apart)),), (), (Terms(field, (period.period,)),))
        )
    return DisMax(tuple(others))


def _of_another_place(places: tuple[str, ...], key: str) -> Clause | None:
    abroad = shipped.places_abroad()
    if not places:
        return in_places(places_in()) if key in abroad else None
    counties = {county_of(place) for place in places}
    # A record that gives only 苗栗縣 may well be of 三義.
    townships = (each for county in counties.difference(places) for each in places_in(county))
    others = [each for each in (*places_in(), *townships) if each not in (*counties, *places)]
    named = (PhraseQuery(("coverage",), tokens_of(each)) for each in sorted(set(abroad.values())))
    elsewhere = DisMax((*named, *[in_places(others)] * bool(others)))
    return Combined((elsewhere,), must_not=(in_places(places),))
