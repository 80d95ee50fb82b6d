"""Tells a DCMI type, and a theme to go with it, from the words that records use for their kind."""

import re
from collections.abc import Iterable
from typing import NamedTuple


class Kind(NamedTuple):
    dcmi_type: str
    theme: str


UNKNOWN = Kind("", "文獻:其他")

# The first that fits is taken: a moving image is no still one, and "sound disc" no object.
_WORDS = {
    Kind("動態影像", "影音:影片"): r"moving ?image|video|motion picture|影片|錄影|動態[影圖]像",
    Kind("聲音", "影音:錄音"): r"\bsound|\baudio|\brpm\b|^recording|錄音|聲音|唱片",
    Kind("靜態圖像", "地圖:地圖"): r"cartographic|\bmaps?\b|地圖",
    Kind("文字", "文獻:樂譜"): r"notated music|\bscores?\b|樂譜",
    Kind("靜態圖像", "影像:照片與圖像"): r"image|photo|postcard|poster|照片|[影圖]像|明信片|海報",
    Kind("實體物件", "器物:實物"): r"three dimensional|physical ?object|artifact|實體物件|器物",
    Kind("資料集", "文獻:資料集"): r"data ?set|資料集",
    Kind("軟體", "文獻:軟體"): r"software|軟體",
    Kind("合集", "檔案:合集"): r"mixed material|^collection$|合集",
    Kind("文字", "文獻:圖書與文稿"): (
        r"\btext\b|book|article|thesis|dissertation|report|paper$|manuscript|letter|/pdf"
        r"|文字|論文|圖書|專書|期刊|報告|手稿"
    ),
}
_PATTERNS = {kind: re.compile(words, re.IGNORECASE) for kind, words in _WORDS.items()}


def kind_of(texts: Iterable[str]) -> Kind:
    """By the first text that tells."""
    kinds = (kind for text in texts for kind, words in _PATTERNS.items() if words.search(text))
    return next(kinds, UNKNOWN)
