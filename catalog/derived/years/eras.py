"""Finds dynasties, periods and reigns by name, and the years of a reign or of the Republic."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from catalog.derived.patterns import HAN, any_of, compiled
from catalog.derived.years.chronology import (
    BRANCHES,
    JAPAN,
    KOREA,
    OF_JAPAN,
    PERIODS,
    PERIODS_IN,
    PRESENT,
    REIGNS,
    STEMS,
    VIETNAM,
    WORDLIKE,
    Reign,
    choose_reign,
    reign_names,
)
from catalog.derived.years.normalising import OR, TO
from catalog.derived.years.spans import ROC_OFFSET, Kind, Mention, Span, span_of
from catalog.text.folding import fold
from catalog.text.numerals import MONTH_AND_DAY, NUMBER, number

_PERIOD = compiled(any_of(PERIODS_IN[JAPAN]))
_COUNTRIES = {
    KOREA: compiled("韓國|朝鮮|新羅|百濟|高句麗"),
    VIETNAM: compiled("越南|安南"),
    fold("滿洲國"): compiled("滿洲|偽滿"),
    # Beside another of Japan's periods, or with a part of its own, 平安 is no ordinary word.
    JAPAN: compiled("日本|繩文|彌生|古墳|鎌倉|室町|(?:飛鳥|奈良|平安|桃山)\\(?[初前中後末]期"),
}
# What may stand next to a period's name: 明 is a dynasty in 晚明, but not in 不明.
_BEFORE_A_NAME = compiled(
    rf"(?<!{HAN})(?<![0-9])|(?<=[至到迄約大皇初盛中晚早末期或及與和代朝年于於為疑傳款])"
    "|(?<=中國|臺灣|日本|韓國|越南)"
)
_AFTER_A_NAME = compiled(
    rf"(?!{HAN})|[至到迄初盛中晚早末前後或及與和代朝以之時仿款頃]|年[間製款]|風格|臺灣|大[明清]"
    "|[一二三四五六七八九十]{1,3}(?:[-~至]|世紀)"
)
_EARLY = compiled(r"(?:時[期代])?[之的(]?(?:初|早[期年])")
_EARLY_YEARS = 20
_OF_A_MARKED_PIECE = compiled("(?:(?<=[明清])|(?<=[明清][代朝])).{2,20}款")
_RULER = compiled(rf"[代朝]?(?:{HAN}{{1,4}}?[祖宗帝后王主]){{0,2}}")
# Room for a dynasty's name and two rulers' titles.
_LONGEST_LEAD = 18


def named_periods(text: str) -> Iterator[Mention]:
    """Finds periods and reigns with no year, unless they may be part of another word."""
    table = PERIODS_IN.get(_country(text), PERIODS)
    found = [
        Mention(*each.span(), _period_years(period, each), Kind.PERIOD)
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
    # A name that could be a word still counts if it adjoins another name, as in 清乾隆.
    started: list[Mention] = []
    for each in kept:
        if _starts_as_a_name(each, text, started[-1] if started else None):
            started.append(each)
    next_start = None
    for each in reversed(started):
        if each.end == next_start or _ends_as_a_name(each, text):
            next_start = each.start
            yield each


def _period_years(period: Span, name: re.Match[str]) -> Span:
    """A period's years. "Early" shortens only a period that has not ended."""
    text, (first, last) = name.string, period
    is_early = _EARLY.match(text, name.end()) or text.endswith("early", 0, name.start())
    return (first, first + _EARLY_YEARS - 1) if is_early and last == PRESENT else period


def is_ruler(text: str) -> bool:
    """Whether the text is empty or a ruler's title, as between 明 and 萬曆 in 明神宗萬曆."""
    return _RULER.fullmatch(text) is not None


def dynasty_before(text: str, position: int) -> tuple[str, Span | None]:
    """The dynasty or country named before a reign at this position, and its period."""
    for found in reversed(list(_PERIOD.finditer(text, max(0, position - _LONGEST_LEAD), position))):
        if found[0] in PERIODS and is_ruler(text[found.end() : position]):
            return (JAPAN if found[0] in OF_JAPAN else found[0]), PERIODS[found[0]]
    return _country(text[:position]), None


def _country(text: str) -> str:
    return next((country for country, words in _COUNTRIES.items() if words.search(text)), "")


def _is_wordlike(name: Mention, text: str) -> bool:
    written = text[name.start : name.end]
    return name.kind is Kind.REIGN or len(written) == 1 or written in WORDLIKE


def _starts_as_a_name(name: Mention, text: str, before: Mention | None) -> bool:
    if text.endswith(fold("仿"), 0, name.start):
        return False
    if not _is_wordlike(name, text) or _BEFORE_A_NAME.match(text, name.start):
        return True
    return before is not None and is_ruler(text[before.end : name.start])


def _ends_as_a_name(name: Mention, text: str) -> bool:
    if not _is_wordlike(name, text) or _AFTER_A_NAME.match(text, name.end):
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
    reign = choose_reign(REIGNS[name], dynasty, period)
    # Many reign names are also ordinary words, such as 文化 and 大同.
    is_sure = reign and (reign.is_of(dynasty) or (reign.is_well_known and reign.first >= 1368))
    years = (reign.first, reign.last) if reign and is_sure else None
    return Mention(start, start + len(name), years, Kind.REIGN)


_CYCLE = f"[{STEMS}][{BRANCHES}]"
_MONTH = rf"閏?(?:{NUMBER}|[元正冬臘])月(?:初?{NUMBER}[日號]|初{NUMBER})?"
_COUNT = compiled(
    rf"(?P<count>(?![1-9][0-9]{{3}}){NUMBER}|元(?=[年載.]))(?![月日時]|st|nd|rd|th)"
    rf"(?:(?P<decade>年代|s\b)|(?P<unit>學?[年載]度?)(?:(?:歲次)?{_CYCLE})?(?P<month>{_MONTH})?"
    r"|(?P<date>[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[/.](?:0?[1-9]|1[0-2]))(?![0-9]))?"
)
_JOINT = compiled(rf" ?(?:{TO}|{OR}|/) ?")
_LISTS = compiled(rf" ?{OR} ?")
# May stand between a reign and its year: 大正時代12年, 同治穆宗八年.
_AFTER_REIGN = compiled(rf"(?:時代|{HAN}[祖宗])?(?:(?:歲次)?(?P<cycle>{_CYCLE})年?)?")
# 民 alone is the Republic, unless it ends a word such as 居民.
_ROC = compiled(
    r"(?:(?:中華)?民國|(?<![府農居移人國公市住難平漁殖村鄉縣區榮軍全])(?P<short>民))(?P<before>前)?"
)
_COMPACT = compiled(rf"(?<![0-9a-z])(?P<count>[01]?[0-9]{{2}}){MONTH_AND_DAY}(?![0-9])")
_BARE = compiled(
    rf"(?<![0-9a-z/.第宗祖帝王紀前])(?<!西元)(?=(?:{NUMBER}|元)"
    rf"(?:學?年|[-/.][0-9]{{1,2}}[-/.][0-9]|(?:{TO}|、){NUMBER}年|(?:[/.][0-9]{{1,2}}|{TO}[0-9]+)?$))"
)


class _Counts(NamedTuple):
    """The numbers of one or more years within an era."""

    counts: list[int]
    end: int
    # Whether 年, or a month and day, shows that they are years.
    is_marked: bool
    is_decade: bool
    is_list: bool

    def listed(self) -> "list[_Counts]":
        return [self._replace(counts=[count]) for count in self.counts] if self.is_list else []


def _counts_at(text: str, position: int, *, of_a_reign: bool = False) -> _Counts | None:
    """Reads the number of a year at this position, or of several that share their era."""
    found = _COUNT.match(text, position)
    if not found:
        return None
    run = [found]
    while (joint := _JOINT.match(text, found.end())) and (more := _COUNT.match(text, joint.end())):
        # 民國5-10 is a month, and the 25 of 89.10.21-25 is a day. But libraries write a reign's
        # month after a dot, so 明治8-9 is two years.
        marks = "/" if of_a_reign else "/-"
        may_be_month = joint[0].strip() in marks or more["count"].startswith("0")
        is_year = more["unit"] or more["decade"] or (more["date"] and found["date"])
        is_later = number(more["count"]) > max(12 * may_be_month, number(found["count"]))
        if not (is_year or (is_later and not (found["date"] or found["month"]))):
            break
        run.append(found := more)
    is_marked = bool(found["unit"] or found["decade"] or any(each["date"] for each in run))
    counts = [number(each["count"]) for each in run]
    joints = [text[one.end() : other.start()] for one, other in pairwise(run)]
    is_list = bool(joints) and all(map(_LISTS.fullmatch, joints))
    return _Counts(counts, found.end(), is_marked, bool(found["decade"]), is_list)


def reign_years(text: str) -> Iterator[Mention]:
    """Finds years of a reign: 乾隆三十六年, 昭和7.3.5."""
    done = 0
    for start, name in reign_names(text):
        after = _AFTER_REIGN.match(text, start + len(name))
        if start >= done and after and (mention := _reign_year(text, start, name, after)):
            done = mention.end
            yield mention


def _reign_year(text: str, start: int, name: str, after: re.Match[str]) -> Mention | None:
    years: dict[Reign, Span | None]
    parts: list[_Counts] = []
    if after["cycle"]:
        end = after.end()
        years = {reign: span_of(reign.year_named(after["cycle"]) or 0) for reign in REIGNS[name]}
    else:
        counted = _counts_at(text, after.end(), of_a_reign=True)
        if not counted or not _is_a_year(counted, text) or max(counted.counts) > 999:
            return None
        end, parts = counted.end, counted.listed()
        years = {reign: _reign_span(reign, counted) for reign in REIGNS[name]}
    fitting = {reign: span for reign, span in years.items() if span}
    reign = choose_reign(list(fitting), *dynasty_before(text, start))
    namesakes = tuple(span[0] for span in fitting.values())
    listed = tuple(_reign_span(reign, each) for each in parts if reign)
    return Mention(start, end, fitting[reign] if reign else None, Kind.ERA_YEAR, namesakes, listed)


def _is_a_year(counted: _Counts, text: str) -> bool:
    is_in_figures = text[counted.end - 1].isascii()
    return counted.is_marked or (is_in_figures and not compiled(HAN).match(text, counted.end))


def _reign_span(reign: Reign, counted: _Counts) -> Span | None:
    span = span_of(*(reign.year(count) or 0 for count in counted.counts))
    if span and counted.is_decade:
        return span[0], max(span[1], min(span[1] + 9, reign.last))
    return span


def roc_years(text: str) -> Iterator[Mention]:
    """Finds years of the Republic that name it: 民國60-65年, 民前二年."""
    for era in _ROC.finditer(text):
        counted = _counts_at(text, era.end())
        if compact := _COMPACT.match(text, era.end()):
            yield _compact(era.start(), compact)
        elif counted and (not era["short"] or counted.is_marked or text[era.end()].isascii()):
            yield _roc_mention(era.start(), counted, is_before=bool(era["before"]))


def bare_roc_years(text: str) -> Iterator[Mention]:
    """Finds years of the Republic that do not name it, 89/10/21, for `calendar = "roc"`."""
    for compact in _COMPACT.finditer(text):
        yield _compact(compact.start(), compact)
    done = 0
    for found in _BARE.finditer(text):
        if found.start() >= done and (counted := _counts_at(text, found.start())):
            done = counted.end
            yield _roc_mention(found.start(), counted, is_before=False)


def _roc_mention(start: int, counted: _Counts, *, is_before: bool) -> Mention:
    years, *listed = (_roc(each, is_before=is_before) for each in (counted, *counted.listed()))
    return Mention(start, counted.end, years, Kind.ERA_YEAR, listed=tuple(listed))


def _compact(start: int, found: re.Match[str]) -> Mention:
    count = int(found["count"])
    return Mention(start, found.end(), span_of(count and count + ROC_OFFSET), Kind.ERA_YEAR)


def _roc(counted: _Counts, *, is_before: bool) -> Span | None:
    counts = counted.counts
    if not all(counts):
        return None
    if is_before:
        return span_of(*(ROC_OFFSET + 1 - count for count in counts))
    if counted.is_decade:
        counts = [*counts, counts[-1] + 9]
    # 民國一九九七年 is a common mistake for 1997.
    return span_of(*(count + ROC_OFFSET * (count < 1000) for count in counts))
