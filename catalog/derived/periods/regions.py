"""The periods that years alone stand for in each region."""

from catalog.derived.periods.timeline import TIMELINE, lineage
from catalog.derived.years.spans import Span, shared

TAIWAN, CHINA, JAPAN = "taiwan", "china", "japan"
# 金門 and 馬祖, which were never part of the Japanese colony.
FUJIAN = "fujian"

# Where states stood side by side, years cannot tell which, so the 遼 and the 金 are left out.
_SUCCESSIONS = {
    TAIWAN: "荷西 明鄭 清 日治 戰後",
    FUJIAN: "北宋 南宋 元 明 明鄭 清 民國 戰後",
    CHINA: "商 西周 春秋 戰國 秦 西漢 新莽 東漢 三國 西晉 東晉 南北朝 "
    "隋 唐 五代 北宋 南宋 元 明 清 民國",
    JAPAN: "飛鳥 奈良 平安 鎌倉 室町 桃山 江戶 明治 大正 昭和 平成 令和",
}
# Where a period's years in the region are not those of the timeline.
_YEARS: dict[tuple[str, str], Span] = {
    (TAIWAN, "明鄭"): (1662, 1683),
    (TAIWAN, "清"): (1683, 1895),
    (FUJIAN, "元"): (1279, 1368),
    (FUJIAN, "明鄭"): (1646, 1680),
    (FUJIAN, "清"): (1680, 1911),
    (FUJIAN, "民國"): (1912, 1949),
    (CHINA, "三國"): (220, 265),
    (CHINA, "隋"): (589, 618),
    (CHINA, "元"): (1279, 1368),
    (CHINA, "民國"): (1912, 1949),
}
# The year and month in which rule changed hands, and the periods before and after.
_HANDOVERS = {(TAIWAN, 1895): (5, "清", "日治"), (TAIWAN, 1945): (10, "日治", "戰後")}
# A longer span, such as a century, says too little to be filed under each period that it touches.
_LONGEST_SHARED = 50
_MOST_OF_IT = 0.9


def periods_of_years(span: Span, region: str, months: set[int]) -> list[str]:
    """The region's periods in these years. A year of change is of both, unless `months` tell."""
    first, last = span
    if months and first == last and (handover := _HANDOVERS.get((region, first))):
        changed, before, after = handover
        if months <= set(range(1, changed)):
            return [before]
        if months <= set(range(changed + 1, 13)):
            return [after]
    common: dict[str, int] = {}
    for period in _SUCCESSIONS.get(region, "").split():
        if years := shared(span, _YEARS.get((region, period), TIMELINE[period].years)):
            common[period] = years[1] - years[0]
    if first == last:
        return list(common)
    # 1895 to 1945 only touches the periods on either side.
    common = {period: years for period, years in common.items() if years}
    if last - first <= _LONGEST_SHARED:
        return list(common)
    wider = {each for period in common for each in lineage(period) if each != "日本"}
    return [
        period
        for period in wider
        if sum(years for each, years in common.items() if period in lineage(each))
        >= _MOST_OF_IT * (last - first)
    ]
