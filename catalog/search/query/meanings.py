"""What a term may mean, as a tree, and the clause that finds and scores it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from catalog.search.clauses import Clause, Combined, ConstantScore, DisMax, PhraseQuery
from catalog.search.documents.schema import MINOR_FIELDS, NAMING_ELEMENTS
from catalog.text.tokens import Phrase

# Points for a match as typed. Each step is more than the bonuses for its spelling.
BEST, TITLE, NAMING, MINOR, COMPOUND, ACCIDENT = 21.0, 18.0, 16.0, 6.0, 3.5, 1.0
# Shares of those points. What is inferred stays below what was typed in any title, keyword or
# name, and above a passing mention in a description.
RESPELT, PARTS, EQUIVALENT, NARROWER = 0.8, 0.85, 0.7, 0.6
# A further share, for a word that is only about the same topic. It goes below any mention.
RELATED = 0.4

# Points, and the fields that earn them.
Tiers = tuple[tuple[float, tuple[str, ...]], ...]
ANYWHERE: Tiers = (
    (TITLE, NAMING_ELEMENTS[:1]),
    (NAMING, NAMING_ELEMENTS[1:]),
    (MINOR, MINOR_FIELDS),
)


@dataclass(frozen=True, slots=True)
class Words:
    """A phrase in a record's text, which scores by the tier of the element that has it."""

    phrase: Phrase
    tiers: Tiers = ANYWHERE
    # Longer runs in which these tokens are no word: 方法國家 for 法國.
    accidents: tuple[tuple[str, ...], ...] = ()
    # Longer words that mean something else: 法國號.
    compounds: tuple[tuple[str, ...], ...] = ()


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


Meaning: TypeAlias = Words | Fact | AnyOf | AllOf


def clause_of(meaning: Meaning, scale: float = 1.0) -> Clause:
    match meaning:
        case Fact(clause, points):
            return ConstantScore(round(points * scale, 4), clause)
        case AnyOf(meanings, share):
            return DisMax(tuple(clause_of(each, scale * share) for each in meanings))
        case AllOf(meanings, share):
            part = scale * share / len(meanings)
            return Combined(tuple(clause_of(each, part) for each in meanings))
    return DisMax(tuple(_scored(meaning, scale)))


def marks_of(meaning: Meaning) -> Iterator[Phrase]:
    """The phrases to highlight for a meaning."""
    match meaning:
        case Fact():
            yield from meaning.marks
        case Words(phrase, tiers) if not phrase.element and tiers[-1][1] != MINOR_FIELDS:
            elements = (field for _points, fields in tiers for field in fields)
            yield from (Phrase(phrase.tokens, phrase.match, element) for element in elements)
        case Words(phrase):
            yield phrase
        case _:
            for each in meaning.meanings:
                yield from marks_of(each)


def _scored(words: Words, scale: float) -> Iterator[Clause]:
    phrase = words.phrase
    for points, fields in ((TITLE, (phrase.element,)),) if phrase.element else words.tiers:
        found = PhraseQuery(fields, phrase.tokens, phrase.match == "prefix")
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
