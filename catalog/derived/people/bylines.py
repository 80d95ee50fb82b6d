"""Reads old books' bylines, such as 唐 玄奘譯, and the dynasties that stand before names."""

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
    # A name that the timeline of periods knows, or "".
    period: str
    years: Span


def _dynasties() -> dict[str, Dynasty]:
    # 夏 and 商 had no authors to name, and begin people's names.
    found = {name: Dynasty(name, span) for name, span in PERIODS.items() if name not in "夏商殷"}
    for names, period, first, last in map(str.split, fold(_BYLINE_DYNASTIES).split(",")):
        found |= dict.fromkeys(names.split("/"), Dynasty(period, (int(first), int(last))))
    found |= {name + end: found[name] for name in fold("漢晉隋唐宋遼金元明清") for end in "代朝"}
    # A country stands in the same place, but is no period.
    return found | {"日本": Dynasty("", (500, PRESENT))}


# By folded name.
DYNASTIES = _dynasties()
DYNASTY = any_of(DYNASTIES)

LETTER = r"[\u3400-\u9fff\ue000-\uf8ff\U00020000-\U0003134f]"
# A rare character may be written by its parts: 如[王*巳].
_LETTER = rf"(?:{LETTER}|\[[^\[\] ]{{3,12}}\])"
_VERB = (
    "(?:撰[出述集]|[集纂編][出記錄頌修次撰]|[補校集譯述輯][註注輯解]|[註注]解|[重撰編補]譯|"
    "重[編校修集]|造頌|造本論|[增監]修|治定|刪補|節要|頌古|評唱|依.{2,6}加之|"
    f"索隱|正義|音義|章句|[點批評][校點]|校[訂勘刊點]|箋[註注]|[編評]選|(?<={LETTER}{{3}})修纂?|"
    "[撰譯造述說釋集編記錄著作註注輯緝纂製校解疏箋繪])"
)
# These end a name as often, so they need the brackets of a full statement.
_RARE_VERB = "[本論問答略合糅敘書]"
_CREDIT = compiled(
    rf"(?:[偈釋][本論](?=.+菩薩))?(?P<names>{_LETTER}+?)(?:等(?:菩薩)?)?"
    "(?:奉[詔敕制]|(?<=..)[同共再續])?"
    rf"(?:(?P<verb>{_VERB})|(?P<rare>{_RARE_VERB}))?"
)
# A dynasty may stand in brackets, but no other word.
_WORD = compiled(rf"[(〔\[](?P<dynasty>{DYNASTY})[)〕\]]|[^\s.·‧・•(〔]+|[(〔]")
_ONLY_VERB = compiled(f"等?{_VERB}")
_MONKS_TITLE = compiled("(?:三藏)?(?:法師|沙門)(?=..)|三藏(?=...)")
# A gazetteer is credited to an official and to a compiler: 王昶修 李某纂.
_REVISED = compiled("(?<!歐陽)修 .+纂")
_WITH = compiled("(?<=..)共(?=..)")
_UNNAMED = compiled("[失闕]譯.*")
_BESIDE = compiled(
    rf"(?:傳 ?)?(?:[(\[【〔](?P<a>{DYNASTY})[)\]】〕] ?"
    rf"|(?P<b>{DYNASTY})(?:[初末]|時[期代])?(?P<gap>[ ·‧・•.]+))(?=\S\S)"
    rf"|(?P<name>.+)\((?P<c>{DYNASTY})\)$"
)
# With a gap after it, each of these may still be a surname: 宋 美齡.
_SURNAMES_TOO = tuple(fold("周秦魏吳蜀齊梁陳唐宋金"))
_COMMON_SURNAME = (
    "[王李張劉陳楊黃趙吳徐孫胡朱郭羅鄭梁謝許韓馮曹董蔡杜蘇呂沈陸范米顏柳褚歐司馬周夏郎仇倪釋]"
)
_AFTER_A_DYNASTY = compiled(f"{LETTER}{{3}}(?<![著繪作編畫攝])|{_COMMON_SURNAME}[^ ]")
# 梁 啟超著, but not 梁 慧皎撰.
_SPACED_NAME = compiled(
    f"[周秦魏吳齊梁陳金] (?!{_COMMON_SURNAME}[^ 著繪作編])\\S ?\\S? ?[著繪作編]"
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
        plain = word["dynasty"] or word[0]
        if word is not words[-1] and plain in DYNASTIES:
            dynasty = DYNASTIES[plain]
        elif _UNNAMED.fullmatch(plain) or (found and _ONLY_VERB.fullmatch(plain)):
            has_verb = True
        elif is_bracketed and word is not words[-1] and len(plain) == 1:
            dynasty = None
        elif credit := _CREDIT.fullmatch(folded, *word.span()):
            start, end = credit.span("names")
            has_verb = bool(credit["verb"] or credit["rare"])
            if not is_bracketed and (credit["rare"] or end - start < 2):
                end, has_verb = word.end(), False
            if not has_verb and _REVISED.match(folded, end - 1):
                end -= 1
            title = _MONKS_TITLE.match(folded, start, end)
            names = _WITH.split(text[title.end() if title else start : end])
            found += [Byline(name, dynasty) for name in names]
        else:
            return None
    if is_bracketed:
        return found if has_verb or dynasty else None
    return found if has_verb and dynasty and not _SPACED_NAME.fullmatch(folded) else None


def dynasty_beside(keyword: str) -> tuple[Dynasty | None, str]:
    """The dynasty that is set apart from a name, as in (清)鄭燮 or 清·鄭燮, and the rest."""
    folded = fold_in_place(keyword)
    found = _BESIDE.match(folded)
    if not found:
        return None, keyword
    if found["c"]:
        return DYNASTIES[found["c"]], keyword[: found.end("name")].strip()
    is_spaced = found["b"] in _SURNAMES_TOO and found["gap"] == " " and found.start("b") == 0
    if is_spaced and not _AFTER_A_DYNASTY.match(folded, found.end()):
        return None, keyword
    return DYNASTIES[found["a"] or found["b"]], keyword[found.end() :]
