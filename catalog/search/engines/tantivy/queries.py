"""The index's fields and the clauses, as Tantivy takes them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import groupby

import tantivy
from tantivy import Occur, Query

from catalog.search.clauses import (
    Between,
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    Fuzzy,
    PhraseQuery,
    Terms,
)
from catalog.search.documents import schema
from catalog.search.documents.schema import PAIR_FIELDS, placed_terms
from catalog.search.documents.texts import phrase_terms

_ONLY_SORTED = "only_sorted"

# Tantivy refuses a phrase whose pattern stands for more than 16,384 words.
_WORDS_PER_PATTERN = 10_000
# It also refuses a pattern of more than 1,000 states, which is about as many bytes.
LONGEST_PATTERN = 100


def add_tokenizers(index: tantivy.Index) -> None:
    """Tantivy's binding indexes every text. A text that is only sorted by is given no terms."""
    whole = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.raw())
    index.register_fast_field_tokenizer(_ONLY_SORTED, whole.build())
    nothing = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.raw()).filter(
        tantivy.Filter.remove_long(0)
    )
    index.register_tokenizer(_ONLY_SORTED, nothing.build())


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    for name in (*schema.TEXT_FIELDS, *PAIR_FIELDS.values(), schema.TEXT):
        builder.add_text_field(name, tokenizer_name="whitespace")
    for name in schema.CHARACTER_FIELDS:
        builder.add_text_field(name, tokenizer_name="whitespace", index_option="basic")
    for name in (*schema.MATCHED_FIELDS, *schema.COUNTED_FIELDS):
        # With frequencies, a search for related records can skip whole blocks.
        option = "freq" if name.endswith("_key") else "basic"
        is_column = name not in schema.MATCHED_FIELDS
        builder.add_text_field(name, fast=is_column, tokenizer_name="raw", index_option=option)
    for name in schema.ORDER_FIELDS:
        builder.add_text_field(name, fast=True, tokenizer_name=_ONLY_SORTED, index_option="basic")
    for name in schema.NUMBER_FIELDS:
        builder.add_integer_field(name, indexed=name in ("number", "title_group"), fast=True)
    builder.add_float_field("weight", fast=True)
    return builder.build()


SCHEMA = _schema()


class Translator:
    """Drops the parts of a query that no document has: most fields lack most characters."""

    def __init__(self, searcher: tantivy.Searcher) -> None:
        self._searcher = searcher
        self._frequency = lru_cache(maxsize=65536)(searcher.doc_freq)

    def query(self, clause: Clause) -> Query:
        return self._query(clause) or Query.empty_query()

    def likely_matches(self, phrase: PhraseQuery) -> int:
        """Roughly how many documents have the phrase. 0 where the index has no good estimate."""
        short = (f for f in phrase.fields if f in PAIR_FIELDS or len(phrase.tokens) == 1)
        placed = (placed_terms(field, phrase.tokens) for field in short)
        return max((min(self._frequency(f, t) for _, t in terms) for f, terms in placed), default=0)

    def _query(self, clause: Clause) -> Query | None:
        """Translates a clause for Tantivy. None stands for a query that matches nothing."""
        match clause:
            case Terms(field, (value,)):
                return Query.term_query(SCHEMA, field, value, index_option="basic")
            case Terms(field, values):
                return Query.term_set_query(SCHEMA, field, values)
            case PhraseQuery():
                return _any_of(self._in_each_field(clause))
            case Fuzzy(fields, word):
                return _any_of(Query.fuzzy_term_query(SCHEMA, field, word) for field in fields)
            case Between(field, least, most):
                return Query.range_query(SCHEMA, field, tantivy.FieldType.Integer, least, most)
            case ConstantScore(points, inner):
                query = self._query(inner)
                return query and Query.const_score_query(query, points)
            case DisMax():
                queries = list(self._alternatives(clause))
                return Query.disjunction_max_query(queries) if queries[1:] else _any_of(queries)
        assert isinstance(clause, Combined)
        return self._combined(clause)

    def _possible(self, clauses: Sequence[Clause]) -> list[Query]:
        return [query for clause in clauses if (query := self._query(clause))]

    def _alternatives(self, clause: Clause) -> Iterator[Query]:
        """Flattens a union of unions, since every match is handled again at each level."""
        match clause:
            case DisMax(clauses) | Combined((_,) as clauses, (), (), 0):
                for each in clauses:
                    yield from self._alternatives(each)
            case ConstantScore(points, PhraseQuery() as phrase):
                found = self._in_each_field(phrase)
                yield from (Query.const_score_query(query, points) for query in found if query)
            case _:
                yield from self._possible([clause])

    def _combined(self, clause: Combined) -> Query | None:
        must, should = self._possible(clause.must), self._possible(clause.should)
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
            *((Occur.MustNot, query) for query in self._possible(clause.must_not)),
        ]
        return Query.boolean_query(parts, clause.minimum) if parts[1:] else parts[0][1]

    def _in_each_field(self, phrase: PhraseQuery) -> list[Query | None]:
        if phrase.fields == (schema.TEXT,):
            return [self._phrase(schema.TEXT, *phrase_terms(phrase.tokens, phrase.prefix))]
        return [self._phrase(field, phrase.tokens, phrase.prefix) for field in phrase.fields]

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
        if len(tokens[-1]) > LONGEST_PATTERN:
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
        if found and max(map(len, whole)) > LONGEST_PATTERN:
            exactly = self._phrase(field, whole, prefix=False)
            return exactly and found.and_must_match(exactly)
        return found

    def _words(self, field: str, start: str) -> list[str]:
        return sorted(word for word, _count in self._searcher.terms_with_prefix(field, start))


def _is_absence(clause: Clause) -> bool:
    """Whether the clause gives points for lacking something, which nearly every document earns."""
    inner = clause.clause if isinstance(clause, ConstantScore) else None
    return isinstance(inner, Combined) and not (inner.must or inner.should)


def _any_of(possible: Iterable[Query | None]) -> Query | None:
    queries = [query for query in possible if query]
    parts = [(Occur.Should, query) for query in queries]
    return Query.boolean_query(parts) if queries[1:] else next(iter(queries), None)


def _escaped(token: str) -> str:
    return "".join(f"\\x{{{ord(character):x}}}" for character in token)


def _word_pattern(word: str) -> str:
    """Matches the word. For a long one, also others that start alike."""
    return _escaped(word[:LONGEST_PATTERN]) + ".*" * (len(word) > LONGEST_PATTERN)


def _patterns(start: str, words: list[str]) -> Iterator[str]:
    """Patterns that together match the sorted words, none of them too many."""
    if len(words) <= _WORDS_PER_PATTERN:
        yield from [_escaped(start) + ".*"] if words else []
        return
    for longer, group in groupby(words, key=lambda word: word[: len(start) + 1]):
        yield from [_escaped(start)] if longer == start else _patterns(longer, list(group))
