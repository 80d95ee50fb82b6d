"""The periods that a date names. Years alone name none: 1750 may be any country's."""

from catalog.derived.years.mentions import Kind, Mention, shared
from catalog.derived.years.named import is_ruler
from catalog.derived.years.patterns import compiled
from catalog.derived.years.periods import PERIODS
from catalog.derived.years.prehistory import ages_in
from catalog.derived.years.reading import standing_mentions
from catalog.derived.years.reigns import REIGNS, reign_names
from catalog.derived.years.timeline import (
    FILED_UNDER,
    JAPANESE_RULE,
    REPUBLIC,
    TIMELINE,
    narrowest,
    period_of_reign,
)
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold

COLONIAL_REIGNS = ("明治", "大正", "昭和")
_REPUBLIC = compiled("(?:中華)?民國?+(?!前)")
_BEFORE = compiled("(?:[代朝]|時[期代])?[以之]前")
_ABROAD = compiled("日本(?!時[代期]|統治|殖民|[治領據佔占])|韓國|朝鮮|滿洲")
_TAIWAN = compiled("臺灣|日[治據領]")
# With no year, these words still put a reign within Japan's rule of Taiwan.
_COLONIAL_PART = compiled("明治(?:年間|末|[晚後]期)|昭和(?:年間|初|[早前]期)")
_OF_TAIWAN = ("荷西", "明鄭", JAPANESE_RULE)


@bounded_cache
def periods_in_date(text: str, *, is_abroad: bool = False) -> tuple[str, ...]:
    """`is_abroad` says that the thing is known to be another country's."""
    mentions, respelt = standing_mentions(text)
    is_abroad = (is_abroad or bool(_ABROAD.search(respelt))) and not _TAIWAN.search(respelt)
    found: list[tuple[Mention, str]] = []
    for mention in mentions:
        period = _period_of(mention, respelt, is_abroad)
        if found and mention.kind in (Kind.REIGN, Kind.ERA_YEAR) and period:
            before, dynasty = found[-1]
            if before.kind is Kind.PERIOD and is_ruler(respelt[before.end : mention.start]):
                if dynasty in _OF_TAIWAN:
                    continue  # 明鄭永曆
                if _is_a_namesake(before, mention):
                    found.pop()  # 宋元嘉二年
        if period and not _BEFORE.match(respelt, mention.end):
            found.append((mention, period))
    periods = [period for _, period in found]
    if JAPANESE_RULE in periods:
        periods = [period for period in periods if period not in COLONIAL_REIGNS]
    return narrowest([*ages_in(respelt), *periods])


def _is_a_namesake(dynasty: Mention, reign: Mention) -> bool:
    if not (dynasty.years and reign.years):
        return False
    return not shared((dynasty.years[0] - 50, dynasty.years[1] + 50), reign.years)


def _period_of(mention: Mention, text: str, is_abroad: bool) -> str:
    if not mention.years:
        return ""
    written = text[mention.start : mention.end]
    if mention.kind is Kind.PERIOD:
        period = FILED_UNDER.get(written, "")
        if written not in PERIODS:
            return period
        # Japan's 戰國 and Korea's 三國 have other years, and are not China's.
        is_foreign = mention.years[0] != PERIODS[written].first
        return "" if is_foreign or (is_abroad and written == fold("戰後")) else period
    if mention.kind not in (Kind.REIGN, Kind.ERA_YEAR):
        return ""
    if _REPUBLIC.match(written):
        return REPUBLIC
    name = next((name for start, name in reign_names(written) if start == 0), "")
    reigns = [each for each in REIGNS.get(name, ()) if each.first <= mention.years[0]]
    reigns = [each for each in reigns if mention.years[0] <= each.last + 1]
    if not reigns:
        return ""
    period = period_of_reign(max(reigns, key=lambda each: each.is_well_known))
    if period in COLONIAL_REIGNS and not is_abroad:
        is_within = shared(mention.years, TIMELINE[JAPANESE_RULE].years) == mention.years
        if is_within or _COLONIAL_PART.match(text, mention.start):
            return JAPANESE_RULE
    return period
