"""Cuts a run of tokens into words: the fewest, and the best known.

rjieba is not used: it would not know our terms or a site's, and it reads Simplified Chinese only.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, takewhile

from catalog.derived.periods.timeline import period_called
from catalog.search.query.meanings import Words
from catalog.search.query.senses import Evidence
from catalog.search.vocabulary.lexicon import LONGEST_TERM, Lexicon
from catalog.text.folding import fold
from catalog.text.numerals import CHINESE_DIGITS
from catalog.text.tokens import PAUSE, is_word, tokens_of

Tokens = tuple[str, ...]

# Words that only join the others of a query, and that a record need not have.
FILLERS = frozenset(
    fold(
        "的 年間 時期 時代 期間 關於 有關 相關 地區 附近 作品 文物 資料 以及 寫的 做的 作的 拍的"
    ).split()
)
# Characters that are often a word by themselves.
_PARTICLES = frozenset(fold("和與跟及之在其有於為是了以而並由從被把將也都又不東西南北"))
_COUNT = re.compile(
    fold(f"第?[0-9{CHINESE_DIGITS}十百千廿卅]+(?:年代|世紀|週年|周年|[年月日號屆卷冊期次])")
)

# The cost of a word. A number holds on to its unit, whatever follows: 十五日, 本府.
_COUNTED, _TERM, _WORD, _CHARACTER, _UNKNOWN = 0.2, 1.0, 1.1, 1.3, 1.8

_REACH = 4
_MOST_RUNS = 8
# Where two cuts cost the same, the one that keeps the word stands.
_TIE_MARGIN = 0.01
# A name followed by one of these is still that name: 三重區, 法國人.
_OF_A_NAME = frozenset(fold("市縣區鄉鎮村里州廳郡府省城港灣島山溪河江湖潭站廟宮寺人族語文話式史"))
# 金門街 is not in 金門.
_STREET = re.compile(fold("[東西南北]?[街路]"))
# A lexicon without the site's terms, which would cost a query for every context.
_GENERAL = Lexicon()


def words_of(tokens: Sequence[str], lexicon: Lexicon) -> list[Tokens]:
    """Cuts tokens into the fewest and best known words."""
    return _cheapest(tokens, lexicon)[1]


def is_unknown(word: Tokens, lexicon: Lexicon) -> bool:
    return _cost(word, lexicon) in (None, _UNKNOWN)


def is_count(word: Tokens) -> bool:
    """Whether the word is a number with its unit: 十五日, 第3號."""
    return _COUNT.fullmatch("".join(word)) is not None


def _cheapest(tokens: Sequence[str], lexicon: Lexicon) -> tuple[float, list[Tokens]]:
    best: list[tuple[float, list[Tokens]]] = [(0, [])]
    for end in range(1, len(tokens) + 1):
        # On a tie the longer word comes first: 琺瑯彩, 碗.
        ways = (
            (best[start][0] + cost, [*best[start][1], word])
            for start in range(end - 1, max(end - LONGEST_TERM, 0) - 1, -1)
            if (cost := _cost(word := tuple(tokens[start:end]), lexicon))
        )
        best.append(min(ways, key=lambda way: round(way[0], 3)))
    return best[-1]


def _cost(word: Tokens, lexicon: Lexicon) -> float | None:
    key = "".join(word)
    if is_count(word):
        return _COUNTED
    if key in FILLERS or key == PAUSE:
        return _TERM
    if len(word) == 1:
        known = is_word(key) or key in _PARTICLES or lexicon.entry(key) or period_called(key)
        return _CHARACTER if known else _UNKNOWN
    period = period_called(key)
    if lexicon.entry(key) or (period and not period.is_wordlike):
        return _TERM
    return _WORD if period or lexicon.is_word(key) else None


def as_whole_word(words: Words, evidence: Evidence, *, is_name: bool) -> Words:
    """Ranks a word last where its characters are neighbours by chance: 日本 in 十五日本府.

    The index knows no words, so this reads a sample of the best matches for the runs that mislead.
    """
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
    cost, words = _cheapest(whole, _GENERAL)
    cuts = [0, *accumulate(map(len, words))]
    first = max(cut for cut in cuts if cut <= start)
    last = min(cut for cut in cuts if cut >= end)
    if any(start < cut < end for cut in cuts):
        intact = sum(_cheapest(part, _GENERAL)[0] for part in (before, word, after))
        is_accident = (first, last) != (start, end) and cost + _TIE_MARGIN < intact
        return whole[max(first, start - 1) : end + (last > end)] * is_accident, False
    # Within one longer word. 鼻煙壺 is about 鼻煙, but 三重奏 is not about 三重.
    is_one_more = last - first == len(word) + 1
    is_compound = is_name and is_one_more and not (last > end and whole[end] in _OF_A_NAME)
    return whole[first:last] * is_compound, True
