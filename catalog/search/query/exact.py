"""What each kind of match is worth in an exact search and a close one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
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
from catalog.search.query.syntax import QUOTES, Bracket, Groups, Term, is_unwanted, terms_of
from catalog.text.folding import VARIED_CHARACTERS, undotted
from catalog.text.standard_numbers import forms_of, number_key
from catalog.text.tokens import PAUSE, Phrase, is_word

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


def exactly(phrase: Phrase) -> Clause:
    """Matches the phrase as typed, and scores by the best element that has it."""
    tiers = {9.0: (phrase.element,)} if phrase.element else _TIERS
    return DisMax(
        tuple(ConstantScore(points, _leaf(fields, phrase)) for points, fields in tiers.items())
    )


def scattered(phrase: Phrase) -> Clause:
    """Matches if every character or word is somewhere. Pairs that stay together rank higher."""
    singles, pairs = _singles(phrase), _pairs(phrase)
    return Combined(must=tuple(map(_dotted_or_not, singles)), should=tuple(map(exactly, pairs)))


def partly(phrase: Phrase) -> Clause:
    """Matches if at least half of the phrase's neighbouring pairs are there."""
    pairs = _pairs(phrase) or _singles(phrase)
    return Combined(should=tuple(map(exactly, pairs)), minimum=(len(pairs) + 1) // 2)


def matching(groups: Groups, matcher: Callable[[Phrase], Clause], *, most: bool = False) -> Clause:
    """The clause of a whole query. With `most`, half of the groups are enough if all are plain."""
    kept = [group for group in groups if not is_unwanted(group)]
    wanted = tuple(DisMax(tuple(_operand(each, matcher) for each in group)) for group in kept)
    unwanted = tuple(excluded(group[0]) for group in groups if is_unwanted(group))
    are_plain = all(
        isinstance(each, Term) and not (each.negated or each.strict)
        for group in kept
        for each in group
    )
    if most and len(wanted) > 1 and are_plain:
        return Combined((), wanted, unwanted, (len(wanted) + 1) // 2)
    return Combined(wanted, (), unwanted)


def excluded(negated: Term | Bracket) -> Clause:
    """What a NOT takes away: in every kind of search, just what was typed."""
    if isinstance(negated, Bracket):
        return matching(negated.groups, exactly)
    return exactly(negated.phrase)


def bonuses(groups: Groups, typed: str) -> Iterator[Clause]:
    """Extra points for a whole title or identifier, and for the spelling that was typed."""
    phrases = wanted_phrases(groups)
    wholes = [typed.strip(QUOTES)]
    if all(phrase.element in ("title", "identifier") for phrase in phrases):
        wholes.append("".join(phrase.spelling for phrase in phrases))
    numbers = (forms_of(each.spelling)[0] for each in phrases if each.match == "number")
    keys = (*dict.fromkeys(map(exact_key, wholes)), *(number_key("identifier", n) for n in numbers))
    yield ConstantScore(_WHOLE_TITLE_OR_IDENTIFIER, Terms("exact", keys))
    spelling = "".join(phrase.spelling for phrase in phrases)
    if characters := sorted(VARIED_CHARACTERS.intersection(spelling))[:_MOST_SPELT_CHARACTERS]:
        for field, points in _SPELT_AS_TYPED.items():
            yield ConstantScore(points, all_of(*(Terms(field, (each,)) for each in characters)))


def without_voicing(phrase: Phrase) -> Phrase | None:
    """The phrase as old Japanese papers have it, if that differs: 及ヒ for 及び."""
    tokens = tuple(map(undotted, phrase.tokens))
    return replace(phrase, tokens=tokens) if tokens != phrase.tokens else None


def wanted_phrases(groups: Groups) -> list[Phrase]:
    return [term.phrase for term in terms_of(groups) if not term.negated]


def loose_phrases(groups: Groups) -> list[Phrase]:
    """The phrases to highlight in a close match."""
    phrases = wanted_phrases(groups)
    loose = [term.phrase for term in terms_of(groups) if not (term.negated or term.strict)]
    loose += filter(None, map(without_voicing, loose))
    return [*phrases, *(part for each in loose for part in _pairs(each) or _singles(each))]


def can_loosen(groups: Groups) -> bool:
    terms = list(terms_of(groups))
    is_short = sum(len(term.phrase.tokens) for term in terms) <= _MOST_LOOSE_TOKENS
    return is_short and not all(term.negated or term.strict for term in terms)


def _operand(operand: Term | Bracket, matcher: Callable[[Phrase], Clause]) -> Clause:
    if operand.negated:
        return Combined(must_not=(excluded(operand),))
    if isinstance(operand, Bracket):
        return matching(operand.groups, matcher)
    return exactly(operand.phrase) if operand.strict else matcher(operand.phrase)


def _dotted_or_not(phrase: Phrase) -> Clause:
    plain = without_voicing(phrase)
    return DisMax((exactly(phrase), exactly(plain))) if plain else exactly(phrase)


def _leaf(fields: tuple[str, ...], phrase: Phrase) -> Clause:
    if phrase.match == "number":
        number = forms_of(phrase.spelling)[0]
        keys = Terms("exact", tuple(number_key(field, number) for field in fields))
        return Combined(should=(keys, PhraseQuery(fields, phrase.tokens)), minimum=1)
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
