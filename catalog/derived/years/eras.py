"""Years of a reign or of the Republic: 乾隆三十六年, 昭和7.3.5, 民國60-65年."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from catalog.derived.years.mentions import ROC_OFFSET, Kind, Mention, Span, span_of
from catalog.derived.years.named import dynasty_before
from catalog.derived.years.numerals import MONTH_AND_DAY, NUMBER, number
from catalog.derived.years.patterns import HAN, OR, TO, compiled
from catalog.derived.years.reigns import BRANCHES, REIGNS, STEMS, Reign, meant, reign_names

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
_HAN = compiled(HAN)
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
    counts: list[int]
    end: int
    # Whether 年, or a month and day, shows that they are years.
    is_marked: bool
    is_decade: bool
    is_list: bool

    def listed(self) -> "list[_Counts]":
        return [self._replace(counts=[count]) for count in self.counts] if self.is_list else []


def _counts_at(text: str, position: int, *, of_a_reign: bool = False) -> _Counts | None:
    """One year, or several that share their era."""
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
        years = {reign: _years_of(reign, counted) for reign in REIGNS[name]}
    fitting = {reign: span for reign, span in years.items() if span}
    reign = meant(list(fitting), *dynasty_before(text, start))
    namesakes = tuple(span[0] for span in fitting.values())
    if not reign:
        return Mention(start, end, None, Kind.ERA_YEAR, namesakes)
    listed = tuple(_years_of(reign, each) for each in parts)
    return Mention(start, end, fitting[reign], Kind.ERA_YEAR, namesakes, listed)


def _is_a_year(counted: _Counts, text: str) -> bool:
    is_in_figures = text[counted.end - 1].isascii()
    return counted.is_marked or (is_in_figures and not _HAN.match(text, counted.end))


def _years_of(reign: Reign, counted: _Counts) -> Span | None:
    span = span_of(*(reign.year(count) or 0 for count in counted.counts))
    if span and counted.is_decade:
        return span[0], max(span[1], min(span[1] + 9, reign.last))
    return span


def roc_years(text: str) -> Iterator[Mention]:
    for era in _ROC.finditer(text):
        if compact := _COMPACT.match(text, era.end()):
            yield _compact(era.start(), compact)
            continue
        counted = _counts_at(text, era.end())
        if counted and (not era["short"] or counted.is_marked or text[era.end()].isascii()):
            yield _roc_mention(era.start(), counted, is_before=bool(era["before"]))


def bare_roc_years(text: str) -> Iterator[Mention]:
    """89/10/21, in a catalogue that is known to count so."""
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
    # 民國一九九七年 is a slip that is often made.
    return span_of(*(count + ROC_OFFSET * (count < 1000) for count in counts))
