"""Puts together all that a text says about years."""

import re
from functools import lru_cache
from itertools import pairwise

from catalog.text import fold
from catalog.years import named
from catalog.years.counted import Mention, Span, any_word, counted_years

# Anything longer is prose, and only its start is read.
_LONGEST = 1000
_SPACE_BESIDE_HAN = re.compile(r"(?<=[\u3007-\u9fff])\s+|\s+(?=[\u3007-\u9fff])")
# What may stand between a period and the years that narrow it: 清 十八世紀, 江戶時代後期(1800).
_ASIDE = re.compile(rf"(?:[(\[,:.·‧/_ 代朝初早中晚末前後期葉]|{any_word('時', '約', '年間')})*")
_ZERO_AMONG_CHINESE_DIGITS = re.compile("(?<=[一二三四五六七八九])[0o]+(?=[一二三四五六七八九年])")
_PLAIN_YEAR = re.compile(r"(1[0-9]{3}|20[0-9]{2})(?:[-/.][0-9]{1,2}[-/.][0-9]{1,2})?")


@lru_cache(maxsize=16384)
def years_in(text: str, calendar: str = "") -> Span | None:
    """The first and last year that the text names. None rather than a guess."""
    if plain := _PLAIN_YEAR.fullmatch(text):
        return int(plain[1]), int(plain[1])
    text = _SPACE_BESIDE_HAN.sub("", fold(text[:_LONGEST]))
    text = _ZERO_AMONG_CHINESE_DIGITS.sub(lambda zeros: "〇" * len(zeros[0]), text)
    mentions: list[Mention] = []
    for mention in (*named.dated_reigns(text), *counted_years(text, calendar)):
        if not any(named.overlap(mention, other) for other in mentions):
            mentions.append(mention)
    mentions = sorted([*mentions, *named.bare_names(text, mentions)])
    spans = _narrowed([mention for mention in mentions if mention.years], text)
    return (min(span[0] for span in spans), max(span[1] for span in spans)) if spans else None


def _narrowed(mentions: list[Mention], text: str) -> list[Span]:
    """清乾隆三十六年 is one year, but 明至清 is both dynasties."""
    spans = [mention.years for mention in mentions if mention.years]
    kept = spans[:1]
    for (before, after), years in zip(pairwise(mentions), spans[1:], strict=True):
        between, broad = text[before.end : after.start], kept[-1]
        shared = max(broad[0], years[0]), min(broad[1], years[1])
        is_period = before.kind in ("period", "umbrella")
        is_gloss = is_period and between.endswith("(")
        is_aside = bool(is_gloss or _ASIDE.fullmatch(between)) and shared[0] <= shared[1]
        if is_period and after.kind == "reign" and (is_aside or named.is_ruler(between)):
            kept[-1] = years
        elif is_aside and (after.kind not in ("period", "umbrella") or before.kind == "umbrella"):
            kept[-1] = years if after.kind == "year" and before.kind != "year" else shared
        else:
            kept.append(years)
    return kept
