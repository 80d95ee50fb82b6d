"""Drops the mentions that are not the object's date.

A year beside the date may repeat it, contradict it, be somebody's life, or be a copied reign mark.
"""

from collections.abc import Iterator
from itertools import pairwise

from catalog.derived.patterns import HAN, compiled
from catalog.derived.years.normalising import TO
from catalog.derived.years.spans import NAMED_KINDS, Kind, Mention, shared

_EXACT = (Kind.FIGURES, Kind.ERA_YEAR, Kind.CENTURY)
_SHORTEST_LIFE = 15
_AFTER_A_NAME = compiled(rf"(?:(?:{HAN}|[a-z]\.?) ?[(\[](?:[a-z ]+, ?)?|[a-z], [a-z .]+, )$")
_BIRTH_OR_DEATH = compiled(r"(?:(?<![a-z])(?:[bd]\.|born|died)(?: in)? ?|[生卒]於|[生卒]年:?)$")
_STILL_LIVING = compiled(r" ?[-~] ?[)\]]|[生卒][)\]]")
_DAY = r"[^()\[\]至到~、;]{0,8}[月日春夏秋冬#]|[-/.0-9]*"
_OPENS = compiled(rf"(?:{_DAY})? ?[(\[=]|")
_CLOSES = compiled(rf"年?(?:{_DAY})?\??(?:[)\]]|$)")
_NAME_THEN_BRACKET = compiled(r"(?:[代朝]|時[代期]|年間)? ?\(")
_MADE = compiled(r"年?(?:[0-9]+月)?[創繪製拍]?[作繪畫攝製]")
_MADE_IN = compiled(r"(?:[作繪畫攝製]於|(?:painted|made|dated)(?: in)? )$")
_PART_THEN_BRACKET = compiled(r"[初早中晚末前後期]* ?[(\[]約?")
_BEFORE_FIGURES = compiled(r"[代朝時初早中晚末期]*,? ?\(?約?")
_DECADE = compiled(r"(?:年代|[sx?u-])$")
_SOLAR_ERA = compiled("(?:中華)?民|明治|大正|昭和|平成|令和|[0-9]")


def without_conflicts(mentions: list[Mention], text: str) -> tuple[list[Mention], bool]:
    """The mentions of the object's own date, and whether that is given twice and differs."""
    for find in (_fallbacks, _unsigned_years, _copied_marks, _wider_spans):
        found = list(find(mentions, text))
        mentions = [each for each in mentions if each not in found]
    dropped: list[Mention] = []
    disagrees = False
    for before, after in pairwise(mentions):
        if not (before.years and after.years) or shared(before.years, after.years):
            continue
        if not _CLOSES.match(text, after.end):
            continue
        kinds = {before.kind, after.kind}
        if kinds == {Kind.ERA_YEAR, Kind.FIGURES} and _OPENS.fullmatch(
            text, before.end, after.start
        ):
            era, figures = (before, after) if before.kind is Kind.ERA_YEAR else (after, before)
            if figures.years and figures.years[0] in era.namesakes:
                dropped.append(era)
            elif not _is_explained(figures, era, mentions, text):
                dropped.append(figures)
                disagrees = True
        elif (
            before.kind in NAMED_KINDS
            and after.kind is Kind.FIGURES
            and _NAME_THEN_BRACKET.fullmatch(text, before.end, after.start)
        ):
            # A reign's years are certain, while a period's name may be another country's.
            dropped.append(after if before.kind is Kind.REIGN else before)
            disagrees = True
    return [each for each in mentions if each not in dropped], disagrees


def _is_explained(figures: Mention, era: Mention, mentions: list[Mention], text: str) -> bool:
    """Whether the figures are another date's in the text, or the end of a lunar year."""
    if not (figures.years and era.years):
        return False
    if figures.years[0] == era.years[1] + 1 and not _SOLAR_ERA.match(text, era.start):
        return True
    others = (each.years for each in mentions if each.kind is Kind.ERA_YEAR and each.years)
    return any(shared(figures.years, years) for years in others)


def _fallbacks(mentions: list[Mention], text: str) -> list[Mention]:
    """Life dates and converted years, unless nothing else gives the date in figures."""
    # The years of 清(1644-1911) are not a person's.
    named_ends = [each.end for each in mentions if each.kind in NAMED_KINDS]
    found = [
        each
        for each in mentions
        if each.kind is Kind.FALLBACK or _is_a_life(each, text)
        if not any(_NAME_THEN_BRACKET.fullmatch(text, end, each.start) for end in named_ends)
    ]
    exact = (each for each in mentions if each.kind in _EXACT and each.years)
    return found if any(each not in found for each in exact) else []


def _is_a_life(mention: Mention, text: str) -> bool:
    if mention.kind is not Kind.FIGURES or not mention.years:
        return False
    before = text[max(0, mention.start - 30) : mention.start]
    if _BIRTH_OR_DEATH.search(before):
        return True
    is_long = mention.years[1] - mention.years[0] >= _SHORTEST_LIFE
    return bool(
        (is_long or _STILL_LIVING.match(text, mention.end)) and _AFTER_A_NAME.search(before)
    )


def _wider_spans(mentions: list[Mention], text: str) -> Iterator[Mention]:
    """Finds a span whose neighbour gives the exact year: 1930s (1935)."""
    for before, after in pairwise(mentions):
        if not (before.years and after.years and before.kind in _EXACT and after.kind in _EXACT):
            continue
        both = shared(before.years, after.years)
        if before.years == after.years or both not in (before.years, after.years):
            continue
        year, span = (before, after) if both == before.years else (after, before)
        is_gloss = _PART_THEN_BRACKET.fullmatch(text, before.end, after.start) and _CLOSES.match(
            text, after.end
        )
        is_made = _MADE.match(text, year.end) or _MADE_IN.search(
            text, max(0, year.start - 12), year.start
        )
        if is_made or (is_gloss and _DECADE.search(text, span.start, span.end)):
            yield span


def _unsigned_years(mentions: list[Mention], text: str) -> Iterator[Mention]:
    """Finds figures that only their period shows to be BCE: 商(1300), 漢(206-220)."""
    for period, figures in pairwise(mentions):
        if not (period.years and figures.years and period.years[0] < 0 < figures.years[0]):
            continue
        (first, last), (low, high) = period.years, figures.years
        fits = shared(period.years, (-high, -low)) if last < 0 else low == -first < high
        # Two later dynasties were also called 周.
        is_namesake = text[period.start : period.end] == "周" and 690 <= low <= 960
        is_beside = _BEFORE_FIGURES.fullmatch(text, period.end, figures.start)
        if period.kind is Kind.PERIOD and fits and is_beside and not is_namesake:
            yield figures


_MARK = compiled(r"年?(?:御?[製造])?[」』\"”']?(?:[四六]字|[楷篆]書|青花|寄託|[偽仿底])*款| ?mark")
# With no 款 this is a true date, unless it stands straight after a later one.
_MADE_IN_REIGN = compiled("年[製造]")
_FILLER = compiled(r"[代朝初早中晚末期年間 ,(「『\"“]*大?")


def _copied_marks(mentions: list[Mention], text: str) -> Iterator[Mention]:
    """Finds a reign mark beside a later date, since potters and founders often copied old marks:
    清康熙 成化款 is of the Kangxi reign."""
    for index, reign in enumerate(mentions):
        if reign.kind not in (Kind.REIGN, Kind.ERA_YEAR) or not reign.years:
            continue
        is_mark = _MARK.match(text, reign.end)
        if not (is_mark or _MADE_IN_REIGN.match(text, reign.end)):
            continue
        # The 明 of 大明成化年製 is part of the mark.
        first = index - (index > 0 and _is_dynasty_of(mentions[index - 1], reign))
        if first:
            other = mentions[first - 1]
            between = text[other.end : mentions[first].start]
        elif is_mark and index + 1 < len(mentions):
            other = mentions[index + 1]
            between = text[reign.end : other.start]
        else:
            continue
        is_beside = _FILLER.fullmatch(between) or (is_mark and not compiled(TO).search(between))
        if is_beside and other.years and reign.years[1] <= other.years[0]:
            yield from mentions[first : index + 1]


def _is_dynasty_of(period: Mention, reign: Mention) -> bool:
    is_next = period.kind is Kind.PERIOD and period.end == reign.start
    return bool(is_next and period.years and reign.years and shared(period.years, reign.years))
