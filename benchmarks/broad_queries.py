"""Queries as visitors word them, made from the corpus so that most have results."""

import random
import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from benchmarks.corpus import SEED, Corpus, Row
from catalog.text.readings import syllable_of

_HAN = re.compile("[\u4e00-\u9fff]{2,}")
_DYNASTY = re.compile("[商周秦漢晉隋唐宋元明清]")
_REIGN = re.compile("永樂|宣德|嘉靖|萬曆|康熙|雍正|乾隆|嘉慶|道光|光緒|昭和")
_NAMES = (
    "蘇東坡 唐伯虎 趙子昂 王右軍 董香光 文衡山 趙松雪 沈石田 蔡君謨 黃魯直 米元章 "
    "朱晦庵 劉石庵 何子貞 柳誠懸 宋徽宗 乾隆皇帝 康熙帝 蔣介石 孫逸仙"
)
_PLACES = "打狗 滬尾 府城 大稻埕 半線 葫蘆墩 笨港 錫口 台北 台南 台灣 北平 金陵 姑蘇 暹羅 波斯"
_MATERIALS = "bronze,lacquer,enamel,ivory,silk,jade,bamboo,gold,Qing,Ming dynasty,Song dynasty"
_THINGS = "mirror,bowls,vase,box,coins,seal,fan,inkstone,calligraphy,snuff bottles,textiles"
_WADE_GILES = (
    "Ch'ien-lung,K'ang-hsi,Hsüan-te,Tung Ch'i-ch'ang,Wang Hsi-chih,Su Shih,T'ang Yin,Chu Hsi,"
    "Ts'ai Hsiang,Shen Chou,Kuan-yin,ju-i"
)
_TAIWANESE = (
    "Tâi-oân Tâi-uân tai5-oan5 Pe̍h-ōe-jī pe̍h-uē-jī peh-oe-ji bûn-ha̍k le̍k-sú lik8-su2 "
    "siáu-soat koa-si kua-si tâng-kiàⁿ tâng-kiànn su-hoat bûn-huà"
)
_COUNTED = ("生肖", "羅漢", "景", "首", "冊", "世紀")
# Each also turns up where two other words meet.
_WHOLE_WORDS = (
    "三重 法國 中山 山水 文人 人物 明人 清水 水里 大安 太平 永和 和平 元長 "
    "金門 東石 中正 北港 書法 文書 花鳥 日月 大雅 長安 天下 西湖 白河 仁德"
)
_QUESTIONS = (
    "請問有沒有{}",
    "有哪些{}？",
    "我想找{}的資料",
    "哪裡可以看到{}",
    "幫我找一下{}",
    "有關於{}的東西嗎",
)
# As in 明文徵明書… or 宋蘇軾致….
_MAKER = re.compile(r"(?:^|\s)(?:[晉唐宋元明清]|民國)([\u4e00-\u9fff]{2,3}?)[行草楷隸篆]?[書畫致]")
_MAKING = "{}寫的 {}畫的 {}所作的 {}親筆寫的 {}本人的 有沒有{}留下來的"
_STUFFS = "象牙 犀角 紫檀 琺瑯 瑪瑙 竹 木 銅 金 銀 玉 漆 絲 棉"
_MADE_OF = "用{}做的 {}製成的 用{}雕的 鑲著{}的"
_MOTIFS = "山水 花鳥 花卉 人物 牡丹 葡萄 羅漢 獸面 梅 蘭 竹 菊 蓮 松 龍 鳳 鶴 蝶 魚 雲"
_SHOWING = "畫有{}的 刻著{}的 有{}圖案的 上面有{}的 以{}為主題的"
# What visitors know of a thing, and cataloguers seldom write down.
_UNCATALOGUED = "書房用的 祭祀用的 宮廷御用 日治時期的 巴洛克風格的 客家 稀有的 傳統手工 貴族的"
_ENGLISH_SENTENCES = (
    "show me {thing} made of {stuff}",
    "do you have any {thing} from the {period}?",
    "{thing} with {motif} on them",
    "I am looking for {stuff} {thing} of the {period}",
)
_ENGLISH_PARTS = {
    "thing": "mirrors,bowls,vases,boxes,coins,seals,fans,inkstones,snuff bottles",
    "stuff": "bronze,lacquer,enamel,ivory,silk,jade,bamboo,gold",
    "period": "Han dynasty,Tang dynasty,Song dynasty,Ming dynasty,Qianlong reign",
    "motif": "dragons,flowers,landscapes,birds,lotuses",
}
SENTENCE_KINDS = (
    "question",
    "maker",
    "material",
    "subject",
    "missing word",
    "English sentence",
    "brackets",
    "element",
)
_TRIES_PER_QUERY = 200


class Query(NamedTuple):
    kind: str
    text: str


def broad_queries(corpus: Corpus, per_kind: int) -> list[Query]:
    """No two alike, with the kinds taking turns. A kind falls short if the corpus has too few."""
    rows = corpus.originals[: corpus.size]
    writer, seen, turns = _Writer(rows), {""}, list[tuple[int, Query]]()
    for kind, write in writer.kinds().items():
        made = 0
        for _ in range(per_kind * _TRIES_PER_QUERY):
            if made == per_kind:
                break
            if (text := write(writer.chance.choice(rows))) not in seen:
                seen.add(text)
                turns.append((made, Query(kind, text)))
                made += 1
    return [query for _turn, query in sorted(turns, key=lambda each: each[0])]


class _Writer:
    """Each kind words a query about a record, or gives "" if the record does not suit it."""

    def __init__(self, rows: list[Row]) -> None:
        self.chance = random.Random(SEED)
        self._rows = rows
        self._sounding: dict[str, list[str]] = defaultdict(list)
        characters = {each for row in rows for each in "".join(_HAN.findall(row.title))}
        for character in sorted(characters):
            self._sounding[syllable_of(character)].append(character)

    def kinds(self) -> dict[str, Callable[[Row], str]]:
        return {
            "plain": lambda row: self._ending(row, 1, 4),
            "phrase": self._phrase,
            "period": lambda row: self._narrowed(self._period(row), " ", row),
            "name": lambda row: self._narrowed(self._one_of(_NAMES), "的", row),
            "place": lambda row: self._narrowed(self._one_of(_PLACES), "的", row),
            "same sound": self._misspelt,
            "romanised": self._romanised,
            "English": self._english,
            "Taiwanese": self._taiwanese,
            "numeral": self._numeral,
            "number": self._loose_number,
            "whole word": lambda row: self._one_of(_WHOLE_WORDS),
            "question": self._question,
            "maker": lambda row: self._described(_MAKING, self._maker(row), row),
            "material": lambda row: self._described(_MADE_OF, self._named(_STUFFS, row), row),
            "subject": lambda row: self._described(_SHOWING, self._named(_MOTIFS, row), row),
            "missing word": lambda row: self._described("{}", self._one_of(_UNCATALOGUED), row),
            "English sentence": self._english_sentence,
            "brackets": self._bracketed,
            "element": self._by_element,
        }

    def _one_of(self, words: str, separator: str = " ") -> str:
        return self.chance.choice(words.split(separator))

    def _ending(self, row: Row, shortest: int, longest: int) -> str:
        """A title's longest run usually ends by saying what the thing is."""
        run: str = max(_HAN.findall(row.title), key=len, default="")
        return run[-self.chance.randint(shortest, longest) :] if len(run) >= shortest else ""

    def _narrowed(self, words: str, joint: str, row: Row) -> str:
        return words and self.chance.choice((words, words + joint + _category(row)))

    def _period(self, row: Row) -> str:
        if (reign := _REIGN.search(row.date)) and self.chance.random() < 0.5:
            return reign[0] + self._one_of("年間 時期")
        dynasty = _DYNASTY.search(row.date.replace("西元", ""))
        return dynasty[0] + self._one_of("代 朝") if dynasty else ""

    def _phrase(self, row: Row) -> str:
        period, thing = self._period(row), self._ending(row, 1, 4)
        return period and thing and period + self.chance.choice(("", "的")) + thing

    def _misspelt(self, row: Row) -> str:
        if not (text := self._ending(row, 3, 5)):
            return ""
        at = self.chance.randrange(len(text))
        other = self.chance.choice(self._sounding[syllable_of(text[at])])
        return text[:at] + other + text[at + 1 :] if other != text[at] else ""

    def _romanised(self, row: Row) -> str:
        syllables = [syllable_of(each) for each in self._ending(row, 2, 4)]
        ways = ("".join(syllables), " ".join(syllables), self._one_of(_WADE_GILES, ","))
        return self.chance.choice(ways)

    def _english(self, row: Row) -> str:
        thing = self._one_of(_THINGS, ",")
        return self.chance.choice((thing, f"{self._one_of(_MATERIALS, ',')} {thing}"))

    def _taiwanese(self, row: Row) -> str:
        return " ".join(self.chance.sample(_TAIWANESE.split(), self.chance.randint(1, 2)))

    def _numeral(self, row: Row) -> str:
        if reign := _REIGN.search(row.date):
            return f"{reign[0]}{self.chance.randint(1, 40)}年"
        return f"{self.chance.randint(2, 20)}{self.chance.choice(_COUNTED)}"

    def _loose_number(self, row: Row) -> str:
        if not (parts := re.match(r"(\D+)(\d{1,6})", row.identifier)):
            return ""
        prefix, digits = parts.groups()
        return self.chance.choice((f"{prefix}{int(digits)}", "-".join([*prefix, digits])))

    def _question(self, row: Row) -> str:
        wanted = self.chance.choice((self._phrase(row), self._ending(row, 2, 4)))
        return wanted and self.chance.choice(_QUESTIONS).format(wanted)

    def _maker(self, row: Row) -> str:
        """The one in the title. A corpus may name none, so now and then it is a famous one."""
        if named := _MAKER.search(row.title):
            return named[1]
        return self._one_of(_NAMES) if self.chance.random() < 0.05 else ""

    def _named(self, words: str, row: Row) -> str:
        """One of the words that the title has, or now and then any of them."""
        if present := [word for word in words.split() if word in row.title]:
            return self.chance.choice(present)
        return self._one_of(words) if self.chance.random() < 0.05 else ""

    def _described(self, wordings: str, word: str, row: Row) -> str:
        thing = self.chance.choice((self._ending(row, 1, 2), _category(row)))
        return word and thing and self._one_of(wordings).format(word) + thing

    def _english_sentence(self, row: Row) -> str:
        parts = {name: self._one_of(words, ",") for name, words in _ENGLISH_PARTS.items()}
        return self.chance.choice(_ENGLISH_SENTENCES).format_map(parts)

    def _bracketed(self, row: Row) -> str:
        other = self.chance.choice(self._rows)
        one, two = self._ending(row, 2, 3), self._ending(other, 2, 3)
        ways = (
            f"({one} OR {two}) {_category(row)}",
            f"({_category(row)} {one}) OR ({_category(other)} {two})",
            f"{_category(row)} -({one} OR {two})",
            f'("{one}" OR "{two}") NOT {_category(other)}',
        )
        return one and two and self.chance.choice(ways)

    def _by_element(self, row: Row) -> str:
        thing, maker, period = self._ending(row, 1, 3), self._maker(row), self._period(row)
        ways = (
            maker and f"作者:{maker}",
            maker and f"作者:{maker} OR 題名:{maker}",
            thing and f"題名：{thing} 主題：{_category(row)}",
            thing and period and f"title:{thing} 年代:{period}",
        )
        return self.chance.choice(ways)


def _category(row: Row) -> str:
    return row.subject.split("、")[0]
