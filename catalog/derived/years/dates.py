"""Rewrites the dates inside a text as ISO 8601, and keeps the rest."""

import re
from datetime import date

from catalog.derived.years.mentions import LAST_YEAR, ROC_OFFSET
from catalog.derived.years.numerals import CHINESE_DIGITS, NUMBER, number
from catalog.derived.years.reading import years_in
from catalog.derived.years.reigns import REIGNS
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold

# Earlier reigns counted lunar months, which no ISO date can stand for.
_ERA = r"(?:中華民國|民國|民国|民|明治|大正|昭和|平成|令和|西元|公元)"
_JAPAN_WENT_SOLAR = 1873
_DATE = re.compile(
    rf"(?<![0-9A-Za-z])(?<![0-9][/.])(?P<year>(?:{_ERA}前? *)?(?:{NUMBER}|元))(?:"
    rf" *年 *(?P<month>{NUMBER}|元|正) *月(?: *(?P<day>{NUMBER}) *[日號])?"
    r"|(?P<mark>[-/.])(?P<m>[0-9]{1,2})(?:(?P=mark)(?P<d>[0-9]{1,2}))?(?![0-9]|[/.][0-9]))"
)
_COMPACT = re.compile(r"(?P<year>[0-9]{2,4})(?P<m>[0-9]{2})(?P<d>[0-9]{2})")
_YEAR_ALONE = re.compile(rf"(?:{_ERA}前? *)?(?:{NUMBER}|元) *年")
_ERA_AND_COUNT = re.compile(rf"(?P<era>{_ERA}?)(?P<before>前?) *(?P<count>.+?) *")
_WESTERN = re.compile(rf"(?:1[0-9]|20|[2-9])[0-9]{{2}}|[一二][{CHINESE_DIGITS}]{{3}}")
_LEAD = re.compile(r"[\u3400-\u9fff]{2,4}\s*$")
_NARROW = str.maketrans("０１２３４５６７８９／．－", "0123456789/.-")


@bounded_cache
def iso_dates(text: str, calendar: str = "") -> str:
    narrow = text.translate(_NARROW)
    if _YEAR_ALONE.fullmatch(narrow) and (year := _year(narrow[:-1], calendar)):
        return f"{year:04}"
    whole = _COMPACT.fullmatch(narrow)
    pieces, done = [], 0
    for found in [whole] if whole else _DATE.finditer(narrow):
        if iso := _iso(found, calendar):
            pieces += [text[done : found.start()], iso]
            done = found.end()
    return "".join(pieces) + text[done:]


def _year(written: str, calendar: str) -> int:
    """0 unless it is a year after Christ. Stricter than `years_in`, as it changes what is shown."""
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


def _iso(found: re.Match[str], calendar: str) -> str:
    parts = found.groupdict()
    month, day = parts["m"] or parts["month"], parts["d"] or parts.get("day")
    year = _year(parts["year"], calendar)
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
    """False where the words before make it a year of some reign, as in 光緒二十一年三月."""
    text, words_end = found.string, found.start()
    while words_end and text[words_end - 1].isspace():
        words_end -= 1
    lead = _LEAD.search(text, max(0, words_end - 4), found.start())
    if not lead or re.match(_ERA, found["year"]):
        return True
    return not lead[0].endswith(("農曆", "陰曆")) and (
        calendar != "roc" or years_in(f"{lead[0]}{found['year']}年", calendar) == (year, year)
    )
