"""Leaves out the words that the catalogue cannot answer, but never the thing wanted."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations, islice

from catalog.search.clauses import Clause, Combined, ConstantScore
from catalog.search.query.evidence import Evidence
from catalog.search.query.meanings import (
    AllOf,
    AnyOf,
    Meaning,
    Word,
    clause_of,
    named_clause,
    words_of,
)
from catalog.search.query.segmentation import SETTINGS
from catalog.search.query.settings import contradicting
from catalog.search.vocabulary.lexicon import Lexicon

# So many matches, or fewer, are almost nothing.
ALMOST_NOTHING = 2
MOST_TRIES = 7
# How many times as many records must be silent on a period or place, or lack any other word.
_SILENT_TIMES, _LACKING_TIMES = 3, 10
# More than any match scores, so that it alone decides.
_DECISIVE = 400.0
# The kinds of word that go last. Any other goes before them.
_KEPT_LONGER = (
    "period",
    "topic",
    "object",
    "material",
    "number",
    "place",
    "work",
    "name",
    "person",
)


def spare_words(meaning: Meaning) -> list[Word]:
    """The words that may be left out, first those that say the least."""
    words = list(words_of(meaning))
    thing = max(reversed(words), key=_likeness_to_a_thing, default=None)
    spare = (word for word in words if word is not thing and not word.is_firm)
    return sorted(spare, key=_worth)


def choices(spare: list[Word]) -> Iterator[tuple[Word, ...]]:
    """What to leave out when nothing is found: as few words as will do, and at last them all."""
    some = (each for size in range(1, len(spare)) for each in combinations(spare, size))
    yield from islice(some, MOST_TRIES - 1)
    if spare:
        yield tuple(spare)


def unanswered(meaning: Meaning, lexicon: Lexicon, evidence: Evidence) -> tuple[Word, ...]:
    """The word to leave out although all the words together find a record or two, if any.

    Two of 300 inkstones are of 宋, and that is the answer. But where no station has a date, the one
    dated photograph is not. Nor is a description that happens to have every word.
    """
    spare = spare_words(meaning)
    if not spare or (named := evidence.matches(named_clause(meaning))) > ALMOST_NOTHING:
        return ()
    clause = clause_of(meaning)
    found = evidence.matches(clause)
    if not 0 < found <= ALMOST_NOTHING or evidence.matches(clause, in_documents=True) > found:
        return ()
    for word in spare:
        rest = named_clause(without(meaning, [word]))
        if contrary := contradicting(word, lexicon):
            silent = evidence.matches(Combined((rest,), must_not=(contrary,))) - named
            if silent >= _SILENT_TIMES * found and silent * 2 > evidence.matches(rest):
                return (word,)
        elif not named and evidence.matches(rest) >= _LACKING_TIMES * found:
            return (word,)
    return ()


def without(meaning: Meaning, dropped: Collection[Word]) -> Meaning:
    """The meaning with these words no longer needed. With none left, a part needs nothing."""
    if not isinstance(meaning, AllOf | AnyOf):
        return meaning
    kept = (each for each in meaning.meanings if not _needs_only(each, dropped))
    return replace(meaning, meanings=tuple(without(each, dropped) for each in kept))


def bonuses(dropped: Collection[Word], lexicon: Lexicon) -> Iterator[Clause]:
    """Ranks first a record that has a dropped word after all, and last one that contradicts it."""
    for word in dropped:
        has_it = clause_of(word)
        yield ConstantScore(_DECISIVE * 2, has_it)
        if contrary := contradicting(word, lexicon):
            yield ConstantScore(_DECISIVE, Combined(must_not=(contrary,)))


def _needs_only(meaning: Meaning, dropped: Collection[Word]) -> bool:
    words = list(words_of(meaning))
    return bool(words) and all(word in dropped for word in words)


def _likeness_to_a_thing(word: Word) -> tuple[bool, bool, bool]:
    is_noun = word.kind not in SETTINGS
    return is_noun and word.role == "thing", is_noun, word.kind in ("object", "work")


def _worth(word: Word) -> tuple[bool, int]:
    return word.role == "maker", _KEPT_LONGER.index(word.kind) if word.kind in _KEPT_LONGER else -1
