"""Asks the index what the catalogue really has. Each answer is kept until the next change."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, TypeVar

from catalog.content import Line
from catalog.records.items import items_numbered
from catalog.search.engines.base import Order, Request
from catalog.search.index.loose_forms import SOUNDED_ELEMENTS, SOUNDED_LENGTH, SOUNDS
from catalog.search.index.reader import Reader
from catalog.search.query.broad.meanings import Words, clause_of
from catalog.search.query.clauses import Clause, Combined, ConstantScore, DisMax, PhraseQuery
from catalog.text import Phrase, snippet, tokens_of
from catalog.text.readings import syllable_of
from catalog.text.spellings.mandarin import Sounds

T = TypeVar("T")

# For one query. When they run out, the catalogue is taken to have nothing more.
MOST_QUESTIONS = 8
_SAMPLE = 30
_CONTEXT = 16
_MOST_KEPT = 4096

_answers: dict[Hashable, Any] = {}


class Evidence:
    def __init__(self, index: Reader, filters: Clause) -> None:
        """The filters bear only on ranking, so that choosing a facet gives what its count said."""
        self._index, self._filters = index, filters
        self._left = MOST_QUESTIONS

    def count(self, phrase: Phrase) -> int:
        clause = clause_of(Words(phrase))
        return self._answer(("count", phrase), 0, lambda: self._total(clause))

    def spellings(self, readings: Sequence[Sounds]) -> list[str]:
        """How titles, names and places write these sounds, the commonest first."""
        wanted = frozenset(readings)
        return self._answer(wanted, [], lambda: self._spellings(wanted)) if wanted else []

    def contexts(self, words: Words) -> list[tuple[str, str]]:
        """The text before and after the phrase in its best matches."""
        return self._answer((words, self._filters), [], lambda: list(self._contexts(words)))

    def _answer(self, question: Hashable, otherwise: T, ask: Callable[[], T]) -> T:
        # Kept answers count too, so that a query is read alike each time.
        self._left -= 1
        if self._left < 0:
            return otherwise
        key = self._index.snapshot.position, self._index.outdated, question
        answer: T | None = _answers.get(key)
        if answer is None:
            if len(_answers) >= _MOST_KEPT:
                _answers.clear()
            answer = _answers[key] = ask()
        return answer

    def _total(self, clause: Clause) -> int:
        return self._index.search(Request(clause, Order("number"))).total

    def _lines(self, clause: Clause) -> Iterator[list[Line]]:
        numbers = self._index.search(Request(clause, limit=_SAMPLE)).numbers
        return (list(item.content.lines) for item in items_numbered(numbers))

    def _spellings(self, wanted: frozenset[Sounds]) -> list[str]:
        clause = DisMax(tuple(PhraseQuery((SOUNDS,), each) for each in sorted(wanted)))
        found: Counter[str] = Counter()
        for lines in self._lines(clause):
            named = (line.value for line in lines if line.element in SOUNDED_ELEMENTS)
            found.update(dict.fromkeys((each for text in named for each in _runs(text, wanted)), 1))
        return [spelling for spelling, _count in found.most_common()]

    def _contexts(self, words: Words) -> Iterator[tuple[str, str]]:
        for lines in self._lines(Combined((clause_of(words), ConstantScore(0, self._filters)))):
            for line in lines:
                if words.phrase.element in ("", line.element):
                    pieces = snippet(line.value, [words.phrase], _CONTEXT)
                    texts = ["", *(piece.text for piece in pieces), ""]
                    marked = (place for place, piece in enumerate(pieces) if piece.marked)
                    yield from ((texts[place], texts[place + 2]) for place in marked)


def _runs(text: str, wanted: frozenset[Sounds]) -> Iterator[str]:
    """As catalogued."""
    characters = "".join(text[:SOUNDED_LENGTH].split())
    sounds = tuple(syllable_of("".join(tokens_of(each))) for each in characters)
    for length in sorted(set(map(len, wanted))):
        for start in range(len(sounds) - length + 1):
            if sounds[start : start + length] in wanted:
                yield characters[start : start + length]
