"""The periods that records are filed under, in historical order, and the names that find each."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from catalog.derived.patterns import any_of, compiled
from catalog.derived.years.chronology import (
    HAN_NAMES,
    JAPAN,
    KOREA,
    PERIODS,
    PERIODS_IN,
    PRESENT,
    REIGNS,
    VIETNAM,
    Reign,
)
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
_AGE_NAMES = {fold(name): age for age, names in _AGES.items() for name in names.split("/")}
_AGES_AND_CULTURES = _AGE_NAMES | {
    fold(f"{name}文化"): age for age, names in _CULTURES.items() for name in names.split()
}
AGE = any_of(_AGES_AND_CULTURES)


def ages_in(folded: str) -> list[str]:
    """The prehistoric ages that the text names. They give no years, which differ by place."""
    return [_AGES_AND_CULTURES[name] for name in compiled(AGE).findall(folded)]


_PARTS = "初 末 初期 早期 前期 中期 後期 晚期 末期 初年 末年 中葉 末葉"
_SUFFIXES = "時代 時期 年間"
# Like the names of one character, these are often words, places or people.
_WORDLIKE = """
春秋 三國 五代 十國 孫吳 吳越 新羅 百濟 高麗 朝鮮 飛鳥 白鳳 奈良 平安 桃山 鎌倉 大明 大元 大金
周末 周初 夏末 夏初 初夏 盛夏 晚夏 中元 元初 金代 republic republican roc nara asuka kamakura
"""
# Reigns that are seldom anything else. Every other is taken to be also a word.
_PLAIN_REIGNS = """
貞觀 天寶 元祐 熙寧 元豐 宣和 政和 崇寧 靖康 建炎 淳熙 慶曆 嘉祐 皇祐 紹聖 咸淳 淳祐
至正 延祐 洪武 永樂 洪熙 宣德 景泰 成化 弘治 正德 嘉靖 隆慶 萬曆 天啟 崇禎 永曆 順治 康熙 雍正 乾隆
嘉慶 道光 咸豐 同治 光緒 宣統 洪憲 太平興國 大中祥符 明治 大正 昭和 平成 令和
"""
# The first year of the best-known reign of each name, where `_fame` would pick another.
_BEST_KNOWN = {"永和": 345, "太和": 477, "太康": 280, "元嘉": 424, "天監": 502, "建元": -140}
_OTHER_NAMES = """
荷西: 荷蘭統治時期/西班牙時期/dutch period/dutch era/dutch rule/dutch colonial period/dutch formosa
明鄭: 鄭氏時代/鄭成功時期/鄭成功時代/東寧王國/kingdom of tungning/koxinga era/koxinga period
日治: 日本時期/日本治臺/日佔/日殖/japanese era/japanese period/japanese occupation
清: 滿清/前清/manchu dynasty
元: 蒙元/mongol dynasty
金: jin dynasty/jurchen jin/jurchen dynasty
秦: ch'in dynasty
東漢: later han
戰後: 光復初期/戰後初期
"""


class NamedPeriod(NamedTuple):
    # The period, as the facet names it.
    period: str
    # The reign's name, or "" if the term means a whole period.
    reign: str
    years: tuple[int, int]
    # Whether the term is often an ordinary word or a surname.
    is_wordlike: bool


def period_called(term: str) -> NamedPeriod | None:
    """The period that a whole search term names. The term is folded, with only letters."""
    return _names().get(term)


@cache
def _names() -> dict[str, NamedPeriod]:
    names = {_key(name): named for name, named in (*_reigns(), *_periods())}
    for line in _OTHER_NAMES.strip().splitlines():
        period, others = line.split(": ")
        for other in others.split("/"):
            names.setdefault(_key(other), _whole(period))
    # To a reader these are not the short 後漢 of the Five Dynasties, nor 元 and 魏.
    names |= {_key("後漢"): _whole("東漢"), _key("元魏"): _whole("北魏")}
    for name, age in _AGE_NAMES.items():
        for suffix in ("", " period", " era", " age") if name.isascii() else ("", "時代", "時期"):
            names.setdefault(_key(name + suffix), _whole(age))
    names |= {_key(name): named for name, named in _romanised(names)}
    for word in map(_key, _WORDLIKE.split()):
        if word in names:
            names[word] = names[word]._replace(is_wordlike=True)
    return names


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))


def _whole(period: str, years: Span | None = None) -> NamedPeriod:
    return NamedPeriod(period, "", years or TIMELINE[period].years, False)


def _periods() -> Iterator[tuple[str, NamedPeriod]]:
    own_names = {fold(period) for period in TIMELINE}
    for name, period in FILED_UNDER.items():
        if name in (JAPAN, KOREA) or name in REIGNS or not (name in PERIODS or name in own_names):
            continue
        named = _whole(period, PERIODS.get(name))
        is_short = len(name) == 1
        yield name, named._replace(is_wordlike=is_short)
        stems = [name, f"{name}代", f"{name}朝"] if is_short or name[-1] in FILED_UNDER else [name]
        forms = [*stems[1:], f"{name}王朝"]
        forms += [stem + end for stem in stems for end in f"{_PARTS} {_SUFFIXES}".split()]
        forms += [start + name for start in "大初盛中晚" if is_short]
        for form in forms:
            if fold(form) not in FILED_UNDER:
                # 大漢 and 中金 are words, while 大清 and 晚明 are dates.
                is_word = form[1:] == name and name not in fold("唐宋明清")
                yield form, named._replace(is_wordlike=is_word)


def _reigns() -> Iterator[tuple[str, NamedPeriod]]:
    plain = fold(_PLAIN_REIGNS).split()
    for name, namesakes in REIGNS.items():
        for reign in sorted(namesakes, key=_fame):
            period = period_of_reign(reign)
            if not period or (reign.realm in (JAPAN, KOREA, VIETNAM) and not reign.is_well_known):
                continue
            if period in COLONIAL_REIGNS:
                period = JAPANESE_RULE
            named = NamedPeriod(period, reign.name, (reign.first, reign.last), False)
            yield name, named._replace(is_wordlike=name not in plain)
            for end in ("年間", "朝", "時期", "時代"):
                # 太平時代 and 光復時期 are not reigns.
                yield name + end, named._replace(is_wordlike=name not in plain and end != "年間")
            # 清乾隆 is plain, but 金大安 may be a person.
            for dynasty in lineage(period):
                is_word = len(dynasty) == 1 and name not in plain
                yield dynasty + name, named._replace(is_wordlike=is_word)


def _fame(reign: Reign) -> tuple[bool, bool, bool, int]:
    return (
        _BEST_KNOWN.get(reign.name) == reign.first,
        reign.is_well_known and reign.first >= 1368,
        reign.is_well_known,
        reign.last - reign.first,
    )


def _romanised(names: dict[str, NamedPeriod]) -> Iterator[tuple[str, NamedPeriod]]:
    for spelling, han in HAN_NAMES.items():
        if named := names.get(han):
            # One syllable is also a word or a name: song, tang, han.
            is_word = han.endswith("代") and len(han) == 2 and spelling not in ("qing", "ching")
            yield spelling, named._replace(is_wordlike=is_word and " " not in spelling)
            named = named._replace(is_wordlike=False)
            for title in ("dynasty", "period", "era", "reign"):
                yield f"{spelling} {title}", named
            for part in ("early", "mid", "late"):
                yield f"{part} {spelling}", named
                yield f"{part} {spelling} dynasty", named
