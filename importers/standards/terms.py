"""Interprets the terms that records use for rights, people's roles and kinds of resource."""

import re
from collections.abc import Iterable
from typing import NamedTuple

# The scope of a right that only some of a record's pictures or media have.
SOME_FILES = "部分檔案"

# A heading made only of these words says that a right follows, and not what it covers.
_PLAIN_WORDS = re.compile(
    r"(?i)licen[cs](?:es?|ing)|(?:copy)?rights?|conditions?|governing|restrictions?|terms?|status"
    r"|statements?|information|notes?|notices?|access|reproductions?|(?:re-?)?use|usage|permissions?"
    r"|creative ?commons|standardi[sz]ed|local|ur[il]|type|and|of|on|to|for"
    r"|授權|條款|條件|使用|利用|取用|[閱應][覽用]|複製|限制|權利|著作權|版權|聲明|說明|狀態|方式|資訊|[與及]|[\W_]"
)
_BASIC_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")

# The roles of owners: in words, in MARC 21's codes, and in UNIMARC's numbers.
_is_owning = re.compile(
    r"(?i)donor|owner|depositor|lender|\b(?:seller|vendor|dnr|fmo|own|dpt|len|sll|320|390)\b"
    r"|[捐贈赠]|[藏蔵]|寄[存託]|持有"
).search
# An owner's other dealings with a copy, which give no part in the work.
_is_of_one_copy = re.compile(
    r"(?i)inscriber|signer|autograph|annotator|binder|seller|collector|associated|dedicatee|source"
    r"|\b(?:other|ins|sgn|ato|ann|bnd|bsl|col|asn|dte|oth|020|060|110|160|280|450|570|720)\b|簽名"
).search
# One Chinese term may hold two roles, as 撰并藏 does.
_also_makes = re.compile("[著撰譯译編编繪绘攝摄作]").search
_BETWEEN_ROLES = re.compile(r"[,;&、，；]|\band\b")


class Kind(NamedTuple):
    dcmi_type: str
    # As the gathered field @theme gives it, which released mappings read.
    theme: str


UNKNOWN = Kind("", "文獻:其他")
# Where the starting tree has each of those.
THEMES = {
    "影音:影片": "檔案:影片",
    "影音:錄音": "檔案:錄音",
    "地圖:地圖": "地圖與遙測:地圖",
    "文獻:樂譜": "檔案:樂譜",
    "影像:照片與圖像": "檔案:照片",
    "器物:實物": "器物:其他器物",
    "文獻:資料集": "檔案:資料集與軟體",
    "文獻:軟體": "檔案:資料集與軟體",
    "檔案:合集": "檔案:文書",
    "文獻:圖書與文稿": "檔案:圖書",
    "文獻:其他": "檔案:文書",
}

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


def worded_right(statement: str, *scopes: str, since: str = "", until: str = "") -> str:
    """A right with its scope and dates, so that no licence is taken for more than it covers.

    For example `Thumbnails：CC BY 4.0（2040-01-01 起）`. An empty statement stays empty.
    """
    if not statement:
        return ""
    named = [each.strip(" :：") for each in dict.fromkeys(scopes) if _PLAIN_WORDS.sub("", each)]
    ends = [f"{_day(since)} 起" if since else "", f"至 {_day(until)} 止" if until else ""]
    period = "，".join(filter(None, ends))
    return "：".join([*named, statement]) + (f"（{period}）" if period else "")


def _day(date: str) -> str:
    """Adds hyphens to MARC's 20400101, and drops an unknown month or day, written as 00."""
    found = _BASIC_DATE.fullmatch(date)
    return "-".join(part for part in found.groups() if int(part)) if found else date


def is_only_an_owner(roles: Iterable[str]) -> bool:
    """Whether the roles are only a donor's or an owner's, and give no part in the work."""
    terms = [term for role in roles for term in _BETWEEN_ROLES.split(role) if term.strip(" .")]
    owning = [term for term in terms if _is_owning(term) and not _also_makes(term)]
    return bool(owning) and all(term in owning or _is_of_one_copy(term) for term in terms)


def kind_of(texts: Iterable[str]) -> Kind:
    """The DCMI type and theme that go with the first text that names a known kind."""
    kinds = (kind for text in texts for kind, words in _PATTERNS.items() if words.search(text))
    return next(kinds, UNKNOWN)
