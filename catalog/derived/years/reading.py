"""Reads the years of a date's text, and rewrites dates as ISO 8601.

`read_date` normalises the text (`normalising`), finds its mentions (`figures`, `eras`), drops those
that are not the object's date (`conflicts`), and combines the rest (`narrowing`).
"""

import re
from datetime import date
from typing import NamedTuple

from catalog.derived.patterns import compiled
from catalog.derived.years import eras, figures, normalising
from catalog.derived.years.chronology import REIGNS
from catalog.derived.years.conflicts import without_conflicts
from catalog.derived.years.narrowing import narrowed
from catalog.derived.years.spans import LAST_YEAR, ROC_OFFSET, TAKEN, Kind, Mention, Span, hull
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold
from catalog.text.numerals import CHINESE_DIGITS, NUMBER, number

# Anything longer is prose, and only its start is read.
_MAX_LENGTH = 1000
_PLAIN_YEAR = re.compile(r"(1[0-9]{3}|20[0-9]{2})(?:[-/.][0-9]{1,2}[-/.][0-9]{1,2})?")
_NUMERAL = compiled(
    "[0-9一二三四五六七八九十百千廿卄卅卌壹貳參叁肆伍陸柒捌玖拾甲乙丙丁戊己庚辛壬癸]|元[年載]"
)

# Words and signs that make a date open or approximate.
_HEDGE_WORDS = (
    "before|after|since|until|till|by|pre|post|ante|from(?!.* to )|onwards?|present|earlier|later|"
    "or|between|circa|ca|about|around|approx|approximately|probably|possibly|perhaps|um|vers"
)
_HEDGE = compiled(
    rf"(?<![a-z])(?:{_HEDGE_WORDS})(?![a-z])|(?<![a-z.])(?<!b\. )c\.? ?[0-9]|"
    r"(?<![紐條合契])約|[頃或疑?□±<>]|左右|推[定測估]|可能|[早晚]於|[以之][前後降來]|[至迄]今|[幾餘多]年|"
    r"[0-9年月日)](?:[前後](?![期半0-9])|起(?!.*[至到迄]))|"
    # Decades, and unknown digits.
    r"[0-9十〇○零]年代|0'?s(?![a-z])|0er\b|(?<![0-9])[0-9]{1,3}(?:[xu_*]|--|-\])|"
    # A range with one end.
    r"[-~至] ?(?:[)\]]|$|9999)|/(?:\.\.)?$|^(?:[~至迄]|\.\.|-(?:1[89]|20)[0-9]{2}$)"
)

# Each finder sees only what those before it have left.
_YEAR_FINDERS = [
    figures.signed_years,
    figures.other_calendars,
    figures.centuries,
    eras.reign_years,
    eras.roc_years,
    figures.packed_and_partial_years,
    figures.western_years,
]


class Reading(NamedTuple):
    # The separate spans, in order: 1901-1902, 1960.
    spans: tuple[Span, ...]
    # Whether the text gives one date in two ways that differ: 嘉慶二年（1979）.
    disagrees: bool = False

    @property
    def years(self) -> Span | None:
        return hull(self.spans) if self.spans else None


def years_in(text: str, calendar: str = "") -> Span | None:
    """The first and last year that the text names, or None if that would be a guess."""
    return read_date(text, calendar).years


@bounded_cache
def read_date(text: str, calendar: str = "") -> Reading:
    if len(text) > _MAX_LENGTH:
        # The cut may fall within a number, or before its era.
        text = text[:_MAX_LENGTH].rstrip("0123456789 -")
    if plain := _PLAIN_YEAR.fullmatch(text):
        return Reading(((int(plain[1]), int(plain[1])),))
    return _combined(*_found(text, calendar))


def is_approximate(text: str) -> bool:
    """Whether the years read from the text are ones that it does not state exactly, as with 戰後,
    1930s or "before 1900". They serve for searching, but are not cited."""
    text = text[:_MAX_LENGTH]
    if _PLAIN_YEAR.fullmatch(text):
        return False
    mentions, respelt = _found(text, "")
    reading = _combined(mentions, respelt)
    if reading.disagrees or _HEDGE.search(normalising.normalised(text)):
        return True
    exact = (Kind.FIGURES, Kind.ERA_YEAR)
    stated = {year for each in mentions if each.kind in exact for year in each.years or ()}
    return not stated.issuperset(reading.years or ())


def date_mentions(text: str) -> tuple[list[Mention], str]:
    """The mentions that count towards the date, and the normalised text that they index."""
    if _PLAIN_YEAR.fullmatch(text):
        return [], text
    mentions, respelt = _found(text[:_MAX_LENGTH], "")
    return without_conflicts(mentions, respelt)[0], respelt


def _found(text: str, calendar: str) -> tuple[list[Mention], str]:
    """All the mentions, and the normalised text that they index."""
    text = normalising.normalised(text)
    if re.search("[a-z]", text):
        text = normalising.with_names_in_han(normalising.english_respelt(text))
    finders = []
    if _NUMERAL.search(text):
        text = normalising.numbers_respelt(normalising.without_false_numbers(text))
        finders = [*_YEAR_FINDERS, eras.bare_roc_years] if calendar == "roc" else _YEAR_FINDERS
    left = text = normalising.without_false_names(text)
    mentions: list[Mention] = []
    for find in (*finders, eras.named_periods):
        for each in list(find(left)):
            mentions.append(each)
            left = left[: each.start] + TAKEN * (each.end - each.start) + left[each.end :]
    return sorted(mentions, key=lambda each: each.start), text


def _combined(mentions: list[Mention], text: str) -> Reading:
    mentions, disagrees = without_conflicts(mentions, text)
    return Reading(narrowed(mentions, text), disagrees)


# Earlier reigns counted lunar months, which no ISO date can stand for.
_SOLAR_ERA = r"(?:中華民國|民國|民国|民|明治|大正|昭和|平成|令和|西元|公元)"
_JAPAN_WENT_SOLAR = 1873
_DATE = re.compile(
    rf"(?<![0-9A-Za-z])(?<![0-9][/.])(?P<year>(?:{_SOLAR_ERA}前? *)?(?:{NUMBER}|元))(?:"
    rf" *年 *(?P<month>{NUMBER}|元|正) *月(?: *(?P<day>{NUMBER}) *[日號])?"
    r"|(?P<mark>[-/.])(?P<m>[0-9]{1,2})(?:(?P=mark)(?P<d>[0-9]{1,2}))?(?![0-9]|[/.][0-9]))"
)
_COMPACT = re.compile(r"(?P<year>[0-9]{2,4})(?P<m>[0-9]{2})(?P<d>[0-9]{2})")
_YEAR_ALONE = re.compile(rf"(?:{_SOLAR_ERA}前? *)?(?:{NUMBER}|元) *年")
_ERA_AND_COUNT = re.compile(rf"(?P<era>{_SOLAR_ERA}?)(?P<before>前?) *(?P<count>.+?) *")
_WESTERN = re.compile(rf"(?:1[0-9]|20|[2-9])[0-9]{{2}}|[一二][{CHINESE_DIGITS}]{{3}}")
_LEAD = re.compile(r"[\u3400-\u9fff]{2,4}\s*$")
_NARROW = str.maketrans("０１２３４５６７８９／．－", "0123456789/.-")


@bounded_cache
def iso_dates(text: str, calendar: str = "") -> str:
    """Rewrites the dates inside a text as ISO 8601, and keeps the rest of the text."""
    narrow = text.translate(_NARROW)
    if _YEAR_ALONE.fullmatch(narrow) and (year := _iso_year(narrow[:-1], calendar)):
        return f"{year:04}"
    whole = _COMPACT.fullmatch(narrow)
    pieces, done = [], 0
    for found in [whole] if whole else _DATE.finditer(narrow):
        if iso := _iso_date(found, calendar):
            pieces += [text[done : found.start()], iso]
            done = found.end()
    return "".join(pieces) + text[done:]


def _iso_year(written: str, calendar: str) -> int:
    """The year AD, or else 0. This is stricter than `years_in`, as it changes what is shown."""
    found = _ERA_AND_COUNT.fullmatch(written)
    if not found or not (count := number(found["count"])):
        return 0
    era = found["era"]
    if era.endswith("元") and found["count"] == "元":
        return 0
    if found["before"]:
        year = ROC_OFFSET + 1 - count if "民" in era else 0
    elif era.endswith("元") or (not era and _WESTERN.fullmatch(found["count"])):
        year = count
    elif "民" in era or (not era and calendar == "roc"):
        year = count + ROC_OFFSET * (count < 1000)
    else:
        year = (REIGNS[fold(era)][-1].year(count) or 0) if era else 0
    return year if 0 < year <= LAST_YEAR else 0


def _iso_date(found: re.Match[str], calendar: str) -> str:
    parts = found.groupdict()
    month, day = parts["m"] or parts["month"], parts["d"] or parts.get("day")
    year = _iso_year(parts["year"], calendar)
    if year < (_JAPAN_WENT_SOLAR if parts["year"].startswith("明治") else 1000):
        return ""
    if not _is_solar(found, year, calendar) or (parts["m"] and not day and len(parts["year"]) < 4):
        return ""
    try:
        iso = date(year, number(month), number(day) if day else 1).isoformat()
    except ValueError:
        return ""
    return iso if day else iso[:7]


def _is_solar(found: re.Match[str], year: int, calendar: str) -> bool:
    """False for a lunar date, or one that the words before it put in a reign: 光緒二十一年三月."""
    text, words_end = found.string, found.start()
    while words_end and text[words_end - 1].isspace():
        words_end -= 1
    lead = _LEAD.search(text, max(0, words_end - 4), found.start())
    if not lead or re.match(_SOLAR_ERA, found["year"]):
        return True
    return not lead[0].endswith(("農曆", "陰曆")) and (
        calendar != "roc" or years_in(f"{lead[0]}{found['year']}年", calendar) == (year, year)
    )
