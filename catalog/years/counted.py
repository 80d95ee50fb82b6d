"""Years that are counted rather than named: Western, ROC, and centuries. Text comes folded."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from catalog.text import fold
from catalog.years.numerals import CHINESE_DIGITS, NUMBER, number

ROC_OFFSET = 1911
LAST_YEAR = 2099

Span = tuple[int, int]


class Mention(NamedTuple):
    start: int
    end: int
    years: Span | None
    kind: str = "year"


def any_word(*words: str) -> str:
    return "(?:" + "|".join(sorted(map(fold, words), key=len, reverse=True)) + ")"


TO = rf"(?:[-~–—─〜]+|{any_word('至', '到', '迄')}| ?to ?)"
ROC = any_word("中華民國", "民國", "民")
_ERA = any_word("西元", "公元", "紀元", "西曆", "公曆")
_BEFORE = rf"(?:{_ERA}?前)"
_BCE = r" ?b\.? ?c\b\.?(?:e\b\.?)?"
_CE = r"(?:\ba\.?d\b\.?|\bc\.?e\b\.?)"
_CENTURY = any_word("世紀")
# A number with one of these after it counts something else.
_NOT_A_YEAR = rf"(?![月日時件號頁張冊卷公]|{_CENTURY})"
_MONTH_AND_DAY = r"(?:0[1-9]|1[0-2])(?:[0-2][0-9]|3[01])"
_WESTERN = (
    rf"(?<![0-9a-z:#])(?:1[0-9]|20)[0-9]{{2}}|(?<![{CHINESE_DIGITS}])[一二][{CHINESE_DIGITS}]{{3}}"
)

Reader = Callable[[re.Match[str]], Span | None]


def _years(*years: int) -> Span | None:
    return (min(years), max(years)) if all(year and year <= LAST_YEAR for year in years) else None


def _century(count: int, before_christ: bool) -> Span:
    first, last = count * 100 - 99, count * 100
    return (-last, -first) if before_christ else (first, last)


def _centuries(found: re.Match[str]) -> Span | None:
    counts = [number(text) for text in (found["a"], found["b"]) if text]
    if not all(0 < count <= 50 for count in counts):
        return None
    before = bool(found["before"])
    # In 西元前2世紀至2世紀 the second is this side of Christ; in 前5至3世紀 it is not.
    ends = [_century(counts[0], before)]
    ends += [
        _century(each, before and (each < counts[0] or "前" in found["to"])) for each in counts[1:]
    ]
    first, last = min(end[0] for end in ends), max(end[1] for end in ends)
    return (first, last) if last <= 2100 else None


def _english_centuries(found: re.Match[str]) -> Span | None:
    ends = [_century(int(text), bool(found["before"])) for text in (found["a"], found["b"]) if text]
    return min(end[0] for end in ends), max(end[1] for end in ends)


def _roc(found: re.Match[str]) -> Span | None:
    counts = [number(text) for text in (found["a"], found["b"]) if text]
    if not all(counts):
        return None
    if found.groupdict().get("before"):
        return _years(*(ROC_OFFSET + 1 - count for count in counts))
    if counts[1:] and (counts[1] <= counts[0] or not (found["unit"] or counts[1] > 12)):
        counts.pop()
    if found["decade"]:
        counts.append(counts[-1] + 9)
    return _years(*(count + ROC_OFFSET * (count < 1000) for count in counts))


def _compact_roc(found: re.Match[str]) -> Span | None:
    return _years(int(found["a"]) + ROC_OFFSET) if int(found["a"]) else None


def _before_christ(found: re.Match[str]) -> Span | None:
    first, second = number(found["a"]), number(found["b"] or found["a"])
    to = found.groupdict().get("to") or ""
    is_before = "前" in to or (second <= first and not re.search(_ERA, to))
    return _years(-first, -second if is_before else second)


def _western(found: re.Match[str]) -> Span | None:
    first, parts = number(found["a"]), found.groupdict()
    last = number(parts.get("b") or found["a"])
    if last < 100 <= first:
        # 1895-97 is a range, but 1997-05 is a month.
        last = first // 100 * 100 + last if last > 12 else first
    last = max(first, last)
    return _years(first, last + 9 if parts.get("decade") and last % 10 == 0 else last)


_ROC_TAIL = (
    rf"(?:年?{TO}(?P<b>{NUMBER})(?![-/.][0-9]){_NOT_A_YEAR})?(?P<unit>年(?P<decade>代)?)?"
    r"(?:[-/.][0-9]{1,2}(?![0-9])){0,2}"
)
_RANGE_TAIL = rf"(?:年?{TO}(?P<b>{NUMBER})(?![-/.][0-9]){_NOT_A_YEAR})?(?P<decade>年代|'?s\b)?"

# Earlier forms win where two overlap.
_FORMS: list[tuple[str, Reader, str]] = [
    (
        rf"(?:(?P<before>{_BEFORE})|{_ERA})?(?P<a>{NUMBER})"
        rf"(?:{_CENTURY}?(?P<to>{TO}前?|、)(?P<b>{NUMBER}))?{_CENTURY}",
        _centuries,
        "century",
    ),
    (
        rf"\b(?:(?P<a>[1-9]|1[0-9]|2[01])(?:st|nd|rd|th)? ?{TO} ?)?(?P<b>[1-9]|1[0-9]|2[01])"
        rf"(?:st|nd|rd|th)[ -]c(?:entury|enturies|\.)(?P<before>{_BCE})?",
        _english_centuries,
        "century",
    ),
    (rf"{ROC}(?P<a>[01]?[0-9]{{2}}){_MONTH_AND_DAY}(?![0-9])", _compact_roc, "year"),
    (rf"{ROC}(?P<before>前)?(?P<a>{NUMBER}|元(?=年)){_NOT_A_YEAR}{_ROC_TAIL}", _roc, "year"),
    (
        rf"(?:{_ERA}前|(?<![\u3400-\u9fff])前|(?<=[至約])前)(?P<a>{NUMBER}){_NOT_A_YEAR}"
        rf"(?:年?(?P<to>{TO}{_ERA}?前?)(?P<b>{NUMBER}))?",
        _before_christ,
        "year",
    ),
    (rf"(?P<a>{NUMBER})(?: ?{TO} ?(?P<b>{NUMBER}))?{_BCE}", _before_christ, "year"),
    (rf"(?:{_ERA}|{_CE} ?)(?P<a>{NUMBER}){_RANGE_TAIL}", _western, "year"),
    (rf"(?P<a>{NUMBER})(?: ?{TO} ?(?P<b>{NUMBER}))? ?{_CE}", _western, "year"),
    (
        rf"(?<![0-9a-z])(?P<a>1[5-9][0-9]{{2}}|20[0-9]{{2}}){_MONTH_AND_DAY}(?![0-9])",
        _western,
        "year",
    ),
    # The three digits of 618-907 are a year, since no ROC year is that high.
    (
        rf"(?<![0-9a-z:/.-])(?P<a>[2-9][0-9]{{2}}){TO}(?P<b>[1-9][0-9]{{2,3}})(?![0-9-])",
        _western,
        "year",
    ),
    (rf"(?P<a>{_WESTERN})(?![0-9]|[a-z]{{2}}){_NOT_A_YEAR}{_RANGE_TAIL}", _western, "year"),
    (r"(?<![0-9])(?P<a>[2-9][0-9]{2})(?=年(?!前))", _western, "year"),
]
_BARE_ROC_FORMS: list[tuple[str, Reader, str]] = [
    (rf"(?<![0-9a-z])(?P<a>[01]?[0-9]{{2}}){_MONTH_AND_DAY}(?![0-9])", _compact_roc, "year"),
    (
        rf"(?<![0-9a-z/.:])(?P<a>{NUMBER}|元)"
        rf"(?=年|[-/.][0-9]{{1,2}}[-/.][0-9]|(?:[/.][0-9]{{1,2}}|{TO}[0-9]+年?)?$){_ROC_TAIL}",
        _roc,
        "year",
    ),
]
_COMPILED = {
    calendar: [(re.compile(pattern), read, kind) for pattern, read, kind in forms]
    for calendar, forms in {"": _FORMS, "roc": _FORMS + _BARE_ROC_FORMS}.items()
}
_WHOLE_DATE = re.compile(r"[0-9]{4}[-/.][0-9]{1,2}(?:[-/.][0-9]{1,2})?(?![0-9])")


def counted_years(text: str, calendar: str) -> Iterator[Mention]:
    """May overlap. The caller keeps the first of any that do."""
    for pattern, read, kind in _COMPILED[calendar]:
        for found in pattern.finditer(text):
            date = _WHOLE_DATE.match(text, found.start())
            yield Mention(
                found.start(), max(found.end(), date.end() if date else 0), read(found), kind
            )
