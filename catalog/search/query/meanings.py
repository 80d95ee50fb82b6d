"""What a query may mean, as a tree, and the clause that finds and scores it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from catalog.search.clauses import (
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    PhraseQuery,
    Terms,
    all_of,
)
from catalog.search.documents.endings import LONGEST_ENDING, ORIGINAL
from catalog.search.documents.schema import ENDINGS, MINOR_FIELDS, NAMING_ELEMENTS
from catalog.text.tokens import Phrase

# Points for a match as typed. Each step is more than the bonuses for its spelling.
BEST, TITLE, NAMING, MINOR, COMPOUND, ACCIDENT = 21.0, 18.0, 16.0, 6.0, 3.5, 1.0
# Points for the very work that was asked for, or for something that the person made.
ITSELF = 30.0
# Shares of those points. What is inferred stays below what was typed in any title, keyword or
# name, and above a passing mention in a description.
RESPELT, PARTS, EQUIVALENT, NARROWER = 0.8, 0.85, 0.7, 0.6
# A further share, for a word that is only about the same topic. In a title it still goes
# above a mention in a description.
RELATED = 0.65

# Points, and the fields that earn them.
Tiers = tuple[tuple[float, tuple[str, ...]], ...]
ANYWHERE: Tiers = (
    (TITLE, NAMING_ELEMENTS[:1]),
    (NAMING, NAMING_ELEMENTS[1:]),
    (MINOR, MINOR_FIELDS),
)
# In place of a tier's fields: a phrase of the title ends so; and is not that of a copy either.
AT_AN_END, AT_AN_ORIGINALS_END = (ENDINGS,), (ENDINGS, ORIGINAL)

# The part that a word plays in a sentence. A modifier is any other word beside the thing wanted.
Role = Literal[
    "thing",
    "maker",
    "material",
    "subject",
    "use",
    "modifier",
    "unwanted",
    "before",
    "after",
    "since",
]


@dataclass(frozen=True, slots=True)
class Words:
    """A phrase in a record's text, which scores by the tier of the element that has it."""

    phrase: Phrase
    tiers: Tiers = ANYWHERE
    # Longer runs in which these tokens are no word: 方法國家 for 法國. They rank last.
    accidents: tuple[tuple[str, ...], ...] = ()
    # Longer words that mean something else: 法國號. They rank last but one.
    compounds: tuple[tuple[str, ...], ...] = ()
    # Whether the visitor did not type it as a word. It then must not be part of another.
    is_inferred: bool = False
    # The vocabulary's kind of the word that it was inferred from.
    kind: str = ""
    # The other words and names that it is part of. A record with one of them is no match.
    excluded: tuple[PhraseQuery, ...] = ()


@dataclass(frozen=True, slots=True)
class Fact:
    """Something true of a record, however it is worded, such as its period."""

    clause: Clause
    points: float
    marks: tuple[Phrase, ...] = ()


@dataclass(frozen=True, slots=True)
class AnyOf:
    """Alternatives, of which the best that matches gives the score."""

    meanings: tuple["Meaning", ...]
    share: float = 1.0


@dataclass(frozen=True, slots=True)
class AllOf:
    """Parts that must all match. It scores their mean, and so weighs no more than a single term."""

    meanings: tuple["Meaning", ...]
    share: float = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class Word:
    """One word of the query, with all that it may mean. A search may leave it out."""

    typed: str
    meaning: "Meaning"
    # The vocabulary's kind, "period", "number", "word" for one of the dictionary's, or "".
    # It is "operator" for all that an OR, a bracket or an element holds together.
    kind: str = ""
    role: Role = "thing"
    # Whether it must stay: it was quoted, say, or is a stray character.
    is_firm: bool = False
    # Whether it is a character left over from some unknown word, and no thing by itself.
    is_stray: bool = False
    # Whether it will do in place of the word before it.
    is_alternative: bool = False


Meaning: TypeAlias = Words | Fact | AnyOf | AllOf | Word


def either(meanings: list[Meaning]) -> Meaning:
    return AnyOf(tuple(meanings)) if meanings[1:] else meanings[0]


def clause_of(meaning: Meaning, scale: float = 1.0) -> Clause:
    match meaning:
        case Fact(clause, points):
            return ConstantScore(round(points * scale, 4), clause)
        case AnyOf(meanings, share):
            return DisMax(tuple(clause_of(each, scale * share) for each in meanings))
        case AllOf(meanings, share):
            part = scale * share / len(meanings)
            return Combined(tuple(clause_of(each, part) for each in meanings))
        case Word():
            return clause_of(meaning.meaning, scale)
    found = DisMax(tuple(_scored(meaning, scale)))
    return Combined((found,), must_not=meaning.excluded) if meaning.excluded else found


def marks_of(meaning: Meaning) -> Iterator[Phrase]:
    """The phrases to highlight for a meaning."""
    for leaf in leaves_of(meaning):
        if isinstance(leaf, Fact):
            yield from leaf.marks
        elif leaf.phrase.element or leaf.tiers[-1][1] == MINOR_FIELDS:
            yield leaf.phrase
        else:
            yield from (replace(leaf.phrase, element=each) for each in elements_of(leaf))


def elements_of(words: Words) -> list[str]:
    """The elements in which the words are looked for."""
    tiers = (("title",) if ENDINGS in fields else fields for _points, fields in _tiers(words))
    return list(dict.fromkeys(element for fields in tiers for element in fields))


def words_of(meaning: Meaning) -> Iterator[Word]:
    """The query's words, in order."""
    if isinstance(meaning, Word):
        yield meaning
    elif isinstance(meaning, AnyOf | AllOf):
        for each in meaning.meanings:
            yield from words_of(each)


def leaves_of(meaning: Meaning) -> Iterator[Words | Fact]:
    match meaning:
        case Words() | Fact():
            yield meaning
        case Word():
            yield from leaves_of(meaning.meaning)
        case _:
            for each in meaning.meanings:
                yield from leaves_of(each)


def changed(meaning: Meaning, change: Callable[[Words], Words]) -> Meaning:
    """The same tree with each of its phrases changed."""
    match meaning:
        case Words():
            return change(meaning)
        case Fact():
            return meaning
        case Word():
            return replace(meaning, meaning=changed(meaning.meaning, change))
    return replace(meaning, meanings=tuple(changed(each, change) for each in meaning.meanings))


def named_clause(meaning: Meaning) -> Clause:
    """Matches only by titles, names, keywords, dates and places, with no score. It is quick."""
    match meaning:
        case Fact(clause):
            return clause
        case Word():
            return named_clause(meaning.meaning)
        case AllOf(meanings):
            return all_of(*map(named_clause, meanings))
        case AnyOf(meanings):
            return DisMax(tuple(map(named_clause, meanings)))
    phrase, tiers = meaning.phrase, [fields for _points, fields in _tiers(meaning)]
    short = (name for fields in tiers if fields != MINOR_FIELDS for name in fields)
    fields = tuple(name for name in short if name not in AT_AN_ORIGINALS_END)
    found: Clause = PhraseQuery(fields, phrase.tokens, phrase.match == "prefix")
    if AT_AN_END in tiers and "title" not in fields:
        found = DisMax((found, _at_an_end(phrase.tokens, is_original=False)))
    return Combined((found,), must_not=meaning.excluded) if meaning.excluded else found


def _tiers(words: Words) -> Tiers:
    element = words.phrase.element
    if element == "title":
        return tuple(each for each in words.tiers if each[1][0] in ("title", ENDINGS)) or (
            (TITLE, (element,)),
        )
    return ((TITLE, (element,)),) if element else words.tiers


def _scored(words: Words, scale: float) -> Iterator[Clause]:
    phrase = words.phrase
    for points, fields in _tiers(words):
        found: Clause = PhraseQuery(fields, phrase.tokens, phrase.match == "prefix")
        if ENDINGS in fields:
            found, fields = _at_an_end(phrase.tokens, ORIGINAL in fields), ("title",)
        if not (words.accidents or words.compounds):
            yield ConstantScore(round(points * scale, 4), found)
            continue
        # Points are added for each kind of run that is absent, so the phrase is sought only once.
        misleading = words.accidents + words.compounds
        steps = ((COMPOUND - ACCIDENT, words.accidents), (points - COMPOUND, misleading))
        absent = (
            ConstantScore(
                round(step * scale, 4),
                Combined(must_not=tuple(PhraseQuery(fields, run) for run in runs)),
            )
            for step, runs in steps
        )
        yield Combined((ConstantScore(round(ACCIDENT * scale, 4), found),), tuple(absent))


def _at_an_end(tokens: tuple[str, ...], is_original: bool) -> Clause:
    ending = Terms(ENDINGS, (ORIGINAL * is_original + "".join(tokens[-LONGEST_ENDING:]),))
    return all_of(ending, PhraseQuery(("title",), tokens)) if tokens[LONGEST_ENDING:] else ending
