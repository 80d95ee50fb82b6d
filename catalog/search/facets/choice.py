"""Facets whose values are known beforehand, of which a page chooses one at a time."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from django.utils.functional import Promise
from django.utils.translation import get_language

from catalog.content import Content, is_web_url
from catalog.derived.periods.reading import periods_of
from catalog.derived.periods.timeline import TIMELINE, lineage, period_called
from catalog.derived.places.gazetteer import MARK, county_of, english_names, name_of, parent_of
from catalog.derived.places.reading import places_named, places_of
from catalog.search.clauses import Clause, Terms
from catalog.search.facets.base import ByKey, Counts, Facet, FieldTerms, Projects
from catalog.text.folding import key_of

# A value of the picture facet that serves the showcase, and is not offered to visitors.
DELIVERED = "delivered"

_ENGLISH_PERIODS = """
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
_GLOSSES = dict(entry.strip().split(maxsplit=1) for entry in _ENGLISH_PERIODS.split(","))
# Joins the periods of a record, and stands alone for a record with none.
_BETWEEN_PERIODS = "+"
_PERIOD_BY_KEY = {key_of(period): period for period in TIMELINE}


class SingleFacet(Facet):
    """A facet with few enough values to count them all, of which a page chooses one at a time."""

    is_single = True

    def clauses(self, chosen: Sequence[str], projects: Projects) -> Iterable[Clause]:
        return [Terms(self.field, tuple(chosen))]

    def sizes(self, chosen: Sequence[str]) -> Mapping[str, int | None]:
        return {self.counted_fields[0]: None}


@dataclass(frozen=True, kw_only=True)
class ChoiceFacet(SingleFacet):
    """Has values that are known beforehand, and lists them in the order of `choices`."""

    # Gives a record's values. For one value to take in another, give both.
    values: Callable[[Content], Iterable[str]]
    # The label of each value.
    choices: Mapping[str, str | Promise] = dataclasses.field(hash=False)
    description: str = "One of the facet's values. Several mean any of them."

    @cached_property
    def field(self) -> str:
        return f"{self.name}_choice"

    def terms(self, content: Content) -> FieldTerms:
        return {self.field: tuple(dict.fromkeys(self.values(content)))}

    def clean(self, typed: Sequence[str]) -> list[str]:
        """Takes any spelling of a choice."""
        keys = set(map(key_of, typed))
        return [value for value in self.choices if key_of(value) in keys]

    def ordered(self, counted: ByKey) -> list[str]:
        return [value for value in self.choices if value in counted]

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: str(self.choices.get(value, value)) for value in values}


class PictureFacet(ChoiceFacet):
    """Whether a record has a picture: "1" or "0", the more frequent first."""

    def clean(self, typed: Sequence[str]) -> list[str]:
        answer = typed[-1].lower() if typed else ""
        if answer in ("1", "true", "on", "yes"):
            return ["1"]
        return ["0"] if answer in ("0", "false", "off", "no") else []

    def ordered(self, counted: ByKey) -> list[str]:
        return [value for value in Facet.ordered(self, counted) if value != DELIVERED]


def picture_values(content: Content) -> list[str]:
    if not content.images:
        return ["0"]
    return ["1"] if is_web_url(content.images[0]) else ["1", DELIVERED]


@dataclass(frozen=True, kw_only=True)
class PeriodFacet(SingleFacet):
    """Dynasties and periods in historical order, where 宋 takes in 北宋 and 南宋."""

    # Every period shows: a list in order of time that was cut short would lose its latest.
    shown: int = len(TIMELINE)
    description: str = (
        "A dynasty or period, such as `清`, `北宋` or `日治`. `宋` takes in `北宋` and `南宋`. "
        "Several mean any of them."
    )

    @cached_property
    def counted_fields(self) -> tuple[str, ...]:
        """A record's periods are one value here, which counts four times as fast as several."""
        return (f"{self.name}_set",)

    def terms(self, content: Content) -> FieldTerms:
        periods = _with_wider(periods_of(content))
        joined = _BETWEEN_PERIODS.join(periods) or _BETWEEN_PERIODS
        return {self.field: periods, self.counted_fields[0]: (joined,)}

    def clean(self, typed: Sequence[str]) -> list[str]:
        """Takes 清代 for 清. An unknown name stays, and finds nothing."""
        return list(dict.fromkeys(map(_as_listed, super().clean(typed))))

    def counted(self, counts: Counts, chosen: Sequence[str], projects: Projects) -> ByKey:
        totals: Counter[str] = Counter()
        for periods, count in counts[self.counted_fields[0]].items():
            for period in filter(None, periods.split(_BETWEEN_PERIODS)):
                totals[period] += count
        return totals

    def ordered(self, counted: ByKey) -> list[str]:
        return [period for period in TIMELINE if period in counted]

    def parent(self, value: str) -> str:
        return TIMELINE[value].parent if value in TIMELINE else ""

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        """The Chinese name stays in an English page, as the records have it."""
        glosses = _GLOSSES if (get_language() or "").startswith("en") else {}
        return {value: f"{glosses.get(value, '')} {value}".lstrip() for value in values}


@lru_cache(maxsize=1024)
def _with_wider(periods: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for period in periods for each in lineage(period)))


def _as_listed(typed: str) -> str:
    key = key_of(typed)
    if key in _PERIOD_BY_KEY:
        return _PERIOD_BY_KEY[key]
    named = period_called(key)
    return named.period if named and not named.reign else typed


@dataclass(frozen=True, kw_only=True)
class PlaceFacet(SingleFacet):
    """Taiwan's counties, each of which takes in its townships."""

    description: str = (
        "A county or a township of Taiwan, by today's name: `臺南市`, `臺南市:中西區`. "
        "Several mean any of them."
    )

    def terms(self, content: Content) -> FieldTerms:
        places = places_of(content)
        return {self.field: _with_counties(places)} if places else {}

    def clean(self, typed: Sequence[str]) -> list[str]:
        """Takes 台南市 for 臺南市, and 臺北縣 for 新北市. An unknown name finds nothing."""
        return list(dict.fromkeys(map(_todays_name, super().clean(typed))))

    def parent(self, value: str) -> str:
        return parent_of(value)

    def labels(self, values: Iterable[str], projects: Projects) -> Mapping[str, str]:
        return {value: label_of(value) for value in values}

    def chip_label(self, value: str, projects: Projects) -> str:
        if value not in english_names():
            return value.replace(MARK, " › ")
        return " › ".join(map(label_of, _with_counties((value,))))


def label_of(place: str) -> str:
    """A place's label. An English page keeps the Chinese name too, as the records have it."""
    is_english = (get_language() or "").startswith("en")
    return f"{english_names().get(place, '') if is_english else ''} {name_of(place)}".lstrip()


@lru_cache(maxsize=1024)
def _with_counties(places: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for place in places for each in (county_of(place), place)))


def _todays_name(typed: str) -> str:
    if place := _place_by_key().get(key_of(typed)):
        return place
    named = places_named((typed,))
    # Not a county for a township that it lacks.
    return named[0] if len(named) == 1 and typed.count(MARK) <= named[0].count(MARK) else typed


@cache
def _place_by_key() -> dict[str, str]:
    return {key_of(place): place for place in english_names()}
