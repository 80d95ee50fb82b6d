"""The meanings of a term that a vocabulary or the list of periods knows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from catalog.derived.periods.names import NamedPeriod
from catalog.derived.places.gazetteer import gazetteer, places_in
from catalog.derived.years.reading import years_in
from catalog.search.facets.declared import FACETS
from catalog.search.index.loose_forms import NAMING_ELEMENTS
from catalog.search.query.broad import meanings as points
from catalog.search.query.broad.evidence import Evidence
from catalog.search.query.broad.meanings import ANYWHERE, AllOf, AnyOf, Fact, Meaning, Tiers, Words
from catalog.search.query.broad.period_parts import part_called
from catalog.search.query.clauses import Between, Clause, DisMax, PhraseQuery, all_of
from catalog.search.query.reading import Note, NoteKind
from catalog.search.vocabulary.entries import Entry
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.text import Phrase, tokens_of
from catalog.text.tokens import is_word

# Inferred phrases, for one term and for a whole query. Solr takes 1,024 clauses, and each needs 5.
MOST_FOR_A_TERM = 16
MOST_FOR_A_QUERY = 64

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
    "short name": ((points.NAMING, NAMING_ELEMENTS),),
}


@dataclass
class Senses:
    """Serves one query, and keeps its notes and its allowance of phrases."""

    lexicon: Lexicon
    evidence: Evidence
    # The element that the present term is limited to, if any.
    element: str = ""
    notes: list[Note] = field(default_factory=list)
    # A spelling that the catalogue has, by the typed one that sounds the same.
    corrections: dict[str, str] = field(default_factory=dict)
    _left: int = MOST_FOR_A_QUERY

    def as_typed(self, tokens: tuple[str, ...], *, is_part: bool = False) -> Words:
        """A whole term is looked for everywhere, as the exact search does."""
        key = "".join(tokens)
        entry, period = self.lexicon.entry(key), self.lexicon.period(key)
        kind: str = "time" if period and not period.is_wordlike else entry.kind if entry else ""
        if is_part and entry and _is_character(tokens):
            kind = "kind of thing"
        return Words(Phrase(tokens, element=self.element), _TIERS.get(kind, ANYWHERE))

    def known(self, key: str, typed: str, *, is_period: bool = False) -> list[Meaning]:
        """With `is_period`, the words around it say that 明 or 太平 is no ordinary word here."""
        found: list[Meaning] = []
        if period := self.lexicon.period(key):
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

    def of_years(self, typed: str) -> list[Meaning]:
        years = years_in(typed) if self.may_be_a_date else None
        if not years:
            return []
        self.note(typed, "period", ["–".join(map(str, dict.fromkeys(years)))])
        return [Fact(within(*years), points.NAMING * points.EQUIVALENT)]

    def inferred(self, terms: Iterable[str], share: float, kind: str = "") -> Iterator[Meaning]:
        for term in terms:
            parts = [tokens for part in term.split("+") if (tokens := tokens_of(part))]
            if parts and self.may_add(len(parts)):
                words = tuple(self._inferred_words(tokens, kind) for tokens in parts)
                yield AllOf(words, share)

    def may_add(self, phrases: int = 1) -> bool:
        self._left -= phrases
        return self._left >= 0

    def note(self, typed: str, kind: NoteKind, terms: Iterable[str] = ()) -> None:
        note = Note(typed, kind, tuple(terms))
        if note not in self.notes and (note.terms or kind == "place"):
            self.notes.append(note)

    @property
    def may_be_a_date(self) -> bool:
        return self.element in ("", "date", "coverage")

    def _inferred_words(self, tokens: tuple[str, ...], kind: str) -> Words:
        if _is_character(tokens):
            kind = "kind of thing"
        elif kind == "name" and len(tokens) == 2:
            kind = "short name"
        return Words(Phrase(tokens, element=self.element), _TIERS.get(kind, ANYWHERE))

    def _of_place(self, names: Iterable[str]) -> Iterator[Meaning]:
        """A record may give only a township, an older county or a point."""
        places = next(filter(None, map(gazetteer().places_called, names)), ())
        if places and self.element in ("", "coverage") and self.may_add():
            yield Fact(_in_any_of(places), points.BEST * points.EQUIVALENT)

    def _of_period(self, period: NamedPeriod, typed: str, is_sure: bool) -> Iterator[Meaning]:
        if period.reign and is_sure and tokens_of(period.reign) != tokens_of(typed):
            self.note(typed, "also", [period.reign])
            yield from self.inferred([period.reign], points.RESPELT, "time")
        if not self.may_be_a_date or (period.reign and not is_sure):
            return
        (of_period,) = FACETS["period"].clauses([period.period], {})
        self.note(typed, "period", [period.period + period.reign])
        if period.reign:
            # 清 1750 is of 乾隆, though it does not say so.
            yield Fact(all_of(of_period, within(*period.years)), points.NAMING * points.NARROWER)
            return
        mark = Phrase(tokens_of(period.period), element="date")
        if part := part_called(typed, period):
            # A record that says no more than 清 is not known to be of 清末.
            said = (PhraseQuery(("date",), tokens_of(each)) for each in part.names)
            of_period = all_of(of_period, DisMax((within(*part.years), *said)))
        yield Fact(of_period, points.BEST if is_sure else points.NAMING, (mark,))
        if period.period in _OF_TAIWAN and self.may_add(_ABOUT_TAIWAN_COST):
            # Modern records give a year, and rarely its period.
            years = within(*(part or period).years)
            about_taiwan = DisMax((_in_any_of(places_in()), _NAMES_TAIWAN))
            yield Fact(all_of(years, about_taiwan), points.NAMING * points.NARROWER)


def within(first: int, last: int) -> Clause:
    return all_of(Between("year_first", first, last), Between("year_last", first, last))


def either(meanings: list[Meaning]) -> Meaning:
    return AnyOf(tuple(meanings)) if meanings[1:] else meanings[0]


def _in_any_of(places: Sequence[str]) -> Clause:
    (clause,) = FACETS["place"].clauses(places, {})
    return clause


def _is_character(tokens: tuple[str, ...]) -> bool:
    return len(tokens) == 1 and not is_word(tokens[0])
