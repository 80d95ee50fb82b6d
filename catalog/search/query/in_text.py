"""Lets a broad search reach the text of documents and transcripts, below every other match."""

from dataclasses import replace

from catalog.search.clauses import (
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    PhraseQuery,
    phrases_wanted,
)
from catalog.search.documents.schema import MINOR_FIELDS, TEXT
from catalog.search.documents.texts import TEXT_POINTS
from catalog.search.engines.base import Request
from catalog.search.index.recovery import Reader
from catalog.search.query.size import MOST_PARTS, parts_of
from catalog.text.tokens import LINE_END, is_word

# The clause is asked twice over, and Solr takes 1,024 parts.
MOST_PHRASES = 80
_HAS_TEXT = PhraseQuery((TEXT,), (LINE_END,))


def with_text(clause: Clause, index: Reader) -> Clause:
    """Also matches a record if the clause holds when its texts count as a description.

    So its words may lie partly in the text and partly in the lines, and a NOT reads the text only
    of a record that needs its text to match. Single characters are not looked for in texts.
    """
    if _has_texts(index) and 0 < _phrases_in_text(clause) <= MOST_PHRASES:
        return DisMax((clause, ConstantScore(TEXT_POINTS, _by_text(clause))))
    return clause


def parts_with_text(clause: Clause, index: Reader) -> int:
    """How large the clause becomes by `with_text`. More than any limit if that would refuse it."""
    if not _has_texts(index):
        return parts_of(clause)
    is_refused = _phrases_in_text(clause) > MOST_PHRASES
    return MOST_PARTS + 1 if is_refused else parts_of(with_text(clause, index))


def _has_texts(index: Reader) -> bool:
    return index.remembered(_HAS_TEXT, lambda: index.search(Request(_HAS_TEXT)).total > 0)


def _phrases_in_text(clause: Clause) -> int:
    return len([*filter(_in_text, phrases_wanted(clause))])


def _in_text(phrase: PhraseQuery) -> PhraseQuery | None:
    """The same phrase in texts, if it is one that descriptions are searched for."""
    is_long_enough = phrase.tokens[1:] or is_word(phrase.tokens[0])
    is_sought = phrase.fields == MINOR_FIELDS and is_long_enough
    return PhraseQuery((TEXT,), phrase.tokens, phrase.prefix) if is_sought else None


def _widened(clause: Clause) -> Clause:
    """The clause with texts counted as descriptions, and without what only gives points."""
    match clause:
        case PhraseQuery() if in_text := _in_text(clause):
            return DisMax((in_text, clause))
        case ConstantScore(_points, inner):
            return _widened(inner)
        case DisMax(clauses):
            return DisMax(tuple(map(_widened, clauses)))
        case Combined(must, should, must_not, minimum):
            parts = must, should if minimum else (), must_not
            must, should, must_not = (tuple(map(_widened, each)) for each in parts)
            return Combined(must, should, must_not, minimum)
    return clause


def _by_text(clause: Clause) -> Clause:
    """What `_widened` matches and the clause does not, and perhaps more of the former.

    It starts from the texts, so the engine need not walk the other matches a second time.
    """
    match clause:
        case ConstantScore(_points, inner):
            return _by_text(inner)
        case DisMax(clauses):
            return DisMax(tuple(_by_text(each) for each in clauses if _reaches_text(each)))
        case Combined(must) if wanted := [each for each in must if _reaches_text(each)]:
            rest = replace(clause, must=tuple(each for each in must if each is not wanted[0]))
            if not _reaches_text(rest):
                others = _widened(rest)
                assert isinstance(others, Combined)
                return replace(others, must=(_by_text(wanted[0]), *others.must))
    phrases = DisMax(tuple(dict.fromkeys(filter(None, map(_in_text, phrases_wanted(clause))))))
    return phrases if isinstance(clause, PhraseQuery) else Combined((phrases, _widened(clause)))


def _reaches_text(clause: Clause) -> bool:
    return any(map(_in_text, phrases_wanted(clause)))
