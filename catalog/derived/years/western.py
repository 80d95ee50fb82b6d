"""Western years: alone, in dates and ranges, as decades, and with digits unknown."""

import re
from collections.abc import Iterator

from catalog.derived.years.mentions import LAST_YEAR, TAKEN, Kind, Mention, Span, span_of
from catalog.derived.years.numerals import CHINESE_DIGITS, MONTH_AND_DAY, NUMBER, number
from catalog.derived.years.patterns import (
    ERA_AFTER,
    ERA_BEFORE,
    HAN,
    OR,
    TO,
    compiled,
    era_of,
    signed,
)
from catalog.derived.years.periods import PRESENT

_MONTHS = "jan|feb|ma[ry]|apr|ju[nl]|aug|sep|o[ck]t|nov|de[cz]"
_YEAR = compiled(
    rf"{ERA_BEFORE}約?(?P<count>{NUMBER})\??"
    r"(?:(?P<date>(?<=[0-9]{4})(?P<mark>[-/.])[0-9]{1,2}(?P=mark)[0-9]{1,2}(?![0-9]))"
    rf"|(?P<decade>年代|'?s(?![a-z])|er(?: jahre)?\b)|(?P<unit>年))?{ERA_AFTER}"
)
_JOINT = compiled(rf"[初中末頃]?期? ?(?:{TO}|{OR}|/) ?(?:(?:early|mid|late)[ -])?約?")
_MONTH_OR_DAY = compiled(rf"[月日時]|[-/.][0-9]|\.? ?(?:{_MONTHS})|st|nd|rd|th")
_IN_A_CODE = compiled(r"(?<=[a-z])[0-9]|(?<=[0-9]:)[0-9]")
_CODE_GOES_ON = compiled(r"[a-z]{2}|[a-z][0-9]")
_BY_DECADES = compiled(rf"[1-9]0'?s|[89][0-9] ?{TO}")
_POSITIONAL = compiled(rf"[0-9]{{4}}|[{CHINESE_DIGITS}]{{4}}")

_COMPACT = compiled(
    rf"(?<![0-9a-z])(1[5-9][0-9]{{2}}|20[0-9]{{2}}){MONTH_AND_DAY}(?:[0-9]{{6}})?(?![0-9])"
)
_UNKNOWN = "[xu?_*□-]"
# A dash with a date after it makes a range instead: 206-西元8年.
_NO_RANGE = r"(?<!-(?= ?(?:[0-9約前一二三四五六七八九]|西元|ad|bc)))"
_WITH_UNKNOWN_DIGITS = compiled(
    rf"(?<![0-9a-z{CHINESE_DIGITS}])(?<![0-9][/.])(?<!前)(?<!bc )"
    rf"(?:(?P<decade>1[5-9][0-9]|20[0-2]|一[八九][{CHINESE_DIGITS}])"
    rf"{_UNKNOWN}{_NO_RANGE}|(?P<century>1[0-9]|20|一[八九]){_UNKNOWN}{{2}})"
    r"(?![0-9a-z])(?!.{0,8}bc)"
)
_SIGNED = compiled(
    r"約?-(?P<a>[0-9]{1,4})(?:-[0-9]{2}-[0-9]{2}| ?(?:[-~至到/]|to) ?(?P<b>-?[0-9]{1,4}))?[?~]?"
)


def signed_years(text: str) -> Iterator[Mention]:
    """-750 or -500/-475, as the whole of a text."""
    if not (found := _SIGNED.fullmatch(text)):
        return
    first = int(found["a"])
    years = span_of(-first, int(found["b"] or -first))
    # A dash also opens a range, as in -1945.
    if not found["b"] and 1500 <= first <= LAST_YEAR:
        if first % 100:
            years = span_of(first) if first > 1800 else None
        elif first >= 1800:
            years = None
    yield Mention(0, len(text), years, Kind.FIGURES)


def packed_and_partial_years(text: str) -> Iterator[Mention]:
    """19970516, 199X and [19--]."""
    for found in _COMPACT.finditer(text):
        yield Mention(*found.span(), span_of(int(found[1])), Kind.FIGURES)
    for found in _WITH_UNKNOWN_DIGITS.finditer(text):
        length = 10 if found["decade"] else 100
        first = number(found["decade"] or found["century"]) * length
        yield Mention(*found.span(), span_of(first, first + length - 1), Kind.FIGURES)


def western_years(text: str) -> Iterator[Mention]:
    position = 0
    while first := _YEAR.search(text, position):
        joint = _JOINT.match(text, first.end())
        second = _YEAR.match(text, joint.end()) if joint else None
        if second and _is_range(first, second):
            position = second.end()
            years = _range(first, second)
            is_list = joint and re.search(OR, joint[0]) and not first["decade"]
            ends = (
                [span_of(year) for year in years or ()] if is_list and not second["decade"] else []
            )
            yield Mention(first.start(), position, years, Kind.FIGURES, listed=tuple(ends))
        else:
            position = first.end()
            if _is_year(first):
                year = number(first["count"]) * (era_of(first) or 1)
                yield Mention(*first.span(), span_of(year, _end(year, first)), Kind.FIGURES)


def _is_year(found: re.Match[str]) -> bool:
    """Whether the number is a year with no help from another."""
    text, digits, (start, end) = found.string, found["count"], found.span()
    if found["bce"] == "前" and not found["unit"]:
        return digits.isascii() and len(digits) > 1 and not re.match(HAN, text[end : end + 1])
    if era_of(found):
        return True
    if _IN_A_CODE.match(text, start) or (
        end == found.end("count") and _CODE_GOES_ON.match(text, end)
    ):
        return bool(found["unit"]) and len(digits) == 4
    count = number(digits)
    if _POSITIONAL.fullmatch(digits) and (count >= 1000 or found["date"]):
        return 200 <= count <= LAST_YEAR
    # No year of the Republic is as high as 200.
    if not (200 <= count < 999 and digits.isascii() and len(digits) == 3):
        return False
    if found["unit"]:
        return text[end : end + 1] != "前"
    is_a_gloss = text.endswith(f"{TAKEN}(", 0, start) and text.startswith(")", end)
    return is_a_gloss or found[0] == text


def _is_range(first: re.Match[str], second: re.Match[str]) -> bool:
    text, start, end = first.string, number(first["count"]), number(second["count"])
    if first["date"] or second["date"] or not (start and (end or second["decade"])):
        return False
    if not (second["unit"] or era_of(second)) and _MONTH_OR_DAY.match(text, second.end()):
        return False
    if era_of(second) < 0 or era_of(first) < 0:
        return not _IN_A_CODE.match(text, first.start())
    if _is_year(first) and start >= 1000:
        if end < 100 and not era_of(second):
            # 1895-97 is a range, but 1997-05 is a month.
            return end > 12 or bool(second["decade"] or second["unit"])
        if 100 <= end < start < 1700 and not era_of(first):
            return True  # 1046-771
        return _is_year(second) and (end >= 1000 or bool(era_of(second)))
    if era_of(first) or era_of(second):
        return start <= end or (end < 100 <= start)
    is_in_code = text[first.start() - 1 : first.start()] in tuple("/.-") or _IN_A_CODE.match(
        text, first.start()
    )
    is_dashed = re.search(TO, text[first.end() : second.start()])
    return bool(200 <= start < 1000 and end >= 100 and is_dashed and not is_in_code)


def _range(first: re.Match[str], second: re.Match[str]) -> Span | None:
    counts = [number(first["count"]), number(second["count"])]
    start, end = signed(counts, [era_of(first), era_of(second)])
    if 0 <= end < 100 <= start:
        end += start // 100 * 100
        if end < start:
            end = end + 100 if end + 100 - start <= 20 else start
    elif 100 <= end < 1000 and 1360 <= start < end + 1000 <= start + 300:
        end += 1000  # 1662-722
    if 0 < end < start and (end < 1500 or PRESENT < start <= LAST_YEAR):
        # Years that count down are BCE, or no years at all, unless the second is a month and day.
        return span_of(start) if 1800 <= start <= PRESENT else None
    return span_of(start, end, _end(end, second))


def _end(year: int, found: re.Match[str]) -> int:
    """The other end of a decade, or of a century such as the 1800s."""
    if not found["decade"] or year % 10:
        return year
    is_century = year % 100 == 0 and found["decade"].endswith("s") and _counts_centuries(found)
    return year + (99 if is_century else 9) * (1 if year > 0 else -1)


def _counts_centuries(hundreds: re.Match[str]) -> bool:
    """The dates beside it tell: 1790s-1800s, 1800s-1900s. Alone, the 1900s are a decade."""
    if _BY_DECADES.search(hundreds.string):
        return False
    year = number(hundreds["count"])
    return year < 1900 or (year == 1900 and "1800s" in hundreds.string)
