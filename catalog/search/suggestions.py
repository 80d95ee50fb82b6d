"""What to offer while a query is being typed: what starts with the text, then what holds it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from catalog.content import Content
from catalog.derived.keywords import MAX_KEYWORD_LENGTH
from catalog.records.items import items_numbered
from catalog.search.clauses import Clause, Combined, ConstantScore, DisMax, PhraseQuery, Terms
from catalog.search.documents.schema import NAMING_ELEMENTS
from catalog.search.engines.base import Request
from catalog.search.errors import OverLimit
from catalog.search.facets.base import JOINT, SPELLING, spelling_term
from catalog.search.facets.declared import FACETS
from catalog.search.index import recovery
from catalog.search.index.recovery import Reader
from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.search.query import syntax
from catalog.text.folding import key_of, printable, spelt_out
from catalog.text.tokens import OUTLINES, Phrase, is_word, outline_pattern, tokens_of

_CANDIDATES_PER_SUGGESTION = 6
_RECORDS_PER_ROUND = 24
_ROUNDS = 3
# Too many words start with one letter for any of them to be what is meant.
_SHORTEST_START = 2


def suggest(prefix: str, limit: int = 8) -> list[str]:
    """Titles, keywords and creators that have this text, as catalogued. 作者: stays before each."""
    typed = printable(prefix[:MAX_QUERY_LENGTH])
    lead = syntax.prefix_at(typed, 0)
    if (element := syntax.element_of(lead)) not in NAMING_ELEMENTS:
        lead, element = "", ""
    typed, elements = typed.removeprefix(lead), (element,) if element else NAMING_ELEMENTS
    if lead:
        typed = typed.strip(syntax.QUOTES)
    if not key_of(typed):
        return []
    found = recovery.read(lambda index: _suggestions(index, typed, elements, limit))
    return [lead + _as_one_term(text) for text in found] if lead else found


def _as_one_term(text: str) -> str:
    words = text.translate(dict.fromkeys(map(ord, syntax.QUOTES), " ")).split()
    return text if text.isalnum() else f'"{" ".join(words)}"'


def _leaves_out(typed: str) -> bool:
    try:
        return any(term.negated for term in syntax.terms_of(syntax.parse(typed)))
    except OverLimit:
        return True


def _suggestions(index: Reader, typed: str, elements: Sequence[str], limit: int) -> list[str]:
    starting = list(islice(_starting(index, key_of(typed), elements, limit), limit))
    if _leaves_out(typed):
        return starting
    tokens = tokens_of(typed)
    if not tokens or (is_word(tokens[0]) and len("".join(tokens)) < _SHORTEST_START):
        return starting
    phrase = Phrase(tokens, "prefix" if is_word(tokens[-1]) else "exact")
    holding = _holding(index, phrase, elements, set(map(key_of, starting)))
    return [*starting, *islice(holding, max(0, limit - len(starting)))]


def _starting(index: Reader, start: str, elements: Sequence[str], limit: int) -> Iterator[str]:
    (terms,) = index.snapshot.spellings([start], limit * _CANDIDATES_PER_SUGGESTION)
    offered = set()
    for term in index.public(each for each in terms if each.split(JOINT)[1] in elements):
        key, _source, text = term.split(JOINT, 2)
        if key not in offered:
            offered.add(key)
            yield " ".join(text.split())


def _holding(
    index: Reader, phrase: Phrase, elements: Sequence[str], offered: set[str]
) -> Iterator[str]:
    """Suggestions with the phrase inside them, read from a sample of the matching records."""
    seen: dict[str, list[str]] = {element: [] for element in elements}
    read: list[int] = []
    for _round in range(_ROUNDS):
        hits = index.search(Request(_unseen(phrase, seen, read), limit=_RECORDS_PER_ROUND))
        read += hits.numbers
        items = items_numbered(hits.numbers)
        terms = Counter(term for item in items for term in _spellings(item.content))
        for term in sorted(terms, key=lambda term: (-terms[term], len(term), term)):
            key, element, text = term.split(JOINT, 2)
            if element in seen and _holds(text, phrase):
                seen[element].append(term)
                if key not in offered:
                    offered.add(key)
                    yield " ".join(text.split())
        if hits.total <= _RECORDS_PER_ROUND:
            return


def _unseen(phrase: Phrase, seen: dict[str, list[str]], read: list[int]) -> Clause:
    """Matches records with the phrase in a text not yet seen. Thousands may share a title."""
    choices = []
    for element, terms in seen.items():
        holding = PhraseQuery((element,), phrase.tokens, phrase.match == "prefix")
        known = (Terms(SPELLING, tuple(terms)),) if terms else ()
        # A name or a keyword leads to many records, so it goes before a title.
        points = 1 if element == "title" else 2
        choices.append(ConstantScore(points, Combined((holding,), must_not=known)))
    known = (Terms("number", tuple(read)),) if read else ()
    return Combined((DisMax(tuple(choices)),), must_not=known)


def _spellings(content: Content) -> set[str]:
    """The record's spelling terms, in the form that the index has them."""
    titles = (title for title in content.values_of("title") if len(title) <= MAX_KEYWORD_LENGTH)
    terms = {spelling_term(key_of(title), "title", title) for title in titles}
    for facet in (FACETS[element] for element in NAMING_ELEMENTS if element != "title"):
        terms.update(facet.terms(content).get(SPELLING, ()))
    return terms


def _holds(text: str, phrase: Phrase) -> bool:
    return bool(outline_pattern(phrase).search(spelt_out(text).translate(OUTLINES)))
