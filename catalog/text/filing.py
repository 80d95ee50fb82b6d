"""The keys that put titles in order of strokes and of 注音. Engines compare them as bytes.

Numbers come first, then Han characters, then Latin and other letters.
"""

import re
import unicodedata
from functools import cache

from catalog.text.folding import CharacterTable, fold_character, table_lines, with_kana_composed
from catalog.text.numerals import CHINESE_DIGITS, number
from catalog.text.readings import reading_rows

# Far more than a real title, and a bound on what a stray paragraph adds to the index.
_FILED_LENGTH = 400
_END = "!"
_BASE = 94
_LOWEST = ord("!")
_FIRST_OF_PLACES = ord("A")

# Sorts before digits and letters, so that Latin titles are filed word by word.
_WORD_GAP = "#"
_PUNCTUATION = "|"

_ARTICLE = re.compile(r"[ |]*(?:the|an?) [ |]*(?=[a-z0-9])")
_THOUSANDS_COMMA = re.compile(r",(?<=[0-9],)(?=[0-9]{3}(?![0-9]))")
_BETWEEN_WORDS = re.compile(r"[ |](?<=[a-z].)(?:(?<= )|\|* )[ |]*(?=[a-z])")

_FORMAL_NUMERALS = str.maketrans(
    "壹貳贰參叁参肆伍陸陆柒捌玖拾佰仟", "一二二三三三四五六六七八九十百千"
)
_FORMAL = "".join(map(chr, _FORMAL_NUMERALS))
_PLAIN = f"{CHINESE_DIGITS}十百千廿卄卅卌"
_PARTS = "上中下"
# It opens with one character set, so that `re` skips quickly to a numeral.
_NUMBER = re.compile(
    f"[0-9{_PLAIN}{_FORMAL}{_PARTS}元正]"
    f"(?:(?<=[0-9])[0-9]+|(?<=[{_PLAIN}])[{_PLAIN}萬万]+|(?<=[{_FORMAL}])[{_FORMAL}]+)?"
)
# A Han numeral is a number beside one of these, or at the end of a phrase. In 唐三彩 it is not.
_VOLUMES = frozenset("卷巻冊册集輯辑編编篇函")
_BEFORE_A_NUMBER = _VOLUMES | frozenset("第之其號号圖图")
_AFTER_A_NUMBER = _VOLUMES | frozenset("年月日號号期回章屆届幅開开頁页版世")
_ENDS = frozenset(("", " ", _PUNCTUATION))

# Model-labelled: words of catalogues in which a character does not have its usual reading.
_WORDS = {
    ("乾", "qian2"): "乾隆 乾清 乾坤 乾元 乾道 乾德 乾祐 乾封 乾符 乾寧 乾興 乾嘉 乾陵",
    ("重", "chong2"): "重慶 重修 重建 重刊 重刻 重訂 重編 重印 重校 重陽 重華 重逢 重環 重寶",
    ("樂", "yue4"): "音樂 樂器 樂譜 樂府 樂團 樂曲 樂隊 樂舞 樂律 國樂 聲樂",
    ("藏", "zang4"): "西藏 藏文 藏傳 藏族 藏式 大藏 地藏",
    ("長", "zhang3"): "長老 長官 校長 縣長 市長 鄉長 鎮長 院長 部長 會長 局長 館長",
    ("行", "hang2"): "銀行 洋行 商行 行業",
    ("廈", "xia4"): "廈門",
    ("傳", "zhuan4"): "傳記 列傳 自傳 左傳",
    ("會", "kuai4"): "會計 會稽",
    ("調", "tiao2"): "調色 調整 調和 調解",
    ("彈", "tan2"): "彈琴 彈詞 彈奏",
}
# By word: the character, and its reading there.
READ_OTHERWISE = {word: read for read, words in _WORDS.items() for word in words.split()}
_WORD_READ_OTHERWISE = re.compile("|".join(READ_OTHERWISE))

_FIRST_OF_HAN = "\u3400"


def filing_keys(title: str, number: int) -> tuple[str, str]:
    """A title's keys by strokes and by reading. The number breaks ties, so that engines agree."""
    form = filing_form(title[:_FILED_LENGTH])
    ending = _END + _written(number)
    as_read = _WORD_READ_OTHERWISE.sub(lambda word: _word_key(word[0]), form)
    return form.translate(_BY_STROKES) + ending, as_read.translate(_BY_READING) + ending


def _written(number: int) -> str:
    """A number in a form that sorts: its length, then its digits in base 94."""
    digits = ""
    while number:
        number, digit = divmod(number, _BASE)
        digits = chr(_LOWEST + digit) + digits
    return f"{len(digits)}{digits}"


def _key(character: str, place: int | None) -> str:
    """A Han character's place as three ASCII characters, which sort between digits and letters."""
    if place is None:
        return character
    first, rest = divmod(place, _BASE * _BASE)
    return (
        chr(_FIRST_OF_PLACES + first) + chr(_LOWEST + rest // _BASE) + chr(_LOWEST + rest % _BASE)
    )


@cache
def _word_key(word: str) -> str:
    special, reading = READ_OTHERWISE[word]
    return word.replace(special, _key(special, reading_place(special, reading)))


_BY_STROKES = CharacterTable(lambda character: _key(character, stroke_place(character)))
_BY_READING = CharacterTable(lambda character: _key(character, reading_place(character)))


def filing_form(title: str) -> str:
    """A title with no case, accents, punctuation or article, and numbers that sort by value."""
    text = _THOUSANDS_COMMA.sub("", title) if "," in title else title
    text = with_kana_composed(text).translate(_PLAIN_FORMS)
    if article := _ARTICLE.match(text):
        text = text[article.end() :]
    text = _NUMBER.sub(_filed_number, text.lstrip(" |"))
    return _BETWEEN_WORDS.sub(_WORD_GAP, text).replace(" ", "").replace(_PUNCTUATION, "")


def _plain_form(character: str) -> str:
    return "".join(map(_plain_part, unicodedata.normalize("NFKC", character)))


def _plain_part(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Lo" or character in CHINESE_DIGITS:
        return character
    if category == "Nd":
        return str(unicodedata.digit(character))
    if character.isspace():
        return " "
    if category[0] in "PS" or category == "Cc":
        return _PUNCTUATION
    # Wade-Giles writes its apostrophe with these.
    return "" if character in "ʻʼʽʹ" else fold_character(character)


_PLAIN_FORMS = CharacterTable(_plain_form)


def _filed_number(found: re.Match[str]) -> str:
    numeral, (start, end) = found[0], found.span()
    if numeral.isascii():
        return _by_value(numeral)
    before, after = found.string[start - 1 : start], found.string[end : end + 1]
    if not (value := _value_in_context(before, numeral, after)):
        return numeral
    # A reader looks for 十二月令圖 under 十.
    return ("" if start else numeral[0]) + _by_value(str(value))


def _value_in_context(before: str, numeral: str, after: str) -> int:
    """A Han numeral's value, or 0 if its neighbours show that it is no number here."""
    if not before:
        is_counted = len(numeral) > 1 and numeral[0] in _PLAIN and after in _AFTER_A_NUMBER
        return _value(numeral) if is_counted else 0
    stands_alone = before in _ENDS and after in _ENDS
    if numeral in "元正":
        return int(after == "月" or numeral + after == "元年")
    if numeral in _PARTS:
        is_part = stands_alone or after in _VOLUMES or (before in _VOLUMES and after in _ENDS)
        return _PARTS.index(numeral) + 1 if is_part else 0
    if numeral[0] in _FORMAL:
        is_number = stands_alone or before in _BEFORE_A_NUMBER or after in _VOLUMES
        return _value(numeral.translate(_FORMAL_NUMERALS)) if is_number else 0
    # 張大千 ends in no number.
    ends_a_phrase = after in _ENDS and numeral not in ("百", "千")
    is_number = before in _BEFORE_A_NUMBER or after in _AFTER_A_NUMBER or ends_a_phrase
    return _value(numeral) if is_number else 0


def _value(numeral: str) -> int:
    """Old books write 卷百二十 for 卷一百二十."""
    return number(("一" if numeral[0] in "百千" else "") + numeral.replace("萬", "万"))


def _by_value(digits: str) -> str:
    """Digits that sort by value: their count comes first, as a 9 for each nine, then the rest."""
    digits = digits.lstrip("0")
    nines, rest = divmod(len(digits), 9)
    return f"{'9' * nines}{rest}{digits}"


def stroke_place(character: str) -> int | None:
    """A Han character's place in order of strokes as Taiwan counts them, then of radicals."""
    place = _by_strokes().find(character) if character >= _FIRST_OF_HAN else -1
    return place if place >= 0 else None


def reading_place(character: str, reading: str = "") -> int | None:
    """A Han character's place by its usual or given reading in 注音 order, then by strokes.

    Characters with no reading come last.
    """
    if (by_strokes := stroke_place(character)) is None:
        return None
    usual, otherwise = _by_reading()
    if reading:
        return otherwise[character, reading]
    place = usual.find(character)
    return place if place >= 0 else len(usual) + by_strokes


@cache
def _by_strokes() -> str:
    """All Han characters in order. Searching one string is cheaper than building a dictionary."""
    return "".join(line.partition("\t")[2] for line in table_lines("strokes.txt"))


@cache
def _by_reading() -> tuple[str, dict[tuple[str, str], int]]:
    """The characters in order, with gaps for those read otherwise, and the places of the gaps."""
    ordered, otherwise = "", {}
    for reading, usual, _further in reading_rows():
        guests = [character for character, read in _WORDS if read == reading]
        row = "".join(sorted([*usual, *guests], key=_by_strokes().find)) if guests else usual
        for guest in guests:
            otherwise[guest, reading] = len(ordered) + row.index(guest)
            row = row.replace(guest, " ")
        ordered += row
    return ordered, otherwise
