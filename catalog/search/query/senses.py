"""What is known of a term: by the vocabularies, by the list of periods, and by the catalogue."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

from catalog.derived.periods.timeline import NamedPeriod, period_called
from catalog.derived.years.reading import years_in
from catalog.links.people.reading import MAKER_FIELD
from catalog.search.clauses import DisMax, PhraseQuery, Terms, all_of
from catalog.search.documents.building import exact_key
from catalog.search.documents.schema import NAMING_ELEMENTS
from catalog.search.facets.declared import FACETS
from catalog.search.query import meanings as points
from catalog.search.query import settings
from catalog.search.query.evidence import Evidence
from catalog.search.query.meanings import (
    ANYWHERE,
    AT_AN_END,
    AT_AN_ORIGINALS_END,
    AllOf,
    Fact,
    Meaning,
    Role,
    Tiers,
    Words,
)
from catalog.search.query.segmentation import PEOPLE
from catalog.search.results import Note, NoteKind
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.search.vocabulary.shipped import Entry
from catalog.text.tokens import Phrase, is_word, tokens_of

# The most inferred phrases for a word and for a query.
MOST_FOR_A_WORD = 24
MOST_FOR_A_QUERY = 64

# The elements in which a term may be a date. Empty is any element.
_DATED = ("", "date", "coverage")
_ABOUT_TAIWAN_COST = 2

_CLASSES = ("subject", "type", "format")
_IS_IT, _IS_OF_ITS_CLASS, _ONLY_NAMES_IT = (24.0, AT_AN_END), (20.0, _CLASSES), (12.0, ("title",))
_TIERS: dict[str, Tiers] = {
    "place": ((points.BEST, ("coverage",)), *ANYWHERE),
    "time": ((points.BEST, ("date",)), *ANYWHERE),
    # 硯盒 names an inkstone, but is a box.
    "thing": (_IS_IT, _IS_OF_ITS_CLASS, _ONLY_NAMES_IT, (12.0, ("creator",)), ANYWHERE[-1]),
    # For a narrower term, a description adds little at several times the cost.
    "narrower thing": (_IS_IT, _IS_OF_ITS_CLASS, _ONLY_NAMES_IT),
    "character of a thing": (_IS_IT, _IS_OF_ITS_CLASS),
    # In a description, a lone character is nearly always part of some other word.
    "narrower": (ANYWHERE[0], (points.NAMING, _CLASSES)),
    # A commentary's title goes on after the work's, and a copy's says that it is one.
    "work": ((24.0, AT_AN_ORIGINALS_END), (points.BEST, AT_AN_END), *ANYWHERE),
    "narrower work": ((24.0, AT_AN_ORIGINALS_END), ANYWHERE[0], (points.NAMING, _CLASSES)),
    "last word": ((22.0, AT_AN_ORIGINALS_END), (20.0, AT_AN_END), *ANYWHERE),
    "maker": ((points.TITLE, ("creator", "contributor")),),
    # Two characters of an authority file's 70,000 names turn up by chance in any long text.
    "short name": ((points.NAMING, NAMING_ELEMENTS),),
}


@dataclass
class Senses:
    """Looks up one query's terms, and keeps its notes and its allowance of inferred phrases."""

    lexicon: Lexicon
    evidence: Evidence
    # The element that the present word is limited to, if any, and its role.
    element: str = ""
    role: Role = "thing"
    notes: list[Note] = field(default_factory=list)
    # A spelling that the catalogue has, by the typed one that sounds the same.
    corrections: dict[str, str] = field(default_factory=dict)
    # How many more phrases may be inferred, and for how many more words.
    left: int = MOST_FOR_A_QUERY
    _words_left: int = 0

    def trial(self) -> Self:
        """A copy in which to try a reading. `adopt` keeps what it noted."""
        return replace(self, notes=[*self.notes], corrections={**self.corrections})

    def adopt(self, trial: Self) -> None:
        vars(self).update(vars(trial))

    def expect(self, words: int) -> None:
        """Keeps a share of the allowance for so many more words."""
        self._words_left += words

    def next_word(self) -> None:
        self._words_left = max(0, self._words_left - 1)

    def as_typed(self, tokens: tuple[str, ...], *, is_piece: bool = False) -> Words:
        """The tokens as literal text. A piece is a word that was cut out of a longer term."""
        key = "".join(tokens)
        entry, period = self.lexicon.entry(key), period_called(key)
        kind: str = "time" if period and not period.is_wordlike else entry.kind if entry else ""
        phrase = Phrase(tokens, element=self.element)
        if is_piece and entry and _is_character(tokens):
            # What a thing shows is often told only in its description.
            is_shown = self.role == "subject"
            tiers = ANYWHERE if is_shown else self._tiers(tokens, kind, is_narrower=True)
            return Words(phrase, tiers, is_inferred=True, kind=kind)
        return Words(phrase, self._tiers(tokens, kind or "last word"))

    def known(self, key: str, typed: str, *, is_period: bool = False) -> list[Meaning]:
        """The term's meanings as a period, as an entry of the vocabulary, and as a maker.

        With `is_period`, the words around it say that 明 or 太平 is no ordinary word here.
        """
        found: list[Meaning] = []
        if period := period_called(key):
            found += self._of_period(period, typed, is_period or not period.is_wordlike)
        if entry := self.lexicon.entry(key):
            found += self.of_entry(entry, typed)
        elif self.role == "maker" or self.element == "creator":
            found += self._made_by(typed)
        return found

    def of_entry(self, entry: Entry, typed: str) -> list[Meaning]:
        equivalents, narrower = self._terms_used(entry, typed)
        if entry.kind == "place":
            self.note(typed, "place")
        self.note(typed, "also", (*equivalents, *narrower))
        # An English word is rarely in the records, so its Chinese is all that there is.
        share = points.RELATED if entry.kind == "topic" and not typed.isascii() else 1
        # A work's other titles are as good as the typed one, but a short one ends many others.
        titles = [each for each in equivalents if entry.kind == "work" and each[2:]]
        others = [each for each in equivalents if each not in titles]
        return [
            *self._facts_of(entry, typed),
            *self.inferred(titles, points.PARTS, entry.kind),
            *self.inferred(others, share * points.EQUIVALENT, entry.kind),
            *self.inferred(narrower, share * points.NARROWER, entry.kind, is_narrower=True),
        ]

    def of_years(self, typed: str) -> list[Meaning]:
        years = years_in(typed) if self.element in _DATED else None
        if not years:
            return []
        self.note(typed, "period", ["–".join(map(str, dict.fromkeys(years)))])
        return [Fact(settings.within(*years), points.NAMING * points.EQUIVALENT)]

    def inferred(
        self, terms: Iterable[str], share: float, kind: str = "", *, is_narrower: bool = False
    ) -> Iterator[Meaning]:
        for term in terms:
            parts = [tokens for part in term.split("+") if (tokens := tokens_of(part))]
            if parts and self.may_add(len(parts)):
                # Of 銅+鏡, the last says what the thing is.
                kinds = [*[""] * (len(parts) - 1), kind]
                words = (
                    self._inferred(*each, is_narrower) for each in zip(parts, kinds, strict=True)
                )
                yield AllOf(tuple(words), share)

    def may_add(self, phrases: int = 1) -> bool:
        """Takes phrases from the query's allowance, and says whether there were enough."""
        self.left -= phrases
        return self.left >= 0

    def note(self, typed: str, kind: NoteKind, terms: Iterable[str] = ()) -> None:
        note = Note(typed, kind, tuple(terms))
        if note not in self.notes and (note.terms or kind == "place"):
            self.notes.append(note)

    def renote(self, typed: str, kind: NoteKind, terms: Iterable[str]) -> None:
        """Notes this in place of all that was noted of the typed word."""
        self.notes[:] = [note for note in self.notes if note.typed != typed]
        self.note(typed, kind, terms)

    def _terms_used(self, entry: Entry, typed: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The equivalent and the narrower terms that this word's share of the allowance takes."""
        equivalents = entry.equivalents
        if entry.kind in ("object", "material", "topic") and not typed.isascii():
            # The later English words are looser: station, for 車站.
            looser = [each for each in equivalents if each.isascii()][1:]
            equivalents = tuple(each for each in equivalents if each not in looser)
        most = min(MOST_FOR_A_WORD, max(0, self.left) // (self._words_left + 1))
        equivalents = equivalents[: most - min(len(entry.narrower), most * 2 // 3)]
        return equivalents, entry.narrower[: most - len(equivalents)]

    def _inferred(self, tokens: tuple[str, ...], kind: str, is_narrower: bool) -> Words:
        if _is_character(tokens):
            # 玉器 leads to 玉, which is a material, and so may stand anywhere in a title.
            own = self.lexicon.entry(tokens[0])
            kind, is_narrower = own.kind if own and kind == "object" else kind, True
        tiers = self._tiers(tokens, kind, is_narrower=is_narrower)
        if kind in PEOPLE and len(tokens) == 2 and (is_narrower or kind == "name"):
            tiers = _TIERS["maker" if self.role == "maker" else "short name"]
        return Words(Phrase(tokens, element=self.element), tiers, is_inferred=True, kind=kind)

    def _tiers(self, tokens: tuple[str, ...], kind: str, *, is_narrower: bool = False) -> Tiers:
        """Where a word of this kind counts, in the present role."""
        if self.role == "maker":
            return _TIERS["maker"]
        is_thing = self.role == "thing" and not is_word(tokens[-1])
        if is_thing and kind == "object":
            if _is_character(tokens) and is_narrower:
                return _TIERS["character of a thing"]
            return _TIERS["narrower thing" if is_narrower else "thing"]
        if is_narrower and kind == "work" and is_thing:
            return _TIERS["narrower work"]
        if is_narrower and kind not in (*PEOPLE, "place"):
            return _TIERS["narrower"]
        if kind in ("work", "last word") and (not is_thing or len(tokens) == 1):
            return ANYWHERE
        return _TIERS.get(kind, ANYWHERE)

    def _facts_of(self, entry: Entry, typed: str) -> Iterator[Meaning]:
        """What the catalogue knows of a person, a place or a work, however a record words it."""
        names = [name for name in (typed, *entry.equivalents) if not name.isascii()] or [typed]
        if entry.kind in PEOPLE:
            yield from self._made_by(typed) or self._made_by(names[0])
        elif entry.kind == "place" and self.element in ("", "coverage"):
            # A record may give only a township or a point.
            if (places := settings.places_meant(typed, entry)) and self.may_add():
                yield Fact(settings.in_places(places), points.BEST * points.EQUIVALENT)
        elif entry.kind == "object" and not self.element and self.may_add():
            # A record of the theme 檔案 need not say so.
            themes = FACETS["theme"]
            worth = _IS_OF_ITS_CLASS[0] * points.NARROWER
            yield Fact(Terms(themes.field, tuple(map(themes.key, names[:2]))), worth)
        elif entry.kind == "work" and self.element in ("", "title") and self.may_add(2):
            marks = tuple(Phrase(tokens_of(name), element="title") for name in names)
            # A sutra's title may open with 佛說.
            titles = (exact_key(start + name) for name in names for start in ("", "佛說"))
            share = points.PARTS if entry.maker else 1
            yield Fact(Terms("exact", tuple(titles)), points.ITSELF * share)
            if entry.maker and (makers := self.evidence.makers_called(entry.maker)):
                named = DisMax(tuple(PhraseQuery(("title",), mark.tokens) for mark in marks))
                yield Fact(all_of(Terms(MAKER_FIELD, makers), named), points.ITSELF)

    def _made_by(self, name: str) -> list[Meaning]:
        """Finds what the person made, even where only a title says so."""
        if self.element not in ("", "creator") or self.role == "subject":
            return []
        if not (makers := self.evidence.makers_called(name)) or not self.may_add():
            return []
        worth = points.NAMING * points.EQUIVALENT if self.element else points.ITSELF
        return [Fact(Terms(MAKER_FIELD, makers), worth, (Phrase(tokens_of(name)),))]

    def _of_period(self, period: NamedPeriod, typed: str, is_sure: bool) -> Iterator[Meaning]:
        if period.reign and is_sure and tokens_of(period.reign) != tokens_of(typed):
            self.note(typed, "also", [period.reign])
            words = Words(Phrase(tokens_of(period.reign), element=self.element), _TIERS["time"])
            yield AllOf((words,), points.RESPELT)
        if self.element not in _DATED or (period.reign and not is_sure):
            return
        self.note(typed, "period", [period.period + period.reign])
        clause, years = settings.of_period(period, typed)
        if period.reign:
            yield Fact(clause, points.NAMING * points.NARROWER)
            return
        mark = Phrase(tokens_of(period.period), element="date")
        yield Fact(clause, points.BEST if is_sure else points.NAMING, (mark,))
        if period.period in settings.OF_TAIWAN and self.may_add(_ABOUT_TAIWAN_COST):
            of_taiwan = all_of(settings.within(*years), settings.about_taiwan())
            yield Fact(of_taiwan, points.NAMING * points.NARROWER)


def _is_character(tokens: tuple[str, ...]) -> bool:
    return len(tokens) == 1 and not is_word(tokens[0])
