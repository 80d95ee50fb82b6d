"""Applies the "or", "not", "before" and "after" of a sentence to the words that they govern."""

from collections.abc import Iterable
from dataclasses import replace

from catalog.search.clauses import Between, Combined
from catalog.search.query.meanings import (
    BEST,
    AnyOf,
    Fact,
    Meaning,
    Word,
    named_clause,
    words_of,
)
from catalog.search.query.senses import Senses
from catalog.search.query.settings import years_called

# A word in one of these roles is not to be looked for as it stands.
TURNING_ROLES = ("unwanted", "before", "after", "since")


def connected(meanings: Iterable[Meaning], senses: Senses) -> list[Meaning]:
    """What a record needs, given the meanings of a sentence's phrases in order."""
    needed: list[Meaning] = []
    for meaning in meanings:
        words = list(words_of(meaning))
        if needed and words[0].is_alternative:
            before = needed.pop()
            names = [_typed(before), _typed(meaning)]
            senses.note("／".join(names), "either", names)
            roles = [word.role for word in (*words_of(before), words[-1])]
            role = "unwanted" if "unwanted" in roles else roles[-1]
            meaning = Word("／".join(names), AnyOf((before, meaning)), words[-1].kind, role)
        needed.append(meaning)
    return [_turned(each, senses) for each in needed]


def _turned(meaning: Meaning, senses: Senses) -> Meaning:
    word, typed = [*words_of(meaning)][-1], _typed(meaning)
    if word.role == "unwanted":
        senses.renote(typed, "without", [typed])
        absent = Fact(Combined(must_not=(named_clause(meaning),)), 0)
        return Word(typed, absent, role="unwanted", is_firm=True)
    if word.role not in TURNING_ROLES or not (years := years_called(typed)):
        return meaning
    if word.role == "before":
        clause, told = Between("year_last", None, years[0]), f"–{years[0]}"
    else:
        first = years[word.role == "after"]
        clause, told = Between("year_first", first, None), f"{first}–"
    senses.renote(typed, "period", [told])
    return replace(word, typed=typed, meaning=Fact(clause, BEST), kind="period")


def _typed(meaning: Meaning) -> str:
    words = [word.typed for word in words_of(meaning)]
    return (" " if words[0].isascii() else "").join(words)
