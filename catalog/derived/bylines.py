"""Reads old books' bylines, such as 唐 玄奘譯, and the dynasties that stand before names."""

import re
from typing import NamedTuple

from catalog.derived.patterns import any_of, compiled
from catalog.derived.years.chronology import PERIODS, PRESENT
from catalog.derived.years.spans import Span
from catalog.text.folding import fold, fold_in_place

# Names that bylines use and dates do not: the period that each is filed under, and its years.
_BYLINE_DYNASTIES = """
後漢 東漢 25 220, 吳 三國 222 280, 蜀 三國 221 263, 晉世 晉 265 420, 前涼 十六國 301 376,
前秦/符秦/苻秦 十六國 350 394, 後秦/姚秦 十六國 384 417, 西秦/乞伏秦 十六國 385 431,
北涼 十六國 397 460, 齊/蕭齊 南北朝 479 577, 梁/蕭梁 南朝 502 557, 陳 南朝 557 589,
後魏/元魏 北朝 386 557, 高齊 北齊 550 577, 宇文周 北周 557 581, 趙宋 宋 960 1279,
蒙古 元 1206 1368, 高麗 高麗 918 1392, 朝鮮 朝鮮 1392 1910
"""


class Dynasty(NamedTuple):
    # A name that the timeline of periods knows.
    period: str
    years: Span


def _dynasties() -> dict[str, Dynasty]:
    # 夏 and 商 had no authors to name, and begin people's names.
    found = {name: Dynasty(name, span) for name, span in PERIODS.items() if name not in "夏商殷"}
    for names, period, first, last in map(str.split, fold(_BYLINE_DYNASTIES).split(",")):
        found |= dict.fromkeys(names.split("/"), Dynasty(period, (int(first), int(last))))
    found |= {name + end: found[name] for name in fold("漢晉隋唐宋遼金元明清") for end in "代朝"}
    return found | {"日本": Dynasty("日本", (500, PRESENT))}


# By folded name.
DYNASTIES = _dynasties()
DYNASTY = any_of(DYNASTIES)

LETTER = r"[\u3400-\u9fff\ue000-\uf8ff\U00020000-\U0003134f]"
# A rare character may be written by its parts: 如[王*巳].
_LETTER = rf"(?:{LETTER}|\[[^\[\] ]{{3,12}}\])"
_VERB = (
    "(?:撰[出述集]|[集纂編][出記錄頌修次撰]|[補校集譯述][註注輯解]|[註注]解|[重撰編補]譯|"
    "重[編校修集]|造頌|造本論|[增監]修|治定|刪補|節要|頌古|評唱|依.{2,6}加之|"
    "[撰譯造述說釋集編記錄著作註注輯緝纂製校解疏箋繪])"
)
# These end a name as often, so they need the brackets of a full statement.
_RARE_VERB = "[本論問答略合糅敘書]"
_CREDIT = compiled(
    rf"(?:[偈釋][本論](?=.+菩薩))?(?P<names>{_LETTER}+?)(?:等(?:菩薩)?)?"
    "(?:奉[詔敕制]|(?<=..)[同共再續])?"
    rf"(?:(?P<verb>{_VERB})|(?P<rare>{_RARE_VERB}))?"
)
_WORD = re.compile(r"[^\s.·‧・•]+")
_WITH = compiled("(?<=..)共(?=..)")
_UNNAMED = compiled("[失闕]譯.*")
_OPENING = compiled(
    rf"(?:傳 ?)?(?:[(\[【〔](?P<a>{DYNASTY})[)\]】〕]|(?P<b>{DYNASTY})[ ·‧・•.]+(?=\S\S))"
    rf"|.*\((?P<c>{DYNASTY})\)$"
)
# With a gap after it, each of these may still be a surname: 宋 美齡.
_SURNAMES_TOO = fold("周秦魏吳蜀齊梁陳唐宋金")
_AFTER_A_DYNASTY = compiled(
    "[^ ]{3}|[王李張劉陳楊黃趙吳徐孫胡朱郭羅鄭梁謝許韓馮曹董蔡杜蘇呂沈陸范米顏柳褚歐司馬周夏郎仇"
    "倪釋]"
)


class Byline(NamedTuple):
    name: str
    dynasty: Dynasty | None


def bylines_in(keyword: str) -> list[Byline] | None:
    """The people of a statement such as 【世親菩薩造 唐 玄奘譯】. None if the text is not one."""
    is_bracketed = keyword.startswith("【") and keyword.endswith("】")
    text = keyword[1:-1] if is_bracketed else keyword
    folded = fold_in_place(text)
    words = list(_WORD.finditer(folded))
    found: list[Byline] = []
    dynasty, has_verb = None, False
    for word in words:
        is_dynasty = word[0] in DYNASTIES or (is_bracketed and len(word[0]) == 1)
        if is_dynasty and word is not words[-1]:
            dynasty = DYNASTIES.get(word[0])
            continue
        if _UNNAMED.fullmatch(word[0]):
            has_verb = True
            continue
        if not (credit := _CREDIT.fullmatch(word[0])):
            return None
        has_verb = bool(credit["verb"] or (credit["rare"] and is_bracketed))
        start, end = (word.start() + each for each in credit.span("names"))
        if not is_bracketed and (credit["rare"] or end - start < 2):
            end, has_verb = word.end(), False
        for name in _WITH.split(text[start:end]):
            found.append(Byline(name, dynasty))
    if is_bracketed:
        return found if has_verb or dynasty else None
    # 陳 文著 is a name with a gap in it.
    return found if has_verb and dynasty and len(found[-1].name) > 1 else None


def dynasty_beside(keyword: str) -> Dynasty | None:
    """The dynasty that is set apart from a name: (清)鄭燮, 清·鄭燮, 清 鄭燮 or 鄭燮(清)."""
    folded = fold_in_place(keyword)
    if not (found := _OPENING.match(folded)):
        return None
    name = found["a"] or found["b"] or found["c"]
    is_spaced = found["b"] and found[0].endswith(f"{name} ")
    if is_spaced and name in _SURNAMES_TOO and not _AFTER_A_DYNASTY.match(folded, found.end()):
        return None
    return DYNASTIES[name]
