"""A Han character's place in order of strokes, and in 注音 order. Other characters have none."""

from functools import cache
from importlib.resources import files

from catalog.text.readings import reading_rows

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

_FIRST_OF_HAN = "\u3400"


def stroke_place(character: str) -> int | None:
    """By strokes as Taiwan counts them, then by radical."""
    place = _by_strokes().find(character) if character >= _FIRST_OF_HAN else -1
    return place if place >= 0 else None


def reading_place(character: str, reading: str = "") -> int | None:
    """By its usual reading or the one given, then by strokes. Those with none come last."""
    if (by_strokes := stroke_place(character)) is None:
        return None
    usual, otherwise = _by_reading()
    if reading:
        return otherwise[character, reading]
    place = usual.find(character)
    return place if place >= 0 else len(usual) + by_strokes


@cache
def _by_strokes() -> str:
    """One string, since searching it once for each character met is cheaper than a dictionary."""
    lines = files(__package__).joinpath("strokes.txt").read_text("utf-8").splitlines()
    return "".join(line.partition("\t")[2] for line in lines if not line.startswith("#"))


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
