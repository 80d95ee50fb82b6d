"""Builds the regular expressions that dates are matched with, after their text is folded."""

import re
from collections.abc import Callable, Iterable

from catalog.text.folding import fold
from catalog.text.lazy_patterns import lazy_pattern

HAN = r"[\u3400-\u9fff]"
TO = r"(?:[-~至到迄]+|(?<![a-z])(?:to|through|until)(?![a-z]))"
OR = r"(?:[、或及與&]|(?<![a-z])(?:or|and)(?![a-z]))"
BETWEEN = "between|zwischen|entre|介於|之間|[0-9年]間$"
ORDINAL = r"(?:st|nd|rd|th)"
# 前 alone says BCE, unless it ends a word such as 以前.
_BCE = rf"西元前|(?:(?<!{HAN})|(?<=[至到約或商周秦漢])|(?<=春秋|戰國))前|(?<![a-z])bc"
ERA_BEFORE = rf"(?:(?:(?P<bce>{_BCE})|(?P<ce>西元|(?<![a-z])ad)) ?)?"
ERA_AFTER = r"(?: ?(?:(?P<bce_after>bc|西元前$)|(?P<ce_after>ad(?! ?[0-9])))(?![a-z]))?"

Replacement = str | Callable[[re.Match[str]], str]


def _han_folded(text: str) -> str:
    return re.sub(f"{HAN}+", lambda run: fold(run[0]), text)


def compiled(pattern: str) -> re.Pattern[str]:
    """Compiles a pattern with its Han characters folded, so that it can be written as usual."""
    return lazy_pattern(_han_folded(pattern))


def any_of(words: Iterable[str]) -> str:
    return "(?:" + "|".join(map(re.escape, sorted(words, key=len, reverse=True))) + ")"


def rewriter(
    *rules: tuple[str, Replacement] | tuple[str, Replacement, str],
) -> Callable[[str], str]:
    """Returns a function that applies the (pattern, replacement) rules in order.

    A slow rule may add a third item: a quick pattern that must be found for the rule to be tried.
    """
    ready = [
        (
            compiled(rule[2] if len(rule) == 3 else rule[0]),
            compiled(rule[0]),
            _han_folded(rule[1]) if isinstance(rule[1], str) else rule[1],
        )
        for rule in rules
    ]

    def rewrite(text: str) -> str:
        for clue, pattern, new in ready:
            # Searching first also spares `sub` from preparing its replacement.
            if clue.search(text):
                text = pattern.sub(new, text)
        return text

    return rewrite


def era_of(found: re.Match[str]) -> int:
    """The era that a match of ERA_BEFORE and ERA_AFTER names: -1 for BCE, 1 for CE, 0 for none."""
    if found["bce"] or found["bce_after"]:
        return -1
    return 1 if found["ce"] or found["ce_after"] else 0


def signed(counts: list[int], eras: list[int]) -> list[int]:
    """Makes the BCE ends of a range negative, even where only one end names its era."""
    result: list[int] = []
    for index, (count, era) in enumerate(zip(counts, eras, strict=True)):
        # Years BCE count down: 前770-476 ends before Christ, and 前206-220 after.
        counts_down = result and count < -result[-1]
        is_bce = era < 0 if era else counts_down or -1 in eras[index:]
        result.append(-count if is_bce else count)
    return result
