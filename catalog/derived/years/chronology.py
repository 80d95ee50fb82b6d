"""The tables of dynasties, periods and reigns: their years, and their romanised names."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from importlib.resources import files
from typing import NamedTuple

from catalog.derived.years.spans import Span
from catalog.text.folding import fold

# The last year of an ongoing period. It is fixed, so that a text always gives the same years.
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
# Japan's periods that are recognised by their names alone.
_JAPAN = """
繩文 -14000 -300, 彌生 -300 250, 古墳 250 592,
鎌倉 1185 1333, 室町 1336 1573, 安土桃山 1573 1603, 江戶 1603 1868, 幕末 1853 1868
"""
# These names are taken for ordinary words, unless the text says 日本 or 時代.
_JAPAN_IF_SAID = "飛鳥 592 710, 白鳳 645 710, 奈良 710 794, 平安 794 1185, 桃山 1573 1603"
_KOREA = """
新羅 -57 935, 統一新羅 668 935, 高句麗 -37 668, 百濟 -18 660, 高麗時代/高麗王朝 918 1392,
朝鮮時代/朝鮮王朝 1392 1910
"""
JAPAN, KOREA, VIETNAM = fold("日本"), fold("韓國"), fold("越南")


def _table(text: str) -> dict[str, Span]:
    rows = map(str.split, fold(text).split(","))
    return {
        name: (int(first), int(last)) for names, first, last in rows for name in names.split("/")
    }


_ALL_JAPANESE = _table(f"{_JAPAN},{_JAPAN_IF_SAID}")
OF_JAPAN = {name + fold("時代"): years for name, years in _ALL_JAPANESE.items()} | _table(_JAPAN)
PERIODS = OF_JAPAN | _table(f"{_CHINA},{_TAIWAN},{_KOREA}")
# In a text about another country, these are not China's periods.
_SHARED_NAMES = dict.fromkeys(fold("三國 南北朝 戰國").split())
# The periods as they are read in a text about each country.
PERIODS_IN: dict[str, Mapping[str, Span | None]] = {
    JAPAN: PERIODS | _ALL_JAPANESE | _table("南北朝 1336 1392, 戰國 1467 1590"),
    KOREA: PERIODS | _SHARED_NAMES | _table("三國 -57 668, 日治/日據/日本統治/日本殖民 1910 1945"),
    VIETNAM: PERIODS | _SHARED_NAMES,
}

# The periods that begin with a change of rule in Taiwan.
OF_TAIWAN = frozenset(name for name, years in _table(_TAIWAN).items() if years[0] != 1912)
# A period named straight after one of these narrows it, as in 五代後梁.
UMBRELLAS = fold("周 東周 三國 南北朝 南朝 北朝 五代 五代十國").split()
# Like the names of one character, these are often part of another word: 甲午戰後, 新羅山人.
WORDLIKE = fold("戰後 新羅 百濟 幕末 日領 民初 繩文 彌生 古墳").split()


_MAJOR_REALMS = frozenset(map(fold, ("西漢", "東漢", "隋", "唐", "宋", "元", "明", "南明", "清")))
_STATE = fold("國")
STEMS, BRANCHES = fold("甲乙丙丁戊己庚辛壬癸"), fold("子丑寅卯辰巳午未申酉戌亥")


class Reign(NamedTuple):
    realm: str
    first: int
    last: int
    # The name as it is usually written, not folded.
    name: str

    def year(self, count: int) -> int | None:
        """The Western year of the reign's `count`th year, or None if it had no such year."""
        year = self.first + count - 1
        # There is no year 0.
        year += self.first < 0 <= year
        # Inscriptions go on using a reign's name until the news of its end arrives.
        return year if count > 0 and year <= self.last + 1 else None

    def year_named(self, stem_and_branch: str) -> int | None:
        """The reign's year with this sexagenary name, or None unless there is exactly one."""
        wanted = STEMS.index(stem_and_branch[0]), BRANCHES.index(stem_and_branch[1])
        years = [
            year
            for year in range(self.first, self.last + 1)
            if year and ((year + (year < 0) - 4) % 10, (year + (year < 0) - 4) % 12) == wanted
        ]
        return years[0] if len(years) == 1 else None

    def is_of(self, dynasty: str) -> bool:
        """Whether the reign is this dynasty's. 北宋 matches 宋, but 民國 does not match 滿洲國."""
        name = dynasty if dynasty.endswith(_STATE) else dynasty[-1:]
        return bool(name) and name in self.realm

    @property
    def is_well_known(self) -> bool:
        return self.realm in _MAJOR_REALMS or (self.realm == JAPAN and self.first >= 1868)


def _load_reigns() -> dict[str, list[Reign]]:
    reigns = defaultdict(list)
    for line in files(__package__).joinpath("reigns.tsv").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            realm, name, first, last = line.split("\t")
            reigns[fold(name)].append(Reign(fold(realm), int(first), int(last) or PRESENT, name))
    return dict(reigns)


REIGNS = _load_reigns()
_OPENINGS = frozenset(name[:2] for name in REIGNS)
_LENGTHS = sorted({len(name) for name in REIGNS}, reverse=True)


def reign_names(text: str) -> Iterator[tuple[int, str]]:
    """Yields each reign name in the text, with its offset. Names may overlap, so that a false one
    hides no true one."""
    for start in range(len(text)):
        if text[start : start + 2] in _OPENINGS:
            names = (text[start : start + length] for length in _LENGTHS)
            if name := next((name for name in names if name in REIGNS), None):
                yield start, name


def choose_reign(candidates: list[Reign], dynasty: str, period: Span | None) -> Reign | None:
    """Of reigns with one name, picks the one that fits the dynasty. None if that is unclear."""
    if len(candidates) == 1 and candidates[0].is_well_known:
        return candidates[0]
    if period:
        # The 光武 of 漢光武 is an emperor, and not Korea's reign.
        candidates = [
            reign
            for reign in candidates
            if reign.is_well_known or reign.is_of(dynasty) or reign.first < period[1] + 100
        ]
    tests: list[Callable[[Reign], bool]] = [
        lambda reign: reign.is_of(dynasty),
        lambda reign: period is not None and period[0] <= reign.first <= period[1],
        lambda reign: reign.is_well_known,
    ]
    for test in tests:
        candidates = list(filter(test, candidates)) or candidates
    return candidates[0] if len({reign.first for reign in candidates}) == 1 else None


# Jin is left out, since it is both 晉 and 金.
_PERIOD_SPELLINGS = """
夏代 xia/hsia, 商代 shang, 周代 zhou/chou, 西周 western zhou/western chou,
東周 eastern zhou/eastern chou, 春秋 spring and autumn, 戰國 warring states/sengoku,
秦代 qin/ch'in, 漢代 han, 西漢 western han/former han, 東漢 eastern han, 三國 three kingdoms,
六朝 six dynasties, 西晉 western jin, 東晉 eastern jin, 十六國 sixteen kingdoms,
南北朝 northern and southern dynasties/southern and northern dynasties, 南朝 southern dynasties,
北朝 northern dynasties, 北魏 northern wei, 東魏 eastern wei, 西魏 western wei, 北齊 northern qi,
北周 northern zhou, 劉宋 liu song, 隋代 sui, 唐代 tang/t'ang, 南唐 southern tang,
五代 five dynasties,
遼代 liao, 宋代 song/sung, 北宋 northern song/northern sung, 南宋 southern song/southern sung,
西夏 western xia/xixia/xi xia, 元代 yuan, 明代 ming, 南明 southern ming, 清代 qing/ch'ing/ching,
日治 japanese colonial/japanese rule/japanese colonial rule, 荷治 dutch formosa,
繩文時代 jomon, 彌生時代 yayoi, 古墳時代 kofun,
飛鳥時代 asuka, 奈良時代 nara, 平安時代 heian, 鎌倉 kamakura, 室町 muromachi,
日本南北朝 nanbokucho/nambokucho, 桃山時代 momoyama/azuchi-momoyama, 江戶 edo/tokugawa,
新羅 silla, 統一新羅 unified silla, 高麗時代 goryeo/koryo, 朝鮮時代 joseon/choson
"""
_REIGN_SPELLINGS = """
洪武 hongwu/hung-wu, 建文 jianwen, 永樂 yongle/yung-lo, 洪熙 hongxi, 宣德 xuande/hsuan-te,
正統 zhengtong, 景泰 jingtai, 天順 tianshun, 成化 chenghua/ch'eng-hua, 弘治 hongzhi/hung-chih,
正德 zhengde/cheng-te, 嘉靖 jiajing/chia-ching, 隆慶 longqing, 萬曆 wanli/wan-li, 泰昌 taichang,
天啟 tianqi, 崇禎 chongzhen/ch'ung-chen, 永曆 yongli, 順治 shunzhi/shun-chih, 康熙 kangxi/k'ang-hsi,
雍正 yongzheng/yung-cheng, 乾隆 qianlong/ch'ien-lung, 嘉慶 jiaqing/chia-ch'ing,
道光 daoguang/tao-kuang, 咸豐 xianfeng/hsien-feng, 同治 tongzhi/t'ung-chih, 光緒 guangxu/kuang-hsu,
宣統 xuantong/hsuan-t'ung, 民國 minguo/min guo/min-kuo/roc, 明治 meiji, 大正 taisho/taishou,
昭和 showa/shouwa, 平成 heisei, 令和 reiwa, 日本慶長 keicho, 日本寬永 kan'ei, 日本元祿 genroku,
日本享保 kyoho, 日本寶曆 horeki, 日本明和 meiwa, 日本安永 an'ei, 日本天明 tenmei, 日本寬政 kansei,
日本享和 kyowa, 日本文化 bunka, 日本文政 bunsei, 日本天保 tenpo/tempo, 日本弘化 koka, 日本嘉永 kaei,
日本安政 ansei, 日本萬延 man'en, 日本文久 bunkyu, 日本元治 genji, 日本慶應 keio
"""


def _spellings(text: str) -> dict[str, str]:
    return {
        spelling: fold(han)
        for han, names in (entry.split(maxsplit=1) for entry in text.split(","))
        for name in names.strip().split("/")
        # Cataloguers often drop Wade-Giles's apostrophes, but Chin is another word.
        for spelling in (name, name.replace("'", "") if "-" in name else name)
    }


ROMANISED_REIGNS = _spellings(_REIGN_SPELLINGS)
# Other countries have had these periods too, so they count only in a text with no other words.
AMBIGUOUS_NAMES = _spellings("民國 republic/republican/republic of china, 戰後 postwar/post-war")
COUNTRY_NAMES = _spellings(
    "中國 china/chinese, 臺灣 taiwan, 日本 japan/japanese, 韓國 korea/korean, 越南 vietnam"
)
# The folded Han name of each romanised spelling.
HAN_NAMES = _spellings(_PERIOD_SPELLINGS) | ROMANISED_REIGNS | AMBIGUOUS_NAMES
