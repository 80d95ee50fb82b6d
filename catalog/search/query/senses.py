"""What is known of a term: by the vocabularies, by the list of periods, and by the catalogue."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from catalog.content import Line
from catalog.derived.people.known import well_known
from catalog.derived.periods.timeline import NamedPeriod, period_called
from catalog.derived.places.gazetteer import gazetteer, places_in
from catalog.derived.years.reading import years_in
from catalog.links.people.reading import MAKER_FIELD, people_called
from catalog.records.items import items_numbered
from catalog.search.clauses import (
    Between,
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    PhraseQuery,
    Terms,
    all_of,
)
from catalog.search.documents import schema
from catalog.search.engines.base import Request
from catalog.search.facets.declared import FACETS
from catalog.search.index.recovery import Reader
from catalog.search.query import meanings as points
from catalog.search.query.meanings import (
    ANYWHERE,
    AllOf,
    AnyOf,
    Fact,
    Meaning,
    Tiers,
    Words,
    clause_of,
)
from catalog.search.results import Note, NoteKind
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.search.vocabulary.shipped import Entry
from catalog.text.folding import key_of
from catalog.text.highlighting import snippet
from catalog.text.readings import Sounds, syllable_of
from catalog.text.tokens import Phrase, is_word, tokens_of

# The most inferred phrases for a term and for a query. Solr takes 1,024 clauses, and each needs 5.
MOST_FOR_A_TERM = 16
MOST_FOR_A_QUERY = 64

# The elements in which a term may be a date. Empty is any element.
_DATED = ("", "date", "coverage")
_OF_TAIWAN = ("日治", "戰後")
_NAMES_TAIWAN = PhraseQuery(("title", "subject", "coverage"), tokens_of("臺灣"))
_ABOUT_TAIWAN_COST = 2

_TIERS: dict[str, Tiers] = {
    "place": ((points.BEST, ("coverage",)), *ANYWHERE),
    "time": ((points.BEST, ("date",)), *ANYWHERE),
    # For a narrower term, a description adds little at several times the cost. And there a lone
    # character is nearly always part of some other word.
    "kind of thing": (*ANYWHERE[:1], (points.NAMING, ("subject", "type", "format"))),
    # Two characters of an authority file's 70,000 names turn up by chance in any long text.
    "short name": ((points.NAMING, schema.NAMING_ELEMENTS),),
}

# The early, middle and late parts of a period, as in 清初 and late Ming: what a visitor may type,
# the share of the period's years that it may reach, and what records' dates say.
_PERIOD_PARTS = (
    (re.compile("初|早|前期|early", re.IGNORECASE), (0.0, 0.4), ("初", "早期", "前期")),
    (re.compile("中期|中葉|^[中盛](?![華华])|mid", re.IGNORECASE), (0.2, 0.8), ("中期", "中葉")),
    (re.compile("末|晚|[後后]期|late(?!r)", re.IGNORECASE), (0.6, 1.0), ("末", "晚", "後期")),
)

T = TypeVar("T")

# How often one query may ask the index. After that, the catalogue is taken to have nothing more.
MOST_QUESTIONS = 8
_SAMPLE = 30
_CONTEXT = 16


class Evidence:
    """Asks the index what the catalogue really has, a limited number of times for one query."""

    def __init__(self, index: Reader, filters: Clause) -> None:
        """The filters affect only ranking, so that a facet's choice finds what it counted."""
        self._index, self._filters = index, filters
        self._left = MOST_QUESTIONS

    def count(self, phrase: Phrase) -> int:
        request = Request(clause_of(Words(phrase)))
        return self._answer(phrase, 0, lambda: self._index.search(request).total)

    def spellings(self, readings: Sequence[Sounds]) -> list[str]:
        """How titles, names and places write these sounds, the commonest first."""
        wanted = frozenset(readings)
        return self._answer(wanted, [], lambda: self._spellings(wanted)) if wanted else []

    def contexts(self, words: Words) -> list[tuple[str, str]]:
        """The text before and after the phrase in its best matches."""
        return self._answer((words, self._filters), [], lambda: list(self._contexts(words)))

    def _answer(self, question: Hashable, otherwise: T, ask: Callable[[], T]) -> T:
        # Cached answers count too, so that a query is read the same way each time.
        self._left -= 1
        return otherwise if self._left < 0 else self._index.remembered(question, ask)

    def _lines(self, clause: Clause) -> Iterator[list[Line]]:
        numbers = self._index.search(Request(clause, limit=_SAMPLE)).numbers
        return (list(item.content.lines) for item in items_numbered(numbers))

    def _spellings(self, wanted: frozenset[Sounds]) -> list[str]:
        clause = DisMax(tuple(PhraseQuery((schema.SOUNDS,), each) for each in sorted(wanted)))
        found: Counter[str] = Counter()
        for lines in self._lines(clause):
            named = (line.value for line in lines if line.element in schema.SOUNDED_ELEMENTS)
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


@dataclass
class Senses:
    """Looks up one query's terms, and keeps its notes and its allowance of inferred phrases."""

    lexicon: Lexicon
    evidence: Evidence
    # The element that the present term is limited to, if any.
    element: str = ""
    notes: list[Note] = field(default_factory=list)
    # A spelling that the catalogue has, by the typed one that sounds the same.
    corrections: dict[str, str] = field(default_factory=dict)
    _left: int = MOST_FOR_A_QUERY

    def as_typed(self, tokens: tuple[str, ...], *, is_part: bool = False) -> Words:
        """The tokens as literal text. A whole term is looked for in every element."""
        key = "".join(tokens)
        entry, period = self.lexicon.entry(key), period_called(key)
        kind: str = "time" if period and not period.is_wordlike else entry.kind if entry else ""
        if is_part and entry and _is_character(tokens):
            kind = "kind of thing"
        return Words(Phrase(tokens, element=self.element), _TIERS.get(kind, ANYWHERE))

    def known(self, key: str, typed: str, *, is_period: bool = False) -> list[Meaning]:
        """The term's meanings as a period and as an entry of the vocabulary.

        With `is_period`, the words around it say that 明 or 太平 is no ordinary word here.
        """
        found: list[Meaning] = []
        if period := period_called(key):
            found += self._of_period(period, typed, is_period or not period.is_wordlike)
        if entry := self.lexicon.entry(key):
            found += self.of_entry(entry, typed)
        return found

    def of_entry(self, entry: Entry, typed: str) -> list[Meaning]:
        if entry.kind in ("object", "material", "topic") and not typed.isascii():
            # The later English words are looser: station, for 車站.
            looser = [each for each in entry.equivalents if each.isascii()][1:]
            closer = tuple(each for each in entry.equivalents if each not in looser)
            entry = entry._replace(equivalents=closer)
        equivalents = entry.equivalents[: MOST_FOR_A_TERM - min(len(entry.narrower), 8)]
        narrower = entry.narrower[: MOST_FOR_A_TERM - len(equivalents)]
        if entry.kind == "place":
            self.note(typed, "place")
        self.note(typed, "also", (*equivalents, *narrower))
        # An English word is rarely in the records, so its Chinese is all that there is.
        share = points.RELATED if entry.kind == "topic" and not typed.isascii() else 1
        narrower_kind = entry.kind if entry.kind in ("person", "place") else "kind of thing"
        return [
            *self.inferred(equivalents, share * points.EQUIVALENT, entry.kind),
            *self.inferred(narrower, share * points.NARROWER, narrower_kind),
            *(self._of_place((typed, *equivalents)) if entry.kind == "place" else ()),
        ]

    def of_maker(self, typed: str) -> list[Meaning]:
        """Among creators, a name also finds the works whose titles alone name their maker."""
        if self.element != "creator":
            return []
        people = people_called(typed, only_makers=True)
        if not people and (famous := well_known().get(key_of(typed))):
            people = people_called(famous.heading, only_makers=True)
        if not people or not self.may_add():
            return []
        made = Terms(MAKER_FIELD, tuple(str(person.pk) for person in people))
        return [Fact(made, points.NAMING * points.EQUIVALENT, (Phrase(tokens_of(typed)),))]

    def of_years(self, typed: str) -> list[Meaning]:
        years = years_in(typed) if self.element in _DATED else None
        if not years:
            return []
        self.note(typed, "period", ["–".join(map(str, dict.fromkeys(years)))])
        return [Fact(_within(*years), points.NAMING * points.EQUIVALENT)]

    def inferred(self, terms: Iterable[str], share: float, kind: str = "") -> Iterator[Meaning]:
        for term in terms:
            parts = [tokens for part in term.split("+") if (tokens := tokens_of(part))]
            if parts and self.may_add(len(parts)):
                words = tuple(self._inferred_words(tokens, kind) for tokens in parts)
                yield AllOf(words, share)

    def may_add(self, phrases: int = 1) -> bool:
        """Takes phrases from the query's allowance, and says whether there were enough."""
        self._left -= phrases
        return self._left >= 0

    def note(self, typed: str, kind: NoteKind, terms: Iterable[str] = ()) -> None:
        note = Note(typed, kind, tuple(terms))
        if note not in self.notes and (note.terms or kind == "place"):
            self.notes.append(note)

    def _inferred_words(self, tokens: tuple[str, ...], kind: str) -> Words:
        if _is_character(tokens):
            kind = "kind of thing"
        elif kind == "name" and len(tokens) == 2:
            kind = "short name"
        return Words(Phrase(tokens, element=self.element), _TIERS.get(kind, ANYWHERE))

    def _of_place(self, names: Iterable[str]) -> Iterator[Meaning]:
        """Matches derived places, since a record may give only a township or a point."""
        places = next(filter(None, map(gazetteer().places_called, names)), ())
        if places and self.element in ("", "coverage") and self.may_add():
            yield Fact(Terms(FACETS["place"].field, tuple(places)), points.BEST * points.EQUIVALENT)

    def _of_period(self, period: NamedPeriod, typed: str, is_sure: bool) -> Iterator[Meaning]:
        if period.reign and is_sure and tokens_of(period.reign) != tokens_of(typed):
            self.note(typed, "also", [period.reign])
            yield from self.inferred([period.reign], points.RESPELT, "time")
        if self.element not in _DATED or (period.reign and not is_sure):
            return
        of_period: Clause = Terms(FACETS["period"].field, (period.period,))
        self.note(typed, "period", [period.period + period.reign])
        if period.reign:
            # 清 1750 is of 乾隆, though it does not say so.
            yield Fact(all_of(of_period, _within(*period.years)), points.NAMING * points.NARROWER)
            return
        mark = Phrase(tokens_of(period.period), element="date")
        first, last = years = period.years
        for pattern, (start, end), names in _PERIOD_PARTS:
            if pattern.search(typed):
                years = first + round((last - first) * start), first + round((last - first) * end)
                # A record that says no more than 清 is not known to be of 清末.
                said = (PhraseQuery(("date",), tokens_of(each)) for each in names)
                of_period = all_of(of_period, DisMax((_within(*years), *said)))
                break
        yield Fact(of_period, points.BEST if is_sure else points.NAMING, (mark,))
        if period.period in _OF_TAIWAN and self.may_add(_ABOUT_TAIWAN_COST):
            # Modern records give a year, and rarely its period.
            about_taiwan = DisMax((Terms(FACETS["place"].field, tuple(places_in())), _NAMES_TAIWAN))
            yield Fact(all_of(_within(*years), about_taiwan), points.NAMING * points.NARROWER)


def _within(first: int, last: int) -> Clause:
    """Matches records whose years lie wholly in this range."""
    return all_of(Between("year_first", first, last), Between("year_last", first, last))


def either(meanings: list[Meaning]) -> Meaning:
    return AnyOf(tuple(meanings)) if meanings[1:] else meanings[0]


def _is_character(tokens: tuple[str, ...]) -> bool:
    return len(tokens) == 1 and not is_word(tokens[0])


def _runs(text: str, wanted: frozenset[Sounds]) -> Iterator[str]:
    """The runs of characters in the text that have one of the wanted sounds, as catalogued."""
    characters = "".join(text[: schema.SOUNDED_LENGTH].split())
    sounds = tuple(syllable_of("".join(tokens_of(each))) for each in characters)
    for length in sorted(set(map(len, wanted))):
        for start in range(len(sounds) - length + 1):
            if sounds[start : start + length] in wanted:
                yield characters[start : start + length]
