"""The share of the records that hold a query's very characters which an engine finds."""

import random
from collections.abc import Callable, Sequence

from benchmarks.corpus import SEED, Corpus

_SCANNED = 40_000
_CHECKED = 200

# Given a query and records' numbers, how many of those records it finds.
Finder = Callable[[str, Sequence[int]], int]


class Truth:
    """By a plain scan of a sample of the records."""

    def __init__(self, corpus: Corpus, queries: Sequence[str]) -> None:
        sample = random.Random(SEED).sample(range(1, corpus.size + 1), min(_SCANNED, corpus.size))
        texts = [(number, corpus.row(number).text) for number in sample]
        holding = {query: [n for n, text in texts if query in text] for query in queries if query}
        self._holding = {query: found[:_CHECKED] for query, found in holding.items() if found}

    def recall(self, find: Finder) -> str:
        shares = [find(query, numbers) / len(numbers) for query, numbers in self._holding.items()]
        return f"recall {sum(shares) / len(shares):.1%}"
