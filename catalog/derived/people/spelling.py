"""Folds a name's characters. Search joins 蒙 and 濛, but 王蒙 and 王濛 are two people."""

import unicodedata
from functools import cache

from catalog.text.folding import VARIED_CHARACTERS, CharacterTable, key_of, spelt_out

# Different characters in traditional use. Any other form of a group's is taken for its first.
_APART = """
丑醜 豐丰 幹乾干 了瞭 予豫 于於 雲云 僕仆 佑祐 余餘 系係繫 傑杰 家傢 盡儘 克剋 冬鼕 準准 幾几 出齣
畫劃划 制製 千韆 升昇陞 卜蔔 卷捲 只祇隻 臺檯颱 合閤 後后 向嚮 周週 咸鹹 里哩裡 回迴 困睏 圭珪 涂塗
姜薑 寧甯 岡崗 昆崑 巨鉅 席蓆 彩綵 雕鵰 彬斌 徵征 御禦 復複覆 志誌 愈癒 願愿 栗慄 戚慼 欲慾 才纔
折摺 舍捨 采採 揚颺 斗鬥 旗旂 曲麴 朱硃 朴樸 松鬆 板闆 梁樑 欣忻訢 沈沉瀋 沖衝 注註 浚濬 游遊 淼渺
潔絜 蒙濛矇 照炤 煉鍊鏈 熔鎔 獲穫 璇璿 瓷磁 發髮 秋鞦 谷穀 築筑 筱篠 范範 致緻 胡鬍 藝芸蕓 茜蒨 表錶
贊讚 輝煇 耀燿 辟闢 郁鬱 鍾鐘 面麵 須鬚 蘇甦穌 布佈 占佔 幸倖 夫伕 借藉 實寔 皓皝 泛氾 柳檉
"""
_USUAL = {key_of(group[0]): group[0] for group in _APART.split()}
# What these stand for beside a simplified character, as in 赵云.
_UNSIMPLIFIED = str.maketrans("云杰丰干后愿准几筑", "雲傑豐幹後願準幾築")
# Simplified, but also in people's registered names in Taiwan.
_ALSO_TRADITIONAL = "温黄恒"


def _letter(character: str) -> str:
    plain, folded = unicodedata.normalize("NFC", character), key_of(character)
    return plain if folded and plain in _APART else _USUAL.get(folded, folded)


_LETTERS = CharacterTable(_letter)


@cache
def _simplified() -> frozenset[str]:
    return frozenset(
        each
        for each in VARIED_CHARACTERS.difference(_ALSO_TRADITIONAL)
        if each.encode("gb2312", "ignore") and not each.encode("big5", "ignore")
    )


def is_simplified(name: str) -> bool:
    return not _simplified().isdisjoint(name)


def spelling_of(name: str) -> str:
    """Like `key_of`, but keeps apart the characters that tell two names apart."""
    letters = spelt_out(name).translate(_LETTERS)
    return letters.translate(_UNSIMPLIFIED) if is_simplified(name) else letters
