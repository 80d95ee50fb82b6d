"""From the groups of a query to the clause of a broad search."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from catalog.search.query import ranking
from catalog.search.query.broad import chinese, identifiers, latin
from catalog.search.query.broad.evidence import Evidence
from catalog.search.query.broad.meanings import (
    AllOf,
    AnyOf,
    Fact,
    Meaning,
    Words,
    clause_of,
    marks_of,
)
from catalog.search.query.broad.segmentation import FILLERS
from catalog.search.query.broad.senses import Senses, either
from catalog.search.query.clauses import Clause, Combined
from catalog.search.query.reading import Reading
from catalog.search.query.syntax import Groups, Term
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.text import Phrase
from catalog.text.tokens import PAUSE, is_word

# A longer query is a quotation, and is searched for as it stands.
MOST_TOKENS = 40
MOST_TERMS = 10


class Interpretation(NamedTuple):
    clause: Clause
    marks: tuple[Phrase, ...]
    reading: Reading


def can_interpret(groups: Groups) -> bool:
    terms = [term for group in groups for term in group]
    is_short = len(terms) <= MOST_TERMS and sum(len(t.phrase.tokens) for t in terms) <= MOST_TOKENS
    return is_short and any(map(_is_plain, terms))


def interpret(groups: Groups, typed: str, evidence: Evidence, *, is_ranked: bool) -> Interpretation:
    """It matches all that the exact search does. Quoted, starred and negated terms stay exact."""
    plain = (term.phrase for group in groups for term in group if _is_plain(term))
    tokens = [token for phrase in plain for token in phrase.tokens if token != PAUSE]
    senses = Senses(Lexicon(tokens), evidence)
    unwanted = [group for group in groups if len(group) == 1 and group[0].negated]
    wanted = [group for group in groups if group not in unwanted]
    # Beside another term, a chance run is rare, and not worth a search for it.
    is_ranked = is_ranked and len(wanted) == 1
    meanings = list(_meanings(wanted, senses, is_ranked)) or [
        # Nothing but 的, or "the".
        Words(group[0].phrase)
        for group in wanted
    ]
    meanings = _or_one_number(meanings, wanted)
    clause = Combined(
        must=tuple(map(clause_of, meanings)),
        must_not=tuple(ranking.exactly(group[0].phrase) for group in unwanted),
    )
    marks = dict.fromkeys(mark for meaning in meanings for mark in marks_of(meaning))
    meant = typed
    for slip, spelling in senses.corrections.items():
        meant = meant.replace(slip, spelling)
    reading = Reading(tuple(senses.notes), meant if meant != typed else "")
    return Interpretation(clause, tuple(marks), reading)


def _meanings(
    groups: Sequence[tuple[Term, ...]], senses: Senses, is_ranked: bool
) -> Iterator[Meaning]:
    for (element, is_latin), run in groupby(groups, _place_and_script):
        senses.element = element
        if is_latin:
            yield from latin.meanings([group[0].phrase.spelling for group in run], senses)
            continue
        for group in run:
            is_filler = _is_plain(group[0]) and "".join(group[0].phrase.tokens) in FILLERS
            if group[1:] or not is_filler:
                yield either([_of_term(term, senses, is_ranked) for term in group])


def _or_one_number(meanings: list[Meaning], groups: Sequence[tuple[Term, ...]]) -> list[Meaning]:
    """An accession number may have been typed with spaces: 故書 1037."""
    terms = [term for group in groups for term in group]
    if len(terms) == len(groups) > 1 and all(
        _is_plain(term) and _may_number(term) for term in terms
    ):
        numbers = identifiers.meanings(" ".join(term.phrase.spelling for term in terms))
        # As many shares as there are terms, so that the scores keep their size.
        return [AnyOf((AllOf(tuple(meanings)), *numbers), len(terms))] if numbers else meanings
    return meanings


def _of_term(term: Term, senses: Senses, is_ranked: bool) -> Meaning:
    phrase = term.phrase
    if term.negated:
        return Fact(Combined(must_not=(ranking.exactly(phrase),)), 0)
    if term.strict:
        return Words(phrase)
    if all(map(is_word, phrase.tokens)):
        found = latin.word_meaning(phrase.spelling, senses)
    else:
        found = chinese.meaning(phrase, senses, is_ranked=is_ranked)
    return either([found, *(identifiers.meanings(phrase.spelling) if _may_number(term) else ())])


def _may_number(term: Term) -> bool:
    return term.phrase.element in ("", "identifier")


def _place_and_script(group: tuple[Term, ...]) -> tuple[str, bool]:
    term = group[0]
    is_latin = len(group) == 1 and _is_plain(term) and all(map(is_word, term.phrase.tokens))
    # A number such as PR-291 stands by itself.
    is_latin = is_latin and not identifiers.meanings(term.phrase.spelling)
    return term.phrase.element, is_latin


def _is_plain(term: Term) -> bool:
    return not (term.negated or term.strict)
