"""From a search state to the clauses that an engine runs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from catalog.models import Project
from catalog.search.clauses import NOTHING, Between, Clause, Combined, ConstantScore, all_of
from catalog.search.documents.schema import not_in_a_gap
from catalog.search.engines.base import Order
from catalog.search.facets.declared import FILTERS
from catalog.search.index.recovery import Reader
from catalog.search.query import broad, exact, syntax
from catalog.search.query.evidence import Evidence
from catalog.search.query.in_text import with_text
from catalog.search.query.meanings import Word
from catalog.search.results import Reading
from catalog.search.state import SearchState
from catalog.text.tokens import Phrase, is_word

# The index's order for each value of `sort`, other than relevance.
_ORDERS = {
    "title": Order("strokes_order"),
    "strokes": Order("strokes_order"),
    "reading": Order("reading_order"),
    "year": Order("year_order"),
    "newest": Order("newest_order", descending=True),
    "order": Order("tree_order"),
}
# Of the allowance of inferred words, in the order in which they are tried.
_SHARES = (1, 0.6, 0.3, 0)


class Query(NamedTuple):
    """What an engine is asked, and what the page says of it. `loose` is for close matches."""

    clause: Clause
    order: Order | None
    loose: bool = False
    phrases: tuple[Phrase, ...] = ()
    reading: Reading = Reading()


def attempts(state: SearchState, projects: Mapping[int, Project], index: Reader) -> Iterator[Query]:
    """The query, then ever looser ones, to be tried until one finds something."""
    fields = [("", state.q), *state.advanced]
    parsed = [(text, syntax.parse(text, element)) for element, text in fields]
    # Stars alone ask for everything. Other text without a token finds nothing.
    if any(not groups and text.strip(syntax.STARS + " ") for text, groups in parsed):
        yield Query(NOTHING, Order("number"))
        return
    groups: syntax.Groups = tuple(group for _text, each in parsed for group in each)
    filters = tuple(_filters(state, projects))
    phrases = exact.wanted_phrases(groups)
    order = _ORDERS.get(state.sort, None if phrases else Order("number"))
    if not groups:
        yield Query(all_of(*filters), order)
        return

    typed = state.q or state.advanced[0][1]
    bonuses = tuple(exact.bonuses(groups, typed)) if order is None else ()

    def filtered(text: Clause, bonuses: tuple[Clause, ...] = bonuses) -> Clause:
        return Combined((text, *(ConstantScore(0, each) for each in filters)), bonuses)

    close = []
    if exact.can_loosen(groups) and not state.insist:
        marks = tuple(dict.fromkeys(exact.loose_phrases(groups)))
        ways = (
            exact.matching(groups, exact.scattered),
            exact.matching(groups, exact.partly, most=True),
        )
        close = [Query(filtered(each), order, True, marks) for each in ways]
    read = _read(groups, state.q, index, all_of(*filters), not order) if state.is_broad else None
    if read is None:
        whole = filtered(exact.matching(groups, exact.exactly))
        whole = with_text(whole, index) if state.is_broad else whole
        yield Query(whole, order, False, tuple(phrases))
        yield from close
        return

    # The first bonus is for a whole title, which a biography or a copy has too.
    kept_bonuses = bonuses[1:] if bonuses and read.outranks_its_title else bonuses

    def without(dropped: Sequence[Word]) -> Query:
        clause, marks, reading = read.without(dropped)
        whole = with_text(filtered(clause, kept_bonuses), index)
        return Query(whole, order, bool(dropped), marks, reading)

    yield without(() if state.insist else read.unanswered())
    # A Latin word that is one letter out is better mended than left out.
    mended = int(read.may_be_misspelt and all(is_word(each.tokens[0]) for each in phrases))
    yield from close[:mended]
    # Where 台中 was typed and 臺南市 chosen, it is not the catalogue that cannot answer.
    chosen = {name for name, _value in state.filters} | ({"period"} if state.has_years else set())
    yield from map(without, () if state.insist else read.choices(but=chosen))
    yield from close[mended:]


def _read(
    groups: syntax.Groups, typed: str, index: Reader, filters: Clause, is_ranked: bool
) -> broad.Interpretation | None:
    """The query as a broad search reads it, with as many inferred words as an engine will take."""
    for share in _SHARES if broad.can_interpret(groups) else ():
        evidence = Evidence(index, filters, share)
        read = broad.Interpretation(groups, typed, evidence, is_ranked=is_ranked)
        if read.has_too_many_words:
            break
        if read.fits:
            return read
    return None


def _filters(state: SearchState, projects: Mapping[int, Project]) -> Iterator[Clause]:
    for name, facet in FILTERS.items():
        if chosen := state.values_of(name):
            yield from facet.clauses(chosen, projects)
    if state.year_from is not None:
        yield Between("year_last", state.year_from, None)
    if state.year_to is not None:
        yield Between("year_first", None, state.year_to)
        if state.year_from is not None:
            yield not_in_a_gap(state.year_from, state.year_to)
