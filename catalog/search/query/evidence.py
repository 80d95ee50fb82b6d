"""Asks what the catalogue really has, so that a query is read by it and not by guesses."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from catalog.content import Line
from catalog.derived.people.known import well_known
from catalog.derived.people.mentions import name_key
from catalog.links.people.reading import people_called
from catalog.models.people import Person
from catalog.records.items import items_numbered
from catalog.search.clauses import Clause, Combined, ConstantScore, DisMax, PhraseQuery
from catalog.search.documents import schema
from catalog.search.engines.base import Request
from catalog.search.index.recovery import Reader
from catalog.search.query.in_text import parts_with_text, with_text
from catalog.search.query.meanings import Words, clause_of, elements_of
from catalog.search.query.size import MOST_PARTS
from catalog.support import bulk
from catalog.text.folding import fold, key_of
from catalog.text.highlighting import phrases_in, snippet
from catalog.text.readings import Sounds, syllable_of
from catalog.text.tokens import Phrase, tokens_of

T = TypeVar("T")

# How often one query may ask the index. After that, the catalogue is taken to have nothing more.
MOST_QUESTIONS = 32
_SAMPLE = 30
# For inferred words, so many records of different titles are read, from a longer run of matches.
_WIDE_SAMPLE, _WINDOW = 80, 400
_CONTEXT = 16
# The longer words and names that one query may keep its inferred words out of.
MOST_EXCLUSIONS = 120
_MOST_NAMES_READ, _LONGEST_NAME = 10_000, 4

_PUBLIC_NAMES = "SELECT key FROM catalog_person WHERE records > 0 AND key {among}"


class Context(NamedTuple):
    """A phrase where it stands in a record."""

    phrase: Phrase
    element: str
    before: str
    after: str


class Evidence:
    """Answers one query's questions, up to a limit. An answer is kept until the next change."""

    def __init__(self, index: Reader, filters: Clause, share: float = 1) -> None:
        """The filters affect only ranking, so that a facet's choice finds what it counted.

        `share` is how much of the usual allowance of exclusions and inferred phrases it gets.
        """
        self._index, self._filters, self.share = index, filters, share
        self._left, self._exclusions_left = MOST_QUESTIONS, int(MOST_EXCLUSIONS * share)
        self._asked: set[Hashable] = set()

    def count(self, phrase: Phrase) -> int:
        return self.matches(clause_of(Words(phrase)), in_documents=True)

    def matches(self, clause: Clause, *, in_documents: bool = False) -> int:
        asked = with_text(clause, self._index) if in_documents else clause
        return self._answer(asked, 0, lambda: self._index.search(Request(asked)).total)

    def room_beside(self, clause: Clause) -> int:
        """How many more parts a search can have than this clause, documents included."""
        return MOST_PARTS - parts_with_text(clause, self._index)

    def spellings(self, readings: Sequence[Sounds]) -> list[str]:
        """How titles, names and places write these sounds, the commonest first."""
        wanted = frozenset(readings)
        return self._answer(wanted, [], lambda: self._spellings(wanted)) if wanted else []

    def best_contexts(self, words: Words) -> list[Context]:
        """The phrase where it stands in its best matches."""
        request = Request(
            Combined((clause_of(words), ConstantScore(0, self._filters))), limit=_SAMPLE
        )

        def ask() -> list[Context]:
            return list(_contexts([words], self._index.search(request).numbers))

        return self._answer((words, self._filters), [], ask)

    def varied_contexts(self, words: Sequence[Words], among: Clause) -> list[Context]:
        """The phrases where they stand in records of different titles."""

        def ask() -> list[Context]:
            request = Request(among, limit=_WINDOW, groups_wanted=_WIDE_SAMPLE)
            hits = self._index.search(request)
            numbers = list(dict(zip(hits.groups, hits.numbers, strict=True)).values())
            return list(_contexts(words, numbers[:_WIDE_SAMPLE]))

        return self._answer(("contexts", among), [], ask)

    def names_among(self, texts: Iterable[str]) -> list[str]:
        """Those of the texts under which a person with public records is shown."""
        by_key = {name_key(text): text for text in texts}

        def ask() -> list[str]:
            return [by_key[key] for (key,) in bulk.select_among(_PUBLIC_NAMES, by_key)]

        return self._index.remembered(("names", *by_key.values()), ask) if by_key else []

    def names_with(self, key: str) -> list[str]:
        """The longer names of the catalogue's people that have this text, the best known first."""

        def ask() -> str:
            people = Person.objects.public().order_by("-records", "id")[:_MOST_NAMES_READ]
            return fold("|".join(["", *people.values_list("name", flat=True), ""]))

        names = self._index.remembered("every name", ask)
        found = re.findall(rf"\|([^|]{{0,3}}{re.escape(key)}[^|]{{0,3}})(?=\|)", names)
        return [name for name in found if len(key) < len(name) <= _LONGEST_NAME]

    def allowed(self, exclusions: Sequence[T]) -> Sequence[T]:
        """As many of the exclusions as this query still has room for."""
        taken = exclusions[: min(self._exclusions_left, int(MOST_EXCLUSIONS * self.share) * 2 // 3)]
        self._exclusions_left -= len(taken)
        return taken

    def makers_called(self, name: str) -> tuple[str, ...]:
        """The ids of the makers whom the name, or the usual one for it, stands for."""

        def ask() -> tuple[str, ...]:
            famous = well_known().get(key_of(name))
            names = dict.fromkeys([key_of(name), famous.heading] if famous else [])
            found = [people_called(each, only_makers=True) for each in [name, *[*names][1:]]]
            return tuple(dict.fromkeys(str(person.pk) for people in found for person in people))

        return self._index.remembered(("makers", name), ask)

    def _answer(self, question: Hashable, otherwise: T, ask: Callable[[], T]) -> T:
        # Answers that an earlier query left count too, so that a query is read alike each time.
        self._left -= question not in self._asked
        self._asked.add(question)
        return otherwise if self._left < 0 else self._index.remembered(question, ask)

    def _spellings(self, wanted: frozenset[Sounds]) -> list[str]:
        clause = DisMax(tuple(PhraseQuery((schema.SOUNDS,), each) for each in sorted(wanted)))
        found: Counter[str] = Counter()
        for lines in _lines(self._index.search(Request(clause, limit=_SAMPLE)).numbers):
            named = (line.value for line in lines if line.element in schema.SOUNDED_ELEMENTS)
            found.update(dict.fromkeys((each for text in named for each in _runs(text, wanted)), 1))
        return [spelling for spelling, _count in found.most_common()]


def _lines(numbers: list[int]) -> Iterator[list[Line]]:
    return (list(item.content.lines) for item in items_numbered(numbers))


def _contexts(words: Sequence[Words], numbers: list[int]) -> Iterator[Context]:
    sought: dict[str, list[Phrase]] = {}
    for element, phrase in dict.fromkeys(
        (e, each.phrase) for each in words for e in elements_of(each)
    ):
        sought.setdefault(element, []).append(phrase)
    lines = dict.fromkeys((line.element, line.value) for each in _lines(numbers) for line in each)
    for element, value in lines:
        phrases = sought.get(element, [])
        for phrase in phrases_in(value, phrases) if phrases[1:] else phrases:
            pieces = snippet(value, [phrase], _CONTEXT)
            texts = ["", *(piece.text for piece in pieces), ""]
            marked = (place for place, piece in enumerate(pieces) if piece.marked)
            yield from (Context(phrase, element, texts[n], texts[n + 2]) for n in marked)


def _runs(text: str, wanted: frozenset[Sounds]) -> Iterator[str]:
    """The runs of characters in the text that have one of the wanted sounds, as catalogued."""
    characters = "".join(text[: schema.SOUNDED_LENGTH].split())
    sounds = tuple(syllable_of("".join(tokens_of(each))) for each in characters)
    for length in sorted(set(map(len, wanted))):
        for start in range(len(sounds) - length + 1):
            if sounds[start : start + length] in wanted:
                yield characters[start : start + length]
