"""Keeps a value's own brackets from doubling those that a citation puts around it."""

import re

CLOSERS = dict(zip('（([［〔【《〈「『“<"', '）)]］〕】》〉」』”>"', strict=True))
ROUND, SQUARE = "（(", "[［〔【"


def unwrapped(text: str, openers: str) -> str:
    """The text without these brackets around the whole of it. (甲)(乙) stays as it is."""
    inner = text[1:-1].strip()
    is_wrapped = inner and text[0] in openers and text[-1] in map(CLOSERS.get, openers)
    return unwrapped(inner, openers) if is_wrapped and _is_balanced(inner, openers) else text


def date_for_brackets(text: str, openers: str, comma: str) -> str:
    """As `unwrapped`, and a gloss at the end follows a comma: 清（1750） gives 清，1750."""
    text = unwrapped(text, openers)
    glossed = re.fullmatch(r"([^（()）]+)[（(]([^（()）]+)[)）]", text)
    return comma.join(part.strip() for part in glossed.groups()) if glossed else text


def _is_balanced(text: str, openers: str) -> bool:
    closers, depth = {CLOSERS[each] for each in openers}, 0
    for mark in text:
        depth += -1 if mark in closers else mark in openers
        if depth < 0:
            return False
    return depth == 0
