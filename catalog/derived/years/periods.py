"""Dynasties and named periods, with their conventional years. 1 BCE is -1."""

from collections.abc import Mapping
from typing import NamedTuple

from catalog.text.folding import fold

# Where a period that goes on ends. Fixed, so that the same text always gives the same record.
PRESENT = 2026

_CHINA = """
夏 -2070 -1600, 商/殷/殷商 -1600 -1046, 周 -1046 -256, 西周 -1046 -771, 東周 -770 -256,
春秋 -770 -476, 戰國 -475 -221, 秦 -221 -206, 漢/兩漢 -206 220, 西漢/前漢 -206 8, 新莽 9 23,
東漢 25 220, 三國 220 280, 魏/曹魏/三國魏 220 265, 蜀漢/三國蜀 221 263, 孫吳/三國吳 222 280,
六朝 222 589, 晉/兩晉 265 420, 西晉 265 316, 東晉 317 420, 十六國/五胡十六國 304 439,
南北朝 420 589, 南朝 420 589, 劉宋/南朝宋 420 479, 南齊/南朝齊 479 502, 南梁/南朝梁 502 557,
南朝陳 557 589, 北朝 386 581, 北魏 386 534, 東魏 534 550, 西魏 535 557, 北齊 550 577, 北周 557 581,
隋 581 618, 唐 618 907, 武周 690 705, 五代 907 960, 五代十國 907 979, 後梁 907 923, 後唐 923 936,
後晉 936 947, 後周 951 960, 前蜀 907 925, 後蜀 934 965, 南唐 937 975, 南漢 917 971, 吳越 907 978,
遼 907 1125, 宋/兩宋 960 1279, 北宋 960 1127, 南宋 1127 1279, 西夏 1038 1227, 金 1115 1234,
元 1271 1368, 明 1368 1644, 南明 1644 1662, 清 1644 1911
"""
_TAIWAN = f"""
荷治/荷據/荷西/荷領/荷蘭時期/荷蘭時代/荷蘭統治 1624 1662, 明鄭/鄭氏時期/鄭氏王朝 1661 1683,
清領/清治 1683 1895, 日治/日據/日領/日本統治/日本時代/日本殖民 1895 1945,
民國/中華民國 1912 {PRESENT}, 民初 1912 1931, 光復初 1945 1964,
戰後/二戰後/二次戰後/二次大戰後/二次世界大戰後/光復後/光復以後 1945 {PRESENT}
"""
# Also known by their names alone.
_JAPAN = """
繩文 -14000 -300, 彌生 -300 250, 古墳 250 592,
鎌倉 1185 1333, 室町 1336 1573, 安土桃山 1573 1603, 江戶 1603 1868, 幕末 1853 1868
"""
# Ordinary words, unless the text says 日本 or 時代.
_JAPAN_IF_SAID = "飛鳥 592 710, 白鳳 645 710, 奈良 710 794, 平安 794 1185, 桃山 1573 1603"
_KOREA = """
新羅 -57 935, 統一新羅 668 935, 高句麗 -37 668, 百濟 -18 660, 高麗時代/高麗王朝 918 1392,
朝鮮時代/朝鮮王朝 1392 1910
"""
JAPAN, KOREA, VIETNAM = fold("日本"), fold("韓國"), fold("越南")


class Period(NamedTuple):
    first: int
    last: int
    japanese: bool = False


def _table(text: str, *, japanese: bool = False) -> dict[str, Period]:
    return {
        fold(name): Period(int(first), int(last), japanese)
        for names, first, last in map(str.split, text.split(","))
        for name in names.split("/")
    }


def _names(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


_ALL_JAPANESE = _table(f"{_JAPAN},{_JAPAN_IF_SAID}", japanese=True)
PERIODS = {
    **{name + fold("時代"): period for name, period in _ALL_JAPANESE.items()},
    **_table(_JAPAN, japanese=True),
    **_table(f"{_CHINA},{_TAIWAN},{_KOREA}"),
}
# What names mean in a text that speaks of another country. None of these is then China's.
_SHARED_NAMES = dict.fromkeys(_names("三國 南北朝 戰國"))
PERIODS_IN: dict[str, Mapping[str, Period | None]] = {
    JAPAN: PERIODS | _ALL_JAPANESE | _table("南北朝 1336 1392, 戰國 1467 1590", japanese=True),
    KOREA: PERIODS | _SHARED_NAMES | _table("三國 -57 668, 日治/日據/日本統治/日本殖民 1910 1945"),
    VIETNAM: PERIODS | _SHARED_NAMES,
}

# These date a change of rule in Taiwan, whatever went on elsewhere.
OF_TAIWAN = frozenset(name for name, period in _table(_TAIWAN).items() if period.first != 1912)
# A period named straight after one of these narrows it, as in 五代後梁.
UMBRELLAS = _names("周 東周 三國 南北朝 南朝 北朝 五代 五代十國")
# Like the names of one character, these are often part of another word: 甲午戰後, 新羅山人.
WORDLIKE = _names("戰後 新羅 百濟 幕末 日領 民初 繩文 彌生 古墳")
