"""The periods that records are filed under, in historical order, and the names of each."""

from collections.abc import Iterable
from typing import NamedTuple

from catalog.derived.patterns import any_of, compiled
from catalog.derived.years.chronology import JAPAN, PERIODS, PERIODS_IN, PRESENT, REIGNS, Reign
from catalog.derived.years.spans import Span
from catalog.text.folding import fold

JAPANESE_RULE, REPUBLIC = "日治", "民國"
COLONIAL_REIGNS = ("明治", "大正", "昭和")

# A line has a period's path, then the other names and the realms that are filed under it.
_TIMELINE = """
史前
史前:舊石器時代
史前:新石器時代
史前:青銅時代
史前:鐵器時代
夏
商 殷 殷商
周
周:西周
周:東周
周:東周:春秋
周:東周:戰國
秦
漢 兩漢
漢:西漢 前漢
漢:新莽 新 更始
漢:東漢
三國 魏 曹魏 三國魏 蜀漢 三國蜀 孫吳 三國吳
六朝
晉 兩晉
晉:西晉
晉:東晉 桓楚
十六國 五胡十六國 前趙 後趙 成漢 冉魏 前涼 後涼 南涼 北涼 西涼
十六國 前燕 後燕 南燕 北燕 西燕 前秦 後秦 西秦
南北朝
南北朝:南朝 劉宋 南朝宋 南齊 南朝齊 南梁 南朝梁 西梁 侯漢 陳 南朝陳
南北朝:北朝
南北朝:北朝:北魏
南北朝:北朝:東魏
南北朝:北朝:西魏
南北朝:北朝:北齊
南北朝:北朝:北周
隋 鄭（王世充）
唐 武周
五代 五代十國
五代:後梁
五代:後唐
五代:後晉
五代:後漢
五代:後周
五代:十國 前蜀 後蜀 南唐 南漢 北漢 吳越 吳 閩 南平 楚(馬)
遼 西遼
宋 兩宋
宋:北宋
宋:南宋
西夏
金
元 北元
明
明:南明
荷西 荷治 荷據 荷領 荷蘭時期 荷蘭時代 荷蘭統治
明鄭 鄭氏時期 鄭氏王朝
清 清領 清治 太平天國
日治 日據 日領 日本統治 日本時代 日本殖民
民國 中華民國 民初 中華帝國 滿洲國
戰後 光復初 二戰後 二次戰後 二次大戰後 二次世界大戰後 光復後 光復以後
日本
日本:繩文 繩文時代
日本:彌生 彌生時代
日本:古墳 古墳時代
日本:飛鳥 飛鳥時代 白鳳 白鳳時代
日本:奈良 奈良時代
日本:平安 平安時代
日本:鎌倉 鎌倉時代
日本:室町 室町時代
日本:桃山 桃山時代 安土桃山 安土桃山時代
日本:江戶 江戶時代 幕末 幕末時代
日本:明治
日本:大正
日本:昭和
日本:平成
日本:令和
韓國
韓國:高句麗
韓國:百濟
韓國:新羅 統一新羅
韓國:高麗 高麗時代 高麗王朝
韓國:朝鮮 朝鮮時代 朝鮮王朝
"""
# The years of periods that `chronology` lacks. Prehistory's are rough, and include Taiwan's.
_YEARS: dict[str, Span] = {
    "史前": (-50000, 1623),
    "舊石器時代": (-50000, -3001),
    "新石器時代": (-10000, -1),
    "青銅時代": (-3300, -221),
    "鐵器時代": (-1200, 1623),
    "後漢": (947, 951),
    "十國": (902, 979),
    "日本": (-14000, PRESENT),
    "韓國": (-57, 1910),
    "高麗": (918, 1392),
    "朝鮮": (1392, 1910),
}


class TimelineEntry(NamedTuple):
    # The wider period that contains it, or "".
    parent: str
    years: Span


def _years_of(period: str) -> Span:
    name = fold(period)
    if years := _YEARS.get(period) or PERIODS.get(name) or PERIODS_IN[JAPAN].get(name):
        return years
    return next((each.first, each.last) for each in REIGNS[name] if each.realm == JAPAN)


def _load() -> tuple[dict[str, TimelineEntry], dict[str, str]]:
    entries: dict[str, TimelineEntry] = {}
    filed: dict[str, str] = {}
    for path, *others in map(str.split, _TIMELINE.strip().splitlines()):
        *_, parent, period = ["", *path.split(":")]
        entries.setdefault(period, TimelineEntry(parent, _years_of(period)))
        filed |= dict.fromkeys(map(fold, [period, *others]), period)
    return entries, filed


# TIMELINE is keyed by period. FILED_UNDER gives the period of each folded name.
TIMELINE, FILED_UNDER = _load()


def lineage(period: str) -> list[str]:
    """The period, followed by each wider period that contains it."""
    return [period, *lineage(TIMELINE[period].parent)] if period in TIMELINE else []


def narrowest(periods: Iterable[str]) -> tuple[str, ...]:
    """Sorts the periods by time, and drops any that contains another of them."""
    found = set(periods)
    found -= {wider for period in found for wider in lineage(period)[1:]}
    return tuple(sorted(found, key=list(TIMELINE).index))


def period_of_reign(reign: Reign) -> str:
    """The narrowest period that the reign began in, or "" if the timeline lacks its realm."""
    realm = FILED_UNDER.get(reign.realm, "")
    # Some short-lived states took an old name.
    realm = {"周": "唐", "夏": "十六國"}.get(realm, realm)
    parts = [
        period
        for period, entry in TIMELINE.items()
        if realm and entry.parent == realm and entry.years[0] <= reign.first <= entry.years[1]
    ]
    if parts:
        return parts[-1]
    return "" if realm in ("日本", "韓國") else realm


_AGES = {
    "史前": "史前/prehistoric/prehistory",
    "舊石器時代": "舊石器/paleolithic/palaeolithic",
    "新石器時代": "新石器/neolithic",
    "青銅時代": "青銅時代/青銅器時代/bronze age",
    "鐵器時代": "鐵器時代/金屬器時代/金屬器時期/iron age/metal age",
}
_CULTURES = {
    "舊石器時代": "長濱 網形",
    "新石器時代": "仰韶 龍山 良渚 紅山 齊家 馬家窯 大汶口 河姆渡 石家河 崧澤 興隆窪 凌家灘 "
    "大坌坑 訊塘埔 圓山 芝山岩 牛罵頭 牛稠子 營埔 大湖 卑南 麒麟",
    "鐵器時代": "十三行 番仔園 蔦松 靜浦 大邱園",
}
# The prehistoric age of each folded name.
AGE_NAMES = {fold(name): age for age, names in _AGES.items() for name in names.split("/")}
_NAMES = AGE_NAMES | {
    fold(f"{name}文化"): age for age, names in _CULTURES.items() for name in names.split()
}
AGE = any_of(_NAMES)


def ages_in(folded: str) -> list[str]:
    """The prehistoric ages that the text names. They give no years, which differ by place."""
    return [_NAMES[name] for name in compiled(AGE).findall(folded)]
