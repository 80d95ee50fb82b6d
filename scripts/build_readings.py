"""Writes catalog/text/readings.txt. Needs `pip install pypinyin` and Debian's unicode-data."""

import re
import unicodedata
from collections import defaultdict
from pathlib import Path

from build_strokes import in_stroke_order
from pypinyin.style.bopomofo import converter
from unihan import unihan

TABLE = Path(__file__).parent.parent / "catalog/text/readings.txt"
HEADER = """\
# Each line is a Mandarin reading, the characters that usually have it, and those that also do.
# The lines are in 注音 order, and their characters in order of strokes.
# Made by scripts/build_readings.py from Unihan (Unicode, Inc., Unicode licence). See NOTICE.md.
"""
TONE_MARKS = "\u0304\u0301\u030c\u0300"
# Readings of the Xiandai Hanyu Cidian and the Tongyong Guifan Hanzi Zidian.
DICTIONARIES = ("kXHC1983", "kTGHZ2013")

# Both lists are model-labelled. Unihan's usual reading is that of prose; these are a catalogue's.
USUAL = "長chang2 长chang2 沈shen3 著zhu4 万wan4 曾zeng1 子zi3 頭tou2 头tou2 了liao3 得de2 \
都du1 調diao4 调diao4 彈dan4 朴pu2 佛fo2 似si4 茄qie2 肖xiao4 适shi4"
# These are standard or common in Taiwan, and those dictionaries lack them.
ALSO = "和han4 垃le4 圾se4 液yi4 堤ti2 攜xi1 括gua1 蝸gua1 暫zhan4 艘sao1 癌yan2 俄e4 賜si4 \
崖yai2 淆yao2 酵xiao4 曝pu4 暴pu4 鑰yao4 誰shei2 什she2 甚shen2 秘mi4 祕bi4 跡ji1 繫xi4 葉she4 \
沈chen2 埔pu3 蚵ke1 蚵e2 廍bu4 磘yao2 芎qiong1 檨she1 粿guo3 鯓shen1 崁kan3"


def numbered(pinyin: str) -> str:
    """Writes a syllable's tone as a number: lǜ gives lv4. The neutral tone is 5."""
    letters = unicodedata.normalize("NFD", pinyin).replace("u\u0308", "v")
    tone = next((place for place, mark in enumerate(TONE_MARKS, 1) if mark in letters), 5)
    return re.sub("[^a-z]", "", letters) + str(tone)


def readings() -> dict[str, list[str]]:
    """Each character's readings, the usual one first. Of two in Unihan, the second is Taiwan's."""
    found = {
        character: [numbered(each) for each in reversed(value.split())]
        for character, value in unihan("Readings", "kMandarin").items()
    }
    current, standard = (unihan("Readings", field) for field in DICTIONARIES)
    for character, known in found.items():
        listed = [
            [numbered(each) for each in re.findall(r":(\S+)", dictionary[character])]
            for dictionary in (current, standard)
            if character in dictionary
        ]
        # A reading that the later dictionary dropped is an obscure one.
        known += listed[-1] if listed else []
    for entry in ALSO.split():
        found.setdefault(entry[0], []).append(entry[1:])
    for entry in USUAL.split():
        found[entry[0]].insert(0, entry[1:])
    return found


def zhuyin_order(reading: str) -> tuple[str, str]:
    """A sort key for 注音 order, which is also the order of those letters in Unicode."""
    return converter.to_bopomofo(reading[:-1] + "1"), reading


def main() -> None:
    usual: dict[str, str] = defaultdict(str)
    further: dict[str, str] = defaultdict(str)
    known = readings()
    for character in filter(known.__contains__, "".join(in_stroke_order().values())):
        first, *others = known[character]
        usual[first] += character
        for other in {each[:-1]: each for each in others if each[:-1] != first[:-1]}.values():
            further[other] += character
    listed = sorted(usual | further, key=zhuyin_order)
    lines = (f"{each}\t{usual[each]}\t{further[each]}".rstrip() for each in listed)
    TABLE.write_text(HEADER + "\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
