"""Finds the plain names in a creator's keyword, without roles, life dates or a dynasty."""

import re

from catalog.derived.patterns import HAN, compiled, lazy_pattern
from catalog.derived.people.bylines import bylines_in
from catalog.derived.people.known import PLAIN_SURNAME, SURNAME, is_body, well_known
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold

_HAN = r"[\u3400-\u9fff\U00020000-\U0003134f々]"
_OPEN, _CLOSE = r"[(（\[［【〔]", r"[)）\]］】〕]"
_INSIDE = r"[^()（）\[\]［］【】〔〕]"
_DOT = "[·‧・･•∙⋅˙．﹒.]"

_ROLE = (
    "(?:繪畫|繪圖|繪製|繪者|彩繪|測繪|插畫|插圖|書法|書寫|題字|題款|篆刻|雕刻|雕塑|攝影者?|拍攝|"
    "原著|原作|作者|著者|著作|著作者|創作者?|撰文|撰稿|撰述|撰者|編著|編撰|編纂|編輯|編者|編譯|編繪|"
    "編選|主編|總編輯|譯者|翻譯|譯註|譯注|校訂|校注|校註|審訂|口述|採訪|記錄|紀錄|整理|設計|製作人?|"
    "監製|導演|編劇|編舞|編曲|作曲|作詞|演唱|演奏|演出[人者]?|主講|講述|指揮|獨奏|獨唱|協奏|伴奏|"
    "團長|總監|策劃|指導|畫家|書家|合[著編繪作譯撰書畫])"
)
_SHORT_ROLE = "[著撰編繪畫書作譯攝輯述校註注製刻題圖文詞曲記集造]"
_ROLES = rf"(?:等(?:\d+人)?)?(?:(?:{_ROLE}|{_SHORT_ROLE})[/／、‧．·]?){{1,3}}"
# Before a name, an instrument or a voice is a role too.
_INSTRUMENT = (
    "(?:[鋼豎口]琴|[大中小]提琴|[長短豎梆]笛|[單雙]簧管|[長小]號|法國號|低音[管號]|低音大?提琴|"
    "琵琶|二胡|古箏|[男女][高中低]音|聲樂|合唱|打擊樂?|主持人?|領隊)"
)
_SPACED_ROLE = r"(?:指\s+揮|團\s+長|導\s+演|演\s+[出唱]|[獨伴]\s+奏|[鋼豎]\s+琴|長\s+笛)"
_PART = rf"(?:客席|[副總])?(?:{_INSTRUMENT}|{_ROLE}|{_SPACED_ROLE})(?:家|單位)?"
_PARTS = rf"{_PART}(?:[/／‧、]?{_PART}){{0,3}}"
_ENGLISH_ROLE = (
    r"(?:(?:joint |co-?)?(?:author|editor)s?|artist|painter|photographer|illustrator|translator|"
    r"compiler|composer|creator|calligrapher|engraver|printmaker|sculptor|designer|architect|"
    r"cartographer|lithographer|director|performer|conductor|collector|contributor|maker|writer|"
    r"interviewe[er]|publisher|printer|attributed(?: to)?|eds?\.|comp\.|trans\.|tr\.|illus\.|ill\.)"
)
_YEAR = r"(?:(?:ca?\.|approximately|約|西元|民國?|前) ?)?\d{1,4}\??年?"
_LIFE = (
    rf"(?:(?:b\.|d\.|fl\.|born|died|active) ?{_YEAR}(?:[-–]{_YEAR})?"
    rf"|(?=.{{0,18}}\d{{3}})(?:{_YEAR}|[?？])? ?[-–—－~～] ?(?:{_YEAR}|[?？])?|\d{{4}}年?[生卒])"
)
_LONG_DYNASTY = (
    "(?:[東西南北前後劉元曹姚蕭][周漢晉魏齊梁秦涼唐宋]|春秋|戰國|三國|五代|南朝|北朝|民國|日治|"
    "日本|高麗|新羅|[漢晉隋唐宋遼金元明清][代朝])"
)
_DYNASTY = f"(?:{_LONG_DYNASTY}|[周秦漢魏吳晉梁陳隋唐宋遼金元明清日傳])"
_SURNAME = (
    "[王李張劉陳楊黃趙吳徐孫胡朱郭羅鄭梁謝許韓馮曹董蔡杜蘇呂沈陸范米顏柳褚歐司馬周夏郎仇倪釋]"
)

_COUNTRY = (
    f"{_OPEN}(?:[美英法德俄日韓義意奧澳加荷瑞西葡比丹挪芬波捷匈印蘇希以巴智泰越中臺台港]國?|"
    f"{_HAN}{{1,3}}[蘭利亞牙典士麥威臘度聯本灣港]|加拿大|比利時|俄羅斯|以色列|捷克|巴西|墨西哥){_CLOSE}"
)

_WRAPPED = lazy_pattern(rf"{_OPEN}({_INSIDE}+){_CLOSE}")
# What stands before each name of a list of credits.
_LABEL = lazy_pattern(
    rf"(?<!\S)[^\s:：/／]{{0,6}}?{_PARTS} ?[:：]|{_PARTS} ?[:：/／∕─]"
    rf"|(?<!\S){_HAN}{{0,4}}(?:{_HAN}[者人師員]|教授|[學究]生|顧問|單位|姓名) ?[:：]"
    rf"|(?<!\S){_SHORT_ROLE}[:：/／]|<br ?/?>"
)
_IN_CREDITS = lazy_pattern(rf"[\[\]［］]|(?<={_HAN}{{3}})\s+(?={_HAN}{{3}})")
# 林猷穆/林牧之. A role after the stroke is no name, and a label has been taken off already.
_BETWEEN_NAMES = lazy_pattern(rf"(?<={_HAN}{{2}}) ?[/／] ?(?={_HAN}{{2}})(?![^(（]*[)）])")
# One credit of 林良著 趙國宗繪, where even a short role cannot be the end of a name.
_CREDIT = lazy_pattern(
    rf"(?P<country>{_COUNTRY} ?)?(?P<name>{_HAN}{{2,}}?(?:{_DOT}{_HAN}+?)*)"
    rf"(?: ?{_OPEN}{_INSIDE}+{_CLOSE})?[ /／]?{_ROLES}(?:\s+|$|(?={_COUNTRY}))"
)
# 王大文 李小文 only looks like credits.
_ONLY_NAMES = lazy_pattern(rf"(?:{_HAN}{{2}}[文書圖]\s*)+")
_FULL_NAME = compiled(f"(?!董事|[唐宋][代朝])(?:{PLAIN_SURNAME}{HAN}|{SURNAME}{HAN}{{2}})")
_AND = lazy_pattern(r",? (?:and|&) |, (?=\S+ \S.* (?:and|&) )")
_LATIN_NAME = r"[A-ZÀ-Þ][a-zß-ɏ.][A-Za-zÀ-ɏ.'-]*,?(?: [A-Za-zÀ-ɏ.'-]+){0,2} [A-ZÀ-Þ][A-Za-zÀ-ɏ.'-]+"
_ONLY_ASIDE = lazy_pattern(rf"(?:{_ROLES}|{_ENGLISH_ROLE}|{_LIFE})\.?", re.IGNORECASE)
# Each pattern matches text to remove. Endings come first, since the others test a name's length.
_ASIDES = [
    lazy_pattern(pattern, re.IGNORECASE)
    for pattern in (
        # Life dates in brackets may have a nationality beside them.
        rf"\s*{_OPEN}(?:{_ROLES}|{_ENGLISH_ROLE}|{_DYNASTY}|\d{{4}}|(?:{_INSIDE}*[,，] ?)?{_LIFE})"
        rf"{_CLOSE}\.?$",
        rf"(?:[,，]\s*|\s+|(?<={_HAN})){_LIFE}\.?$",
        rf"(?:,\s*|(?<=[\d-])\s+){_ENGLISH_ROLE}\.?$",
        rf"(?<=\S\S)(?<!\s\S)[\s/／:：,，‧．·-]+{_ROLES}$",
        rf"^(?:{_OPEN}(?:{_DYNASTY}|{_ROLES}){_CLOSE}|{_COUNTRY})\s*",
        rf"^(?:{_DYNASTY}{_DOT}\s*(?=\S\S)|(?:{_LONG_DYNASTY}|[漢晉隋遼元明清])\s+(?=\S\S))",
        # These are surnames too, and a name may have a gap in it: 宋 美齡.
        rf"^[唐宋金]\s+(?={_HAN}{{3}}|{_SURNAME}{_HAN})",
        rf"^{_ROLE}\s+(?=\S\S)",
        # A list's numbers, and the day of a performance.
        rf"^\d\d?\. ?(?={_HAN})|(?<={_HAN})\s*(?:\s\d\d?\.|\(?\d\d?/\d\d?\)?|\s[\d年]+月\d+日.*)$",
        r"^(?:(?:photo(?:graph)?(?:ed)?|painted|edited|written|translated|illustrated) by|by|"
        rf"attributed to|{_ENGLISH_ROLE}:)\s+",
    )
]
# A role with no gap before it goes only if it cannot end the name: 王維撰, 李奇茂著, not 陳文著.
_RUN_ON_ROLE = lazy_pattern(
    rf"({_HAN}{{2,5}}?)(?:等(?:\d+人)?)?(?:{_ROLE}|[撰繪譯攝纂]|詞曲?)|({_HAN}{{3}})等?[著編曲]"
    rf"|({_HAN}{{2,3}})等著?|((?:{_HAN}+{_DOT})+{_HAN}+?|{_HAN}{{4,}}?)(?:{_ROLE}|[著譯繪])"
    rf"|({_HAN}{{3,}}[院館會局處社所府心])[編著撰]"
)
# After a person's name, any brackets hold another name or a note: 陳瑞庚(默齋).
_WITH_A_NOTE = lazy_pattern(
    rf"({_HAN}{{2,3}}|{_HAN}+(?:{_DOT}{_HAN}+)+)\s*{_OPEN}(?![仿摹款]){_INSIDE}*{_CLOSE}"
    # Jimmy Carter(卡特)
    rf"|([A-Za-zÀ-ɏ .'-]{{3,}}?)\s*{_OPEN}{_HAN}{_INSIDE}*{_CLOSE}"
    # 張大千 Chang Dai-chien
    rf"|({_HAN}{{2,4}})\s*{_LATIN_NAME}|{_LATIN_NAME}\s*({_HAN}{{2,4}})"
)


@bounded_cache
def plain_names(keyword: str) -> tuple[str, ...]:
    """The names in a keyword: usually one, none for a role alone, and several for a list of credits
    such as 指揮：陳澄雄 鋼琴：陳郁秀."""
    names = (_plain(part.strip()) for part in _people_in(keyword))
    return tuple(dict.fromkeys(name for name in names if any(map(str.isalnum, name))))


def _people_in(keyword: str) -> list[str]:
    if (bylines := bylines_in(keyword)) is not None:
        return [each.name for each in bylines]
    if not keyword.isalpha() and (credited := _credited_in(keyword)):
        return credited
    parts = _LABEL.split(keyword)
    if parts[1:]:
        parts = [each for part in parts for each in _IN_CREDITS.split(part)]
    return [name for part in parts for each in _BETWEEN_NAMES.split(part) for name in _row(each)]


def _credited_in(keyword: str) -> list[str]:
    """The names of a keyword that is all credits: several, or one with its country."""
    found, end = [], 0
    while credit := _CREDIT.match(keyword, end):
        found.append(credit)
        end = credit.end()
    if end < len(keyword) or not found or not (found[1:] or found[0]["country"]):
        return []
    return [] if _ONLY_NAMES.fullmatch(keyword) else [each["name"] for each in found]


def _row(text: str) -> list[str]:
    """Parts whole names that have only a gap or an "and" between them."""
    if text.isalpha():
        return [text]
    if " and " in text or " & " in text:
        names = _AND.split(text.strip())
        is_row = not is_body(text) and all(re.fullmatch(_LATIN_NAME, each) for each in names)
    else:
        names = text.split()
        keys = list(map(fold, names)) if names[1:] and not text.isascii() else []
        # 林田 金次 is one Japanese name.
        is_row = any(len(key) > 2 or key in well_known() for key in keys) and all(
            (key in well_known() and not key.isascii()) or _FULL_NAME.fullmatch(key) for key in keys
        )
    return names if is_row else [text]


def _plain(name: str) -> str:
    if wrapped := _WRAPPED.fullmatch(name):
        name = wrapped[1].strip()
    if _ONLY_ASIDE.fullmatch(name) and not _may_be_a_name(name):
        return ""
    before = ""
    while name != before:
        before = name
        for aside in _ASIDES:
            name = aside.sub("", name) or name
        if found := _RUN_ON_ROLE.fullmatch(name) or _WITH_A_NOTE.fullmatch(name):
            name = next(filter(None, found.groups()))
    return name


def _may_be_a_name(text: str) -> bool:
    """Whether text made of one-character roles may be a name instead: 文書, 曲文."""
    return re.fullmatch(f"{_SHORT_ROLE}{{2,3}}", text) is not None and not re.fullmatch(_ROLE, text)
