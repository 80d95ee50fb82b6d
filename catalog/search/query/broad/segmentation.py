"""Cuts a run of tokens into words: the fewest, and the best known.

rjieba is not used: it would not know our terms or a site's, and it reads Simplified Chinese only.
"""

import re
from collections.abc import Sequence
from itertools import groupby

from catalog.search.vocabulary.lexicon import LONGEST_TERM, Lexicon
from catalog.text.folding import fold
from catalog.text.numerals import CHINESE_DIGITS
from catalog.text.tokens import PAUSE, is_word

Tokens = tuple[str, ...]

# They join the words of a query, and a record need not have them.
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


def words_of(tokens: Sequence[str], lexicon: Lexicon) -> list[Tokens]:
    return _cheapest(tokens, lexicon)[1]


def cost_of(tokens: Sequence[str], lexicon: Lexicon) -> float:
    return _cheapest(tokens, lexicon)[0]


def with_unknown_joined(words: Sequence[Tokens], lexicon: Lexicon) -> list[Tokens]:
    """Characters that make no known word are likely to be a name: 李, 奇, 茂."""
    joined: list[Tokens] = []
    for is_loose, run in groupby(words, lambda word: is_unknown(word, lexicon)):
        apart = list(run)
        joined += [sum(apart, ())] if is_loose else apart
    return joined


def is_unknown(word: Tokens, lexicon: Lexicon) -> bool:
    return _cost(word, lexicon) in (None, _UNKNOWN)


def is_count(word: Tokens) -> bool:
    """A number with its unit: 十五日, 第3號."""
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
        known = is_word(key) or key in _PARTICLES or lexicon.entry(key) or lexicon.period(key)
        return _CHARACTER if known else _UNKNOWN
    period = lexicon.period(key)
    if lexicon.entry(key) or (period and not period.is_wordlike):
        return _TERM
    return _WORD if period or lexicon.is_word(key) else None
