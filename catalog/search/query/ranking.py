"""What each kind of match is worth, for exact matches and for close ones."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from catalog.search.index.documents import exact_key
from catalog.search.index.schema import MINOR_FIELDS
from catalog.search.query.clauses import (
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    Fuzzy,
    PhraseQuery,
    Terms,
    all_of,
)
from catalog.search.query.syntax import Groups, Term, unquoted
from catalog.text import Phrase
from catalog.text.folding import VARIED_CHARACTERS
from catalog.text.tokens import PAUSE, is_word

_WHOLE_TITLE_OR_IDENTIFIER = 200.0
_TIERS = {
    9.0: ("title",),
    5.0: ("subject", "creator"),
    2.0: MINOR_FIELDS,
}
# Together less than the step between two tiers.
_SPELT_AS_TYPED = {"characters": 1.0, "title_characters": 0.8}

_SHORTEST_FUZZY_WORD = 5
# A longer text is no slip of the memory, and each of its pieces would cost a query.
_MOST_LOOSE_TOKENS = 60
_MOST_SPELT_CHARACTERS = 20

Matcher = Callable[[Phrase], Clause]


def exactly(phrase: Phrase) -> Clause:
    tiers = {9.0: (phrase.element,)} if phrase.element else _TIERS
    return DisMax(
        tuple(ConstantScore(points, _leaf(fields, phrase)) for points, fields in tiers.items())
    )


def scattered(phrase: Phrase) -> Clause:
    """Every character or word is there, somewhere. Pairs that stay together rank higher."""
    singles, pairs = _singles(phrase), _pairs(phrase)
    return Combined(must=tuple(map(exactly, singles)), should=tuple(map(exactly, pairs)))


def partly(phrase: Phrase) -> Clause:
    """At least half of its neighbouring pairs are there."""
    pairs = _pairs(phrase) or _singles(phrase)
    return Combined(should=tuple(map(exactly, pairs)), minimum=(len(pairs) + 1) // 2)


def matching(groups: Groups, matcher: Matcher, *, most: bool = False) -> Clause:
    """With `most`, half of the wanted groups are enough."""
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
    yield ConstantScore(_WHOLE_TITLE_OR_IDENTIFIER, Terms("exact", (exact_key(unquoted(typed)),)))
    spelling = "".join(phrase.spelling for phrase in wanted_phrases(groups))
    if characters := sorted(VARIED_CHARACTERS.intersection(spelling))[:_MOST_SPELT_CHARACTERS]:
        for field, points in _SPELT_AS_TYPED.items():
            yield ConstantScore(points, all_of(*(Terms(field, (each,)) for each in characters)))


def wanted_phrases(groups: Groups) -> list[Phrase]:
    return [term.phrase for group in groups for term in group if not term.negated]


def loose_phrases(groups: Groups) -> list[Phrase]:
    """What to mark in a close match."""
    phrases = wanted_phrases(groups)
    return [*phrases, *(part for each in phrases for part in _pairs(each) or _singles(each))]


def can_loosen(groups: Groups) -> bool:
    terms = [term for group in groups for term in group]
    is_short = sum(len(term.phrase.tokens) for term in terms) <= _MOST_LOOSE_TOKENS
    return is_short and not all(term.negated or term.strict for term in terms)


def _term(term: Term, matcher: Matcher) -> Clause:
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
