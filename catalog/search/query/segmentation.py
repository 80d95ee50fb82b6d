"""Cuts a run of tokens into words: the fewest, and the best known.

rjieba is not used: it would not know our terms or a site's, and it reads Simplified Chinese only.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import nsmallest
from typing import TypeVar

from catalog.derived.patterns import compiled
from catalog.derived.periods.timeline import period_called
from catalog.search.vocabulary.lexicon import LONGEST_TERM, Lexicon, dictionary
from catalog.text.folding import fold
from catalog.text.numerals import CHINESE_DIGITS
from catalog.text.tokens import PAUSE, is_word

Tokens = tuple[str, ...]
Piece = TypeVar("Piece")

# The kinds of word that say when, where or who, and so are not the thing wanted.
SETTINGS = ("period", "place", "person", "name", "number")
PEOPLE, THINGS = ("person", "name"), ("object", "work")
# No record is of both 台中 and 彰化, so "and" means either. But one may show both 梅 and 竹.
EXCLUSIVE = ("place", "period", *THINGS)

# Characters that are often a word by themselves.
_PARTICLES = frozenset(fold("的和與跟及之在其有於為是了以而並由從被把將也都又不東西南北"))
_NUMBER = f"[0-9{CHINESE_DIGITS}十百千廿卅]+"
_COUNT = compiled(f"第?{_NUMBER}(?:年代|世紀|週年|周年|[年月日號屆卷冊期次])")
_YEAR = compiled(f"(?:西元|公元|民國|明治|大正|昭和)?{_NUMBER}(?:年代?|世紀)")

# The cost of a word. A number holds on to its unit, whatever follows: 十五日, 本府.
_COUNTED, TERM, _WORD, CHARACTER, UNKNOWN = 0.2, 1.0, 1.1, 1.3, 1.8


def kind_of(word: Tokens, lexicon: Lexicon) -> str:
    """The vocabulary's kind, "period", "number", "verb", "word" for other known words, or ""."""
    key = "".join(word)
    period, entry = period_called(key), lexicon.entry(key)
    if is_year(key) or (period and not period.is_wordlike):
        return "period"
    if entry:
        return entry.kind or "word"
    if key.isdigit() or _COUNT.fullmatch(key):
        return "number"
    if period and len(word) == 1:
        return "period"
    if dictionary().is_only_a_verb(key):
        return "verb"
    return "word" if period or lexicon.is_word(key) or (len(word) == 1 and is_word(key)) else ""


def is_year(key: str) -> bool:
    return _YEAR.fullmatch(key) is not None


def words_from(
    tokens: Sequence[str], start: int, lexicon: Lexicon
) -> Iterator[tuple[int, float, Tokens]]:
    """The end, the cost and the tokens of each word that may start here."""
    for end in range(min(start + LONGEST_TERM, len(tokens)), start, -1):
        if cost := _cost(word := tuple(tokens[start:end]), lexicon):
            yield end, cost, word


def cheapest_ways(
    length: int, pieces_from: Callable[[int], Iterable[tuple[int, float, Piece]]], most: int
) -> list[tuple[float, tuple[Piece, ...]]]:
    """The cheapest ways to cover a run with pieces. On a tie the longer comes first: 琺瑯彩, 碗."""
    ways: dict[int, list[tuple[float, tuple[Piece, ...]]]] = {length: [(0, ())]}
    for start in reversed(range(length)):
        onward = (
            (round(cost + more, 3), (piece, *rest))
            for end, cost, piece in pieces_from(start)
            for more, rest in ways[end]
        )
        ways[start] = nsmallest(most, onward, key=lambda way: way[0])
    return ways[0]


def cheapest(tokens: Sequence[str], lexicon: Lexicon) -> tuple[float, tuple[Tokens, ...]]:
    return cheapest_ways(len(tokens), lambda start: words_from(tokens, start, lexicon), 1)[0]


def _cost(word: Tokens, lexicon: Lexicon) -> float | None:
    key = "".join(word)
    if _COUNT.fullmatch(key) or is_year(key):
        return _COUNTED
    if key == PAUSE:
        return TERM
    if len(word) == 1:
        known = is_word(key) or key in _PARTICLES or lexicon.entry(key) or period_called(key)
        return CHARACTER if known else UNKNOWN
    period = period_called(key)
    if lexicon.entry(key) or (period and not period.is_wordlike):
        return TERM
    return _WORD if period or lexicon.is_word(key) else None
