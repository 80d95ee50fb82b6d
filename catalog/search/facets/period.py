"""Dynasties and periods in historical order, where 宋 takes in 北宋 and 南宋."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from django.utils.translation import get_language

from catalog.content import Content
from catalog.derived.periods.names import period_called
from catalog.derived.periods.reading import periods_of
from catalog.derived.periods.timeline import TIMELINE, lineage
from catalog.search.facets.base import Counts, Facet, FieldTerms, Projects
from catalog.search.query.clauses import Clause, Terms
from catalog.text.folding import key_of

_ENGLISH = """
史前 Prehistory, 舊石器時代 Palaeolithic, 新石器時代 Neolithic, 青銅時代 Bronze Age,
鐵器時代 Iron Age, 夏 Xia, 商 Shang, 周 Zhou, 西周 Western Zhou, 東周 Eastern Zhou,
春秋 Spring and Autumn, 戰國 Warring States, 秦 Qin, 漢 Han, 西漢 Western Han, 新莽 Xin,
東漢 Eastern Han, 三國 Three Kingdoms, 六朝 Six Dynasties, 晉 Jin, 西晉 Western Jin,
東晉 Eastern Jin, 十六國 Sixteen Kingdoms, 南北朝 Northern and Southern Dynasties,
南朝 Southern Dynasties, 北朝 Northern Dynasties, 北魏 Northern Wei, 東魏 Eastern Wei,
西魏 Western Wei, 北齊 Northern Qi, 北周 Northern Zhou, 隋 Sui, 唐 Tang, 五代 Five Dynasties,
後梁 Later Liang, 後唐 Later Tang, 後晉 Later Jin, 後漢 Later Han, 後周 Later Zhou,
十國 Ten Kingdoms, 遼 Liao, 宋 Song, 北宋 Northern Song, 南宋 Southern Song, 西夏 Western Xia,
金 Jurchen Jin, 元 Yuan, 明 Ming, 南明 Southern Ming, 荷西 Dutch and Spanish rule,
明鄭 Zheng rule, 清 Qing, 日治 Japanese rule, 民國 Republic, 戰後 Postwar, 日本 Japan,
繩文 Jōmon, 彌生 Yayoi, 古墳 Kofun, 飛鳥 Asuka,
奈良 Nara, 平安 Heian, 鎌倉 Kamakura, 室町 Muromachi, 桃山 Momoyama, 江戶 Edo, 明治 Meiji,
大正 Taishō, 昭和 Shōwa, 平成 Heisei, 令和 Reiwa, 韓國 Korea, 高句麗 Goguryeo, 百濟 Baekje,
新羅 Silla, 高麗 Goryeo, 朝鮮 Joseon
"""
_GLOSSES = dict(entry.strip().split(maxsplit=1) for entry in _ENGLISH.split(","))
# Between the periods of a record, and alone for a record with none.
_JOINT = "+"
_BY_KEY = {key_of(period): period for period in TIMELINE}


@dataclass(frozen=True, kw_only=True)
class PeriodFacet(Facet):
    # All of them: cut short, a list in order of time would lose its latest.
    shown: int = len(TIMELINE)
    description: str = (
        "A dynasty or period, such as `清`, `北宋` or `日治`. `宋` takes in `北宋` and `南宋`. "
        "Several mean any of them."
    )

    is_single = True

    @cached_property
    def counted_fields(self) -> tuple[str, ...]:
        """A record's periods are one value here, which counts four times as fast as several."""
        return (f"{self.name}_set",)

    def terms(self, content: Content) -> FieldTerms:
        periods = _with_wider(periods_of(content))
        return {self.field: periods, self.counted_fields[0]: (_JOINT.join(periods) or _JOINT,)}

    def clean(self, typed: Sequence[str]) -> list[str]:
        """Takes 清代 for 清. An unknown name stays, and finds nothing."""
        return list(dict.fromkeys(map(_as_listed, super().clean(typed))))

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        return [Terms(self.field, tuple(chosen))]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        return {self.counted_fields[0]: None}

    def counted(
        self, counts: Counts, chosen: Sequence[str], projects: Projects
    ) -> Mapping[str, int]:
        totals: Counter[str] = Counter()
        for periods, count in counts[self.counted_fields[0]].items():
            for period in filter(None, periods.split(_JOINT)):
                totals[period] += count
        return totals

    def ordered(self, counted: Mapping[str, int]) -> list[str]:
        return [period for period in TIMELINE if period in counted]

    def parent(self, value: str) -> str:
        return TIMELINE[value].parent if value in TIMELINE else ""

    def opened(self, chosen: Sequence[str]) -> Collection[str]:
        return _with_wider(tuple(chosen))

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        """The Chinese name stays in an English page, as the records have it."""
        glosses = _GLOSSES if (get_language() or "").startswith("en") else {}
        return {value: f"{glosses.get(value, '')} {value}".lstrip() for value in values}


@lru_cache(maxsize=1024)
def _with_wider(periods: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for period in periods for each in lineage(period)))


def _as_listed(typed: str) -> str:
    key = key_of(typed)
    if key in _BY_KEY:
        return _BY_KEY[key]
    named = period_called(key)
    return named.period if named and not named.reign else typed
