"""Words a right with its scope and dates, so that no licence is taken for more than it covers."""

import re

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


def worded(statement: str, *scopes: str, since: str = "", until: str = "") -> str:
    """For example `Thumbnails：CC BY 4.0（2040-01-01 起）`. An empty statement stays empty."""
    if not statement:
        return ""
    named = [each.strip(" :：") for each in dict.fromkeys(scopes) if _PLAIN_WORDS.sub("", each)]
    ends = [f"{_day(since)} 起" if since else "", f"至 {_day(until)} 止" if until else ""]
    period = "，".join(filter(None, ends))
    return "：".join([*named, statement]) + (f"（{period}）" if period else "")


def _day(date: str) -> str:
    """MARC writes 20400101, with zeros for a month or a day that it does not know."""
    found = _BASIC_DATE.fullmatch(date)
    return "-".join(part for part in found.groups() if int(part)) if found else date
