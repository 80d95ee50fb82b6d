"""Dynasties, periods and reigns that are named with no year."""

import re
from collections.abc import Iterator

from catalog.derived.years.mentions import Kind, Mention, Span
from catalog.derived.years.patterns import HAN, any_of, compiled
from catalog.derived.years.periods import (
    JAPAN,
    KOREA,
    PERIODS,
    PERIODS_IN,
    PRESENT,
    VIETNAM,
    WORDLIKE,
    Period,
)
from catalog.derived.years.reigns import REIGNS, meant, reign_names
from catalog.text.folding import fold

_PERIOD = compiled(any_of(PERIODS_IN[JAPAN]))
_COUNTRIES = {
    KOREA: compiled("韓國|朝鮮|新羅|百濟|高句麗"),
    VIETNAM: compiled("越南|安南"),
    fold("滿洲國"): compiled("滿洲|偽滿"),
    # Beside another of Japan's periods, or with a part of its own, 平安 is no ordinary word.
    JAPAN: compiled("日本|繩文|彌生|古墳|鎌倉|室町|(?:飛鳥|奈良|平安|桃山)\\(?[初前中後末]期"),
}
_ANY_COUNTRY = compiled("|".join(pattern.pattern for pattern in _COUNTRIES.values()))
# Words that may touch a name and leave it a name: 明 is a dynasty in 晚明, but not in 不明.
_LED = compiled(
    rf"(?<!{HAN})(?<![0-9])|(?<=[至到迄約大皇初盛中晚早末期或及與和代朝年于於為疑傳款])"
    "|(?<=中國|臺灣|日本|韓國|越南)"
)
_FOLLOWED = compiled(
    rf"(?!{HAN})|[至到迄初盛中晚早末前後或及與和代朝以之時仿款頃]|年[間製款]|風格|臺灣|大[明清]"
    "|[一二三四五六七八九十]{1,3}(?:[-~至]|世紀)"
)
_EARLY = compiled(r"(?:時[期代])?[之的(]?(?:初|早[期年])")
_EARLY_YEARS = 20
_OF_A_MARKED_PIECE = compiled("(?:(?<=[明清])|(?<=[明清][代朝])).{2,20}款")
_IMITATED = compiled("(?<=仿)")
_RULER = compiled(rf"[代朝]?(?:{HAN}{{1,4}}?[祖宗帝后王主]){{0,2}}")
# A dynasty's name, and two titles after it.
_LONGEST_LEAD = 18


def bare_names(text: str) -> Iterator[Mention]:
    """Only where the words around them leave no doubt."""
    table = PERIODS_IN.get(_country(text), PERIODS)
    found = [
        Mention(*each.span(), _years_of(period, each), Kind.PERIOD)
        for each in _PERIOD.finditer(text)
        if (period := table.get(each[0]))
    ]
    found += [_bare_reign(text, start, name) for start, name in reign_names(text)]
    # 明正德 also holds 明正: longer names win, then periods, then earlier ones.
    kept: list[Mention] = []
    taken: set[int] = set()
    for each in sorted(found, key=lambda each: each.start - each.end):
        if each.years and taken.isdisjoint(places := range(each.start, each.end)):
            taken.update(places)
            kept.append(each)
    kept.sort(key=lambda each: each.start)
    # A name may owe its standing to the one before it, or to the one after.
    led: list[Mention] = []
    for each in kept:
        if _is_led(each, text, led[-1] if led else None):
            led.append(each)
    next_start = None
    for each in reversed(led):
        if each.end == next_start or _is_followed(each, text):
            next_start = each.start
            yield each


def _years_of(period: Period, name: re.Match[str]) -> Span:
    """The early part of a period gives the whole, unless the period has no end."""
    text = name.string
    if period.last == PRESENT and (
        _EARLY.match(text, name.end()) or text.endswith("early", 0, name.start())
    ):
        return period.first, period.first + _EARLY_YEARS - 1
    return period.first, period.last


def is_ruler(text: str) -> bool:
    """Whether it is nothing, or what stands between a dynasty and its reign: 明神宗萬曆."""
    return _RULER.fullmatch(text) is not None


def dynasty_before(text: str, position: int) -> tuple[str, Period | None]:
    """The dynasty or the country that a reign's name at the position belongs to."""
    for found in reversed(list(_PERIOD.finditer(text, max(0, position - _LONGEST_LEAD), position))):
        if found[0] in PERIODS and is_ruler(text[found.end() : position]):
            return (JAPAN if PERIODS[found[0]].japanese else found[0]), PERIODS[found[0]]
    return _country(text[:position]), None


def _country(text: str) -> str:
    if not _ANY_COUNTRY.search(text):
        return ""
    return next(country for country, words in _COUNTRIES.items() if words.search(text))


def _is_wordlike(name: Mention, text: str) -> bool:
    written = text[name.start : name.end]
    return name.kind is Kind.REIGN or len(written) == 1 or written in WORDLIKE


def _is_led(name: Mention, text: str, before: Mention | None) -> bool:
    if _IMITATED.match(text, name.start):
        return False
    if not _is_wordlike(name, text) or _LED.match(text, name.start):
        return True
    return before is not None and is_ruler(text[before.end : name.start])


def _is_followed(name: Mention, text: str) -> bool:
    if not _is_wordlike(name, text) or _FOLLOWED.match(text, name.end):
        return True
    if name.end - name.start > 1 and text.startswith("期", name.end):
        return True
    if name.kind is Kind.REIGN:
        # Any words may describe a marked piece: 清康熙青花 成化款.
        return _OF_A_MARKED_PIECE.match(text, name.start) is not None
    ruler = _RULER.match(text, name.end)
    return bool(ruler and ruler[0])


def _bare_reign(text: str, start: int, name: str) -> Mention:
    dynasty, period = dynasty_before(text, start)
    reign = meant(REIGNS[name], dynasty, period)
    # Many reign names are also ordinary words, such as 文化 and 大同.
    is_sure = reign and (reign.is_of(dynasty) or (reign.is_well_known and reign.first >= 1368))
    years = (reign.first, reign.last) if reign and is_sure else None
    return Mention(start, start + len(name), years, Kind.REIGN)
