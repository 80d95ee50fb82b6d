"""Tells those who gave or owned a copy from those who had a part in the work, by their roles."""

import re
from collections.abc import Iterable

# In words, in MARC 21's codes, and in UNIMARC's numbers.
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


def is_only_an_owner(roles: Iterable[str]) -> bool:
    """A composer who gave the score is still its composer."""
    terms = [term for role in roles for term in _BETWEEN_ROLES.split(role) if term.strip(" .")]
    owning = [term for term in terms if _is_owning(term) and not _also_makes(term)]
    return bool(owning) and all(term in owning or _is_of_one_copy(term) for term in terms)
