"""Clauses, as Tantivy takes them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import groupby

import tantivy
from tantivy import Occur, Query

from catalog.search.engines.tantivy.guards import Guard, Guards
from catalog.search.engines.tantivy.schema import SCHEMA
from catalog.search.index.pairs import PAIR_FIELDS, placed_terms
from catalog.search.query.clauses import (
    Between,
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    Fuzzy,
    PhraseQuery,
    Terms,
)

# Tantivy refuses a phrase whose pattern stands for more than 16,384 words.
_WORDS_PER_PATTERN = 10_000
# It also refuses a pattern of more than 1,000 states, which is about as many bytes.
_LONGEST_PATTERN = 100
# A guard is worth its cost on a phrase that would walk this many times as far.
_WORTH_A_GUARD = 3


class Translator:
    """Drops the parts of a query that no document has: most fields lack most characters."""

    def __init__(self, searcher: tantivy.Searcher) -> None:
        self._searcher = searcher
        self._frequency = lru_cache(maxsize=65536)(searcher.doc_freq)
        self._guards = Guards(self._frequency)

    def query(self, clause: Clause) -> Query:
        return self._query(clause, None) or Query.empty_query()

    def likely_matches(self, phrase: PhraseQuery) -> int:
        """In its commonest field. 0 where the index has no good estimate."""
        short = (f for f in phrase.fields if f in PAIR_FIELDS or len(phrase.tokens) == 1)
        return max((self._walk(field, phrase.tokens) for field in short), default=0)

    def _query(self, clause: Clause, guard: Guard | None) -> Query | None:
        """None matches nothing. It need be right only for documents that pass the guard."""
        match clause:
            case Terms(field, (value,)):
                return Query.term_query(SCHEMA, field, value, index_option="basic")
            case Terms(field, values):
                return Query.term_set_query(SCHEMA, field, values)
            case PhraseQuery():
                return _any_of(self._phrases(clause, guard))
            case Fuzzy(fields, word):
                return _any_of(Query.fuzzy_term_query(SCHEMA, field, word) for field in fields)
            case Between(field, least, most):
                return Query.range_query(SCHEMA, field, tantivy.FieldType.Integer, least, most)
            case ConstantScore(points, inner):
                query = self._query(inner, guard)
                return query and Query.const_score_query(query, points)
            case DisMax():
                queries = list(self._alternatives(clause, guard))
                return Query.disjunction_max_query(queries) if queries[1:] else _only(queries)
        assert isinstance(clause, Combined)
        return self._combined(clause, guard)

    def _possible(self, clauses: Sequence[Clause], guard: Guard | None) -> list[Query]:
        return [query for clause in clauses if (query := self._query(clause, guard))]

    def _alternatives(self, clause: Clause, guard: Guard | None) -> Iterator[Query]:
        """Flattens a union of unions, since every match is handled again at each level."""
        match clause:
            case DisMax(clauses) | Combined((_,) as clauses, (), (), 0):
                for each in clauses:
                    yield from self._alternatives(each, guard)
            case ConstantScore(points, PhraseQuery() as phrase):
                for query in self._phrases(phrase, guard):
                    yield Query.const_score_query(query, points)
            case _:
                yield from self._possible([clause], guard)

    def _combined(self, clause: Combined, guard: Guard | None) -> Query | None:
        if clause.must[1:]:
            guard = self._guards.cheapest(clause.must, guard)
        must, should = self._possible(clause.must, guard), self._possible(clause.should, guard)
        if len(must) < len(clause.must) or len(should) < clause.minimum:
            return None
        if must and should[1:] and not clause.minimum and all(map(_is_absence, clause.should)):
            # In a union, these would be worked out for every document. Alone, only for matches.
            scored = reduce(Query.and_must_match, must)
            for query in should:
                scored = Query.boolean_query([(Occur.Must, scored), (Occur.Should, query)], 0)
            must, should = [scored], []
        if not must and not clause.minimum:
            must = [Query.all_query()]
        parts = [
            *((Occur.Must, query) for query in must),
            *((Occur.Should, query) for query in should),
            *((Occur.MustNot, query) for query in self._possible(clause.must_not, guard)),
        ]
        return Query.boolean_query(parts, clause.minimum) if parts[1:] else parts[0][1]

    def _phrases(self, phrase: PhraseQuery, guard: Guard | None) -> Iterator[Query]:
        """One for each field that may have it."""
        for field in phrase.fields:
            if query := self._phrase(field, phrase.tokens, phrase.prefix):
                if guard and self._walk(field, phrase.tokens) > guard.cost * _WORTH_A_GUARD:
                    query = query.and_must_match(_passing(guard))
                yield query

    def _walk(self, field: str, tokens: tuple[str, ...]) -> int:
        """How many documents a phrase is looked for in."""
        return self._frequency(*self._guards.rarest(field, tokens))

    def _phrase(self, field: str, tokens: tuple[str, ...], prefix: bool) -> Query | None:
        whole = tokens[:-1] if prefix else tokens
        if not all(self._frequency(field, token) for token in whole):
            return None
        if not prefix:
            field, terms = placed_terms(field, tokens)
            if not all(self._frequency(field, term) for _place, term in terms):
                return None
            # A phrase of one word panics.
            if len(terms) == 1:
                return Query.term_query(SCHEMA, field, terms[0][1], index_option="basic")
            return Query.phrase_query(SCHEMA, field, [*terms])
        if len(tokens[-1]) > _LONGEST_PATTERN:
            # Few words start with so much.
            words = self._words(field, tokens[-1])
            return _any_of(self._phrase(field, (*whole, word), prefix=False) for word in words)
        if not whole:
            return Query.regex_query(SCHEMA, field, _escaped(tokens[0]) + ".*")
        # Tantivy's own phrase-prefix query silently stops at 50 words.
        found = _any_of(
            Query.regex_phrase_query(SCHEMA, field, [*map(_word_pattern, whole), pattern])
            for pattern in _patterns(tokens[-1], self._words(field, tokens[-1]))
        )
        if found and max(map(len, whole)) > _LONGEST_PATTERN:
            exactly = self._phrase(field, whole, prefix=False)
            return exactly and found.and_must_match(exactly)
        return found

    def _words(self, field: str, start: str) -> list[str]:
        return sorted(word for word, _count in self._searcher.terms_with_prefix(field, start))


def _is_absence(clause: Clause) -> bool:
    """Points for lacking something, which nearly every document earns."""
    match clause:
        case ConstantScore(_points, Combined(must=(), should=())):
            return True
    return False


@lru_cache(maxsize=16)
def _passing(guard: Guard) -> Query:
    terms = (Query.term_query(SCHEMA, *term, index_option="basic") for term in guard.terms)
    return Query.const_score_query(_any_of(terms) or Query.empty_query(), 0)


def _any_of(possible: Iterable[Query | None]) -> Query | None:
    queries = [query for query in possible if query]
    parts = [(Occur.Should, query) for query in queries]
    return Query.boolean_query(parts) if queries[1:] else _only(queries)


def _only(queries: list[Query]) -> Query | None:
    return queries[0] if queries else None


def _escaped(token: str) -> str:
    return "".join(f"\\x{{{ord(character):x}}}" for character in token)


def _word_pattern(word: str) -> str:
    """Matches the word. For a long one, also others that start alike."""
    return _escaped(word[:_LONGEST_PATTERN]) + ".*" * (len(word) > _LONGEST_PATTERN)


def _patterns(start: str, words: list[str]) -> Iterator[str]:
    """Patterns that together match the sorted words, none of them too many."""
    if len(words) <= _WORDS_PER_PATTERN:
        yield from [_escaped(start) + ".*"] if words else []
        return
    for longer, group in groupby(words, key=lambda word: word[: len(start) + 1]):
        yield from [_escaped(start)] if longer == start else _patterns(longer, list(group))
