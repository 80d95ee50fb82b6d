"""Finds where a short word's characters only happen to be neighbours: 日本 in 十五日本府.

The index knows no words, so this reads a sample of the best matches for the runs that mislead.
"""

import re
from collections import Counter
from dataclasses import replace
from itertools import accumulate, takewhile

from catalog.search.query.broad.evidence import Evidence
from catalog.search.query.broad.meanings import Words
from catalog.search.query.broad.segmentation import Tokens, cost_of, words_of
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.text import fold, tokens_of
from catalog.text.tokens import PAUSE

_REACH = 4
_MOST_RUNS = 8
# Where two cuts cost the same, the one that keeps the word stands.
_DOUBT = 0.01
# A name followed by one of these is still that name: 三重區, 法國人.
_OF_A_NAME = frozenset(fold("市縣區鄉鎮村里州廳郡府省城港灣島山溪河江湖潭站廟宮寺人族語文話式史"))
# 金門街 is not in 金門.
_STREET = re.compile(fold("[東西南北]?[街路]"))
# The lexicon of no query: a site's terms are not fetched for every context.
_GENERAL = Lexicon()


def as_whole_word(words: Words, evidence: Evidence, *, is_name: bool) -> Words:
    """The same words, ranking their accidents last."""
    found: dict[Tokens, bool] = {}
    # What the first round's accidents hid shows in the second.
    for _round in range(2):
        contexts = Counter(_around(*each) for each in evidence.contexts(words))
        misled = 0
        for (before, after), count in contexts.most_common():
            run, is_compound = _misleading(before, words.phrase.tokens, after, is_name)
            misled += count * bool(run)
            if run and len(found) < _MOST_RUNS:
                found[run] = is_compound
        accidents = tuple(run for run, is_compound in found.items() if not is_compound)
        words = replace(words, accidents=accidents, compounds=tuple(filter(found.get, found)))
        if misled * 2 <= contexts.total():
            break
    return words


def _around(before: str, after: str) -> tuple[Tokens, Tokens]:
    # A stand-in for the match keeps the punctuation beside it.
    left = takewhile(PAUSE.__ne__, tokens_of(before + "一")[-2::-1][:_REACH])
    right = takewhile(PAUSE.__ne__, tokens_of("一" + after)[1:][:_REACH])
    return tuple(left)[::-1], tuple(right)


def _misleading(before: Tokens, word: Tokens, after: Tokens, is_name: bool) -> tuple[Tokens, bool]:
    """The shortest run that shows the word to be something else here, and whether it is a word."""
    if is_name and (street := _STREET.match("".join(after))):
        return word + after[: street.end()], True
    whole = before + word + after
    start, end = len(before), len(before) + len(word)
    cuts = [0, *accumulate(map(len, words_of(whole, _GENERAL)))]
    first = max(cut for cut in cuts if cut <= start)
    last = min(cut for cut in cuts if cut >= end)
    if any(start < cut < end for cut in cuts):
        intact = sum(cost_of(part, _GENERAL) for part in (before, word, after))
        is_accident = (first, last) != (start, end) and cost_of(whole, _GENERAL) + _DOUBT < intact
        return whole[max(first, start - 1) : end + (last > end)] * is_accident, False
    # Within one longer word. 鼻煙壺 is about 鼻煙, but 三重奏 is not about 三重.
    is_one_more = last - first == len(word) + 1
    is_compound = is_name and is_one_more and not (last > end and whole[end] in _OF_A_NAME)
    return whole[first:last] * is_compound, True
