"""Tells those who gave or owned a copy from those who made the work, by a name's relators."""

import re
from collections.abc import Sequence

_NAMES = re.compile("1[01]0|7[0-2][0-2]").fullmatch
# In words, in MARC 21's codes, and in UNIMARC's numbers.
_OWNING = re.compile(
    r"(?i)donor|owner|depositor|lender|\b(?:dnr|fmo|own|dpt|len|320|390)\b|[捐贈赠]|[藏蔵]|寄[存託]|持有"
).search
_MAKING = re.compile(
    r"(?i)author|creator|artist|photographer|translator|editor"
    r"|\b(?:aut|cre|art|pht|trl|edt|070|730|340)\b|[著撰譯译編编繪绘攝摄]"
).search


def names_an_owner(tag: str, subfields: Sequence[tuple[str, str]]) -> bool:
    """An author who gave the book is still its author."""
    if not _NAMES(tag):
        return False
    relators = " ".join(text for code, text in subfields if code in ("e", "4"))
    return bool(_OWNING(relators)) and not _MAKING(relators)
