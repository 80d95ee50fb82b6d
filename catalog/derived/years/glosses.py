"""Years beside the date, which may repeat it, sharpen it, contradict it, or be somebody's life."""

from itertools import pairwise

from catalog.derived.years.mentions import Kind, Mention, shared
from catalog.derived.years.patterns import HAN, compiled

_NAMED = (Kind.PERIOD, Kind.REIGN)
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


def without_fallbacks(mentions: list[Mention], text: str) -> list[Mention]:
    """Drops life dates and converted years, unless nothing else gives the date in figures."""
    spare = [each for each in mentions if each.kind is Kind.FALLBACK or _is_a_life(each, text)]
    if not spare:
        return mentions
    # 清(1644-1911) is no life.
    named_ends = [each.end for each in mentions if each.kind in _NAMED]
    spare = [
        each
        for each in spare
        if not any(_NAME_THEN_BRACKET.fullmatch(text, end, each.start) for end in named_ends)
    ]
    rest = [each for each in mentions if each not in spare]
    return rest if any(each.kind in _EXACT and each.years for each in rest) else mentions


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


def sharpened(mentions: list[Mention], text: str) -> list[Mention]:
    """Drops a span where its neighbour gives the very year: 1930s (1935)."""
    dropped = []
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
            dropped.append(span)
    return [each for each in mentions if each not in dropped]


def without_unsigned_years(mentions: list[Mention], text: str) -> list[Mention]:
    """Drops figures that leave it to their period to say BCE: 商(1300), 漢(206-220)."""
    if not any(each.years and each.years[0] < 0 for each in mentions):
        return mentions
    dropped = []
    for period, figures in pairwise(mentions):
        if not (period.years and figures.years and period.years[0] < 0 < figures.years[0]):
            continue
        (first, last), (low, high) = period.years, figures.years
        fits = shared(period.years, (-high, -low)) if last < 0 else low == -first < high
        # Two later dynasties were also called 周.
        is_namesake = text[period.start : period.end] == "周" and 690 <= low <= 960
        is_beside = _BEFORE_FIGURES.fullmatch(text, period.end, figures.start)
        if period.kind is Kind.PERIOD and fits and is_beside and not is_namesake:
            dropped.append(figures)
    return [each for each in mentions if each not in dropped]


def reconciled(mentions: list[Mention], text: str) -> tuple[list[Mention], bool]:
    """Where a date is given twice and differs, keeps one. Also tells whether any did."""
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
            before.kind in _NAMED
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
