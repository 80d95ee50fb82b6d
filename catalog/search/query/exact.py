"""The query's syntax, and what each kind of match is worth in an exact search and a close one."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from catalog.search.clauses import (
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    Fuzzy,
    PhraseQuery,
    Terms,
    all_of,
)
from catalog.search.documents.building import exact_key
from catalog.search.documents.schema import MINOR_FIELDS
from catalog.text.folding import VARIED_CHARACTERS
from catalog.text.tokens import PAUSE, Phrase, is_word, tokens_of

_QUOTES = '"＂“”'
_PIECE = re.compile(rf"([-－−]?)(?:[{_QUOTES}]([^{_QUOTES}]*)[{_QUOTES}]?|([^\s{_QUOTES}]+))")
STARS = "*＊"

_WHOLE_TITLE_OR_IDENTIFIER = 200.0
_TIERS = {
    9.0: ("title",),
    5.0: ("subject", "creator"),
    2.0: MINOR_FIELDS,
}
# Points for the typed variant of a character. Together they are less than one tier's step.
_SPELT_AS_TYPED = {"characters": 1.0, "title_characters": 0.8}

_SHORTEST_FUZZY_WORD = 5
# A longer query gets no close matches, since each of its pieces would cost a search.
_MOST_LOOSE_TOKENS = 60
_MOST_SPELT_CHARACTERS = 20


@dataclass(frozen=True, slots=True)
class Term:
    phrase: Phrase
    negated: bool
    # Quoted or starred, so that no close match will do.
    strict: bool


# All groups must hold, and a group holds if any of its terms does.
Groups = tuple[tuple[Term, ...], ...]


def parse(text: str, element: str = "") -> Groups:
    """Reads a query. Space is AND, and OR binds more tightly. Nothing is a syntax error."""
    pieces = list(_PIECE.finditer(text))
    groups: list[list[Term]] = []
    joined = negated = False
    for piece in pieces:
        minus, quoted, bare = piece.groups()
        is_last = piece is pieces[-1]
        if piece[0] in ("OR", "AND") and groups and not is_last:
            joined = piece[0] == "OR"
        elif piece[0] == "NOT" and not is_last:
            negated = True
        elif phrase := _phrase(bare if quoted is None else quoted, element):
            term = Term(phrase, negated or bool(minus), not bare or phrase.match == "prefix")
            if joined:
                groups[-1].append(term)
            else:
                groups.append([term])
            joined = negated = False
    return tuple(dict.fromkeys(map(tuple, groups)))


def _phrase(text: str, element: str) -> Phrase | None:
    if not (tokens := tokens_of(text)):
        return None
    starred = text.endswith(tuple(STARS)) and text.rstrip(STARS)[-1].isalnum()
    return Phrase(tokens, "prefix" if starred and is_word(tokens[-1]) else "exact", element, text)


def exactly(phrase: Phrase) -> Clause:
    """Matches the phrase as typed, and scores by the best element that has it."""
    tiers = {9.0: (phrase.element,)} if phrase.element else _TIERS
    return DisMax(
        tuple(ConstantScore(points, _leaf(fields, phrase)) for points, fields in tiers.items())
    )


def scattered(phrase: Phrase) -> Clause:
    """Matches if every character or word is somewhere. Pairs that stay together rank higher."""
    singles, pairs = _singles(phrase), _pairs(phrase)
    return Combined(must=tuple(map(exactly, singles)), should=tuple(map(exactly, pairs)))


def partly(phrase: Phrase) -> Clause:
    """Matches if at least half of the phrase's neighbouring pairs are there."""
    pairs = _pairs(phrase) or _singles(phrase)
    return Combined(should=tuple(map(exactly, pairs)), minimum=(len(pairs) + 1) // 2)


def matching(groups: Groups, matcher: Callable[[Phrase], Clause], *, most: bool = False) -> Clause:
    """The clause of a whole query. With `most`, half of the wanted groups are enough."""
    wanted, unwanted = [], []
    for group in groups:
        if len(group) == 1 and group[0].negated:
            unwanted.append(exactly(group[0].phrase))
        else:
            wanted.append(DisMax(tuple(_term(term, matcher) for term in group)))
    if most and len(wanted) > 1 and not any(term.strict for group in groups for term in group):
        return Combined((), tuple(wanted), tuple(unwanted), (len(wanted) + 1) // 2)
    return Combined(tuple(wanted), (), tuple(unwanted))


def bonuses(groups: Groups, typed: str) -> Iterator[Clause]:
    """Extra points for a whole title or identifier, and for the spelling that was typed."""
    yield ConstantScore(
        _WHOLE_TITLE_OR_IDENTIFIER, Terms("exact", (exact_key(typed.strip(_QUOTES)),))
    )
    spelling = "".join(phrase.spelling for phrase in wanted_phrases(groups))
    if characters := sorted(VARIED_CHARACTERS.intersection(spelling))[:_MOST_SPELT_CHARACTERS]:
        for field, points in _SPELT_AS_TYPED.items():
            yield ConstantScore(points, all_of(*(Terms(field, (each,)) for each in characters)))


def wanted_phrases(groups: Groups) -> list[Phrase]:
    return [term.phrase for group in groups for term in group if not term.negated]


def loose_phrases(groups: Groups) -> list[Phrase]:
    """The phrases to highlight in a close match."""
    phrases = wanted_phrases(groups)
    return [*phrases, *(part for each in phrases for part in _pairs(each) or _singles(each))]


def can_loosen(groups: Groups) -> bool:
    terms = [term for group in groups for term in group]
    is_short = sum(len(term.phrase.tokens) for term in terms) <= _MOST_LOOSE_TOKENS
    return is_short and not all(term.negated or term.strict for term in terms)


def _term(term: Term, matcher: Callable[[Phrase], Clause]) -> Clause:
    if term.negated:
        return Combined(must_not=(exactly(term.phrase),))
    return exactly(term.phrase) if term.strict else matcher(term.phrase)


def _leaf(fields: tuple[str, ...], phrase: Phrase) -> Clause:
    if phrase.match == "fuzzy":
        return Fuzzy(fields, phrase.tokens[0])
    return PhraseQuery(fields, phrase.tokens, phrase.match == "prefix")


def _singles(phrase: Phrase) -> list[Phrase]:
    return [
        Phrase((token,), "fuzzy" if _may_be_misspelt(token) else "exact", phrase.element)
        for token in dict.fromkeys(phrase.tokens)
        if token != PAUSE
    ]


def _pairs(phrase: Phrase) -> list[Phrase]:
    pairs = dict.fromkeys(pairwise(token for token in phrase.tokens if token != PAUSE))
    return [Phrase(pair, element=phrase.element) for pair in pairs]


def _may_be_misspelt(token: str) -> bool:
    return is_word(token) and token.isalpha() and _SHORTEST_FUZZY_WORD <= len(token) <= 30
