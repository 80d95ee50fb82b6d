"""The names that a visitor may search for a period or a reign by."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from catalog.derived.periods.timeline import (
    AGE_NAMES,
    COLONIAL_REIGNS,
    FILED_UNDER,
    JAPANESE_RULE,
    TIMELINE,
    lineage,
    period_of_reign,
)
from catalog.derived.years.chronology import (
    HAN_NAMES,
    JAPAN,
    KOREA,
    PERIODS,
    REIGNS,
    VIETNAM,
    Reign,
)
from catalog.derived.years.spans import Span
from catalog.text.folding import fold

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
    for name, age in AGE_NAMES.items():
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
