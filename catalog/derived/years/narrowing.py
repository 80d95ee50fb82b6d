"""Combines neighbouring mentions: 清乾隆三十六年 is one year, but 明至清 is both dynasties."""

from typing import NamedTuple

from catalog.derived.patterns import compiled
from catalog.derived.years.chronology import OF_TAIWAN, UMBRELLAS
from catalog.derived.years.eras import is_ruler
from catalog.derived.years.normalising import DATE_WORDS, OR, ORDINAL, TO
from catalog.derived.years.spans import NAMED_KINDS, Kind, Mention, Span, hull, shared, united
from catalog.text.numerals import NUMBER

_EXACT = (Kind.FIGURES, Kind.ERA_YEAR, Kind.FALLBACK)
# What may stand between two ways of giving one date: 清 十八世紀, 江戶時代後期(1800).
_ASIDE = compiled(
    r"(?:[初早中]期?[至-](?=[中晚末])|[()\[\],:.·‧・/_ 代朝初早中晚末前後期葉時約年間上下半頃月#]|"
    rf"臺灣的?|中國|日本|韓國|mid-? to |(?:{DATE_WORDS})-?|[1-4]{ORDINAL}|mark)*+"
)
_ROC = compiled(f"中華|民|元年|{NUMBER}")
# How many years 明末清初 reaches to each side of the change.
_TRANSITION = 20
_ENDING = compiled(rf"(?:[代朝]|時[代期])?末[期年葉]?(?:{TO}|[、/,])?")
_BEGINNING = compiled(r"(?:[代朝]|時[代期])?初|(?<=初)")
_BOTH = compiled("之[際交]|易代|鼎革")
_LATE_QING = compiled(rf"(?:(?<=晚)|(?<=late))清代?(?:{TO}|[、/,])? ?(?:民初|民國初|early民國)")
# The early or late part of a reign, at one end of a range: this share of it, up to so many years.
_PART_OF_A_REIGN, _LONGEST_PART = 0.4, 9
_LATE = compiled(rf"(?:年間|時[代期])?(?:末[期年葉]?|晚[期年]|後期)(?:{TO}|[、/,])?")
_EARLY = compiled("(?:年間|時[代期])?(?:初|[早前]期|早年)")
_TO = compiled(f"[^(),;]{{0,4}}{TO}")
_STILL_OPEN = compiled(rf"年?(?:{TO})(?:[至迄]?今)? ?\)")
_LISTS = compiled(f"[,;。]|{OR}")
_RANGES = compiled(
    rf"{TO}(?![0-9]{{1,2}}(?![0-9]))|[起始止終訖]|[完竣]工|[完落]成|finish|complet|\bend"
)
_BETWEEN = compiled("between|zwischen|entre|介於|之間|[0-9年]間$")
_REPUBLIC = compiled("(?:中華)?民國")


class _Dated(NamedTuple):
    """A mention, or several that turned out to give one date."""

    start: int
    end: int
    years: Span
    kind: Kind


def narrowed(mentions: list[Mention], text: str) -> tuple[Span, ...]:
    """The spans of years that the mentions give together, in order."""
    kept: list[_Dated] = []
    frame: Span | None = None
    for mention in mentions:
        if not mention.years:
            continue
        after = _Dated(mention.start, mention.end, mention.years, mention.kind)
        before = kept[-1] if kept else None
        if before and (joined := _joined(before, after, text)):
            if (before.kind, after.kind) == (Kind.PERIOD, Kind.REIGN):
                frame = before.years
            kept.pop()
            # The figures of 明至清(1600-1700) speak for both dynasties.
            years, kind = joined
            if frame and before.kind is after.kind is Kind.REIGN:
                years = _overlap(frame, years) or years
            while after.kind not in NAMED_KINDS and kept and _is_covered(kept[-1], after):
                kept.pop()
                years = after.years[0], years[1]
            kept.append(_Dated(before.start, after.end, years, kind))
        elif frame and after.kind is Kind.REIGN:
            # The period of 日治大正至昭和 holds for the second reign too.
            kept.append(after._replace(years=_overlap(frame, after.years) or after.years))
        else:
            kept.append(after)
    return _spans(kept, mentions, text)


def _spans(dates: list[_Dated], mentions: list[Mention], text: str) -> tuple[Span, ...]:
    """Keeps dates apart only if they are plainly listed. Others become the ends of one span."""
    may_be_apart = not _BETWEEN.search(text)
    listed = {each.years: each.listed for each in mentions if may_be_apart}
    spans: list[Span] = []
    for place, each in enumerate(dates):
        parts = [part for part in listed.get(each.years, ()) if part] or [each.years]
        joint = text[dates[place - 1].end : each.start]
        if place and not (may_be_apart and _LISTS.search(joint) and not _RANGES.search(joint)):
            parts[0] = hull((spans.pop(), parts[0]))
        spans += parts
    return united(spans)


def _is_covered(name: _Dated, figures: _Dated) -> bool:
    return name.kind in NAMED_KINDS and figures.years[0] < name.years[1] <= figures.years[1]


def _overlap(one: Span, other: Span) -> Span | None:
    """The years that two spans share. None if one only ends in the year that the other begins."""
    both = shared(one, other)
    return both if both and (both[0] < both[1] or both in (one, other)) else None


def _joined(before: _Dated, after: _Dated, text: str) -> tuple[Span, Kind] | None:
    """The years and kind of the one date that two neighbours give, or None if they give two."""
    between = text[before.end : after.start]
    is_aside = _ASIDE.fullmatch(between) is not None
    if before.kind is after.kind is Kind.PERIOD:
        years = _transition(before, after, text) or (is_aside and _subperiod(before, after, text))
        return (years, Kind.PERIOD) if years else None
    if before.kind is Kind.REIGN and after.kind in NAMED_KINDS:
        if years := _range_of_parts(before, after, text):
            return years, after.kind
        # Two countries' reigns: 光緒/明治.
        both = shared(before.years, after.years)
        if is_aside and between and both and both[0] < both[1]:
            return both, after.kind
    is_reign = after.kind in (Kind.REIGN, Kind.ERA_YEAR) and not _ROC.match(text, after.start)
    if before.kind is Kind.PERIOD and is_reign and (is_aside or is_ruler(between)):
        return _reign_of_period(before, after, text)
    is_gloss = (
        before.kind in NAMED_KINDS and between.endswith("(") and after.kind not in NAMED_KINDS
    )
    if not (is_aside or is_gloss):
        return None
    if before.kind in _EXACT:
        # A lone character that does not fit the year before it is a word: 1998年 金.
        is_word = after.kind is Kind.PERIOD and after.end - after.start == 1 and not between
        fits = after.kind not in _EXACT and shared(before.years, after.years)
        return (before.years, before.kind) if fits or (is_word and after.end == len(text)) else None
    if after.kind in _EXACT:
        if is_gloss and _STILL_OPEN.match(text, after.end) and shared(before.years, after.years):
            return (after.years[0], before.years[1]), before.kind  # 戰後(1945~)
        # After 清(1644-1911) the date is still a period, which more may narrow.
        is_range = after.years[0] < after.years[1]
        kind = before.kind if is_gloss and is_range else after.kind
        return (after.years, kind) if shared(before.years, after.years) else None
    years = _overlap(before.years, after.years) if before.kind is not after.kind else None
    return (years, after.kind) if years else None


def _reign_of_period(period: _Dated, reign: _Dated, text: str) -> tuple[Span, Kind] | None:
    if reign.kind is Kind.REIGN and (years := _overlap(period.years, reign.years)):
        return years, reign.kind
    if reign.kind is Kind.REIGN and reign.years[0] == period.years[1]:
        return None  # 江戶 明治
    # A year or a ruler shows that a distant reign is a namesake dynasty's: 宋元嘉二年.
    is_sure = reign.kind is Kind.ERA_YEAR or not _ASIDE.fullmatch(text, period.end, reign.start)
    return (reign.years, reign.kind) if is_sure or is_near(period.years, reign.years) else None


def is_near(dynasty: Span, reign: Span) -> bool:
    """Whether the reign may be the dynasty's. It may lie just outside, as 清天命 and 明永曆 do."""
    return shared((dynasty[0] - 50, dynasty[1] + 50), reign) is not None


def _subperiod(before: _Dated, after: _Dated, text: str) -> Span | None:
    """The years of a period that is named within another, as in 五代後梁, or else None."""
    broad, narrow = text[before.start : before.end], text[after.start : after.end]
    is_part = broad in UMBRELLAS or (
        broad[0] in narrow and (len(broad) <= len(narrow) or broad in OF_TAIWAN)
    )
    # Taiwan's periods run beside China's: 民國/戰後, 民國/臺灣的日治時期. But 日治/民國 is a list.
    around = text[before.start - 1 : before.start] + text[before.end : after.start]
    is_beside = "的" in around or (
        any(_REPUBLIC.fullmatch(name) for name in (broad, narrow))
        and not OF_TAIWAN.isdisjoint((broad, narrow))
        and (after.years[0] < before.years[0] or after.years[1] == before.years[1])
    )
    return _overlap(before.years, after.years) if is_part or is_beside else None


def _range_of_parts(reign: _Dated, after: _Dated, text: str) -> Span | None:
    """The years of a range from late in one reign or to early in the next, or else None:
    大正末年至昭和初年."""
    is_late = _LATE.fullmatch(text, reign.end, after.start)
    is_early = _EARLY.match(text, after.end)
    is_range = _TO.fullmatch(text, reign.end, after.start) or (is_late and is_early)
    if not (is_range and (is_late or is_early)) or after.years[0] < reign.years[1]:
        return None
    return (
        reign.years[1] - _part(reign) if is_late else reign.years[0],
        after.years[0] + _part(after) if is_early else after.years[1],
    )


def _part(name: _Dated) -> int:
    length = name.years[1] - name.years[0]
    if name.kind is Kind.REIGN:
        return min(round(length * _PART_OF_A_REIGN), _LONGEST_PART)
    return min(length, _TRANSITION)


def _transition(before: _Dated, after: _Dated, text: str) -> Span | None:
    """The years around a change of dynasty, as in 明末清初, or else None."""
    is_worded = (
        (_ENDING.fullmatch(text, before.end, after.start) and _BEGINNING.match(text, after.end))
        or (before.end == after.start and _BOTH.match(text, after.end))
        or _LATE_QING.match(text, before.start)
    )
    first, last = sorted((before.years[1], after.years[0]))
    if not is_worded or last - first > 2 * _TRANSITION:
        return None
    if text[after.start : after.end] in OF_TAIWAN:
        first = last = after.years[0]
    elif after.years[1] < last:
        return None
    return (
        max(first - _TRANSITION, before.years[0]) or -1,
        min(last + _TRANSITION, after.years[1]) or 1,
    )
