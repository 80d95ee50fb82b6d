"""From a search state to the clauses that an engine runs."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from catalog.models import Project
from catalog.search.engines.base import Order
from catalog.search.facets.declared import FACETS
from catalog.search.index.reader import Reader
from catalog.search.index.year_columns import not_in_a_gap
from catalog.search.query import ranking
from catalog.search.query.broad import interpreter
from catalog.search.query.broad.evidence import Evidence
from catalog.search.query.clauses import (
    NOTHING,
    Between,
    Clause,
    Combined,
    ConstantScore,
    all_of,
)
from catalog.search.query.orders import ORDERS
from catalog.search.query.reading import Reading
from catalog.search.query.syntax import Groups, asks_for_everything, parse
from catalog.search.state import SearchState
from catalog.text import Phrase


class Query(NamedTuple):
    clause: Clause
    order: Order | None
    loose: bool = False
    phrases: tuple[Phrase, ...] = ()
    reading: Reading = Reading()


def attempts(state: SearchState, projects: Mapping[int, Project], index: Reader) -> Iterator[Query]:
    """The query, then ever looser ones, to be tried until one finds something."""
    fields = [("", state.q), *state.advanced]
    parsed = [(text, parse(text, element)) for element, text in fields]
    if any(not groups and not asks_for_everything(text) for text, groups in parsed):
        yield Query(NOTHING, Order("number"))
        return
    groups: Groups = tuple(group for _text, each in parsed for group in each)
    filters = tuple(_filters(state, projects))
    phrases = ranking.wanted_phrases(groups)
    order = ORDERS.get(state.sort, None if phrases else Order("number"))
    if not groups:
        yield Query(all_of(*filters), order)
        return

    typed = state.q or state.advanced[0][1]
    bonuses = tuple(ranking.bonuses(groups, typed)) if order is None else ()

    def filtered(text: Clause) -> Clause:
        return Combined((text, *(ConstantScore(0, each) for each in filters)), bonuses)

    if state.is_broad and interpreter.can_interpret(groups):
        evidence = Evidence(index, all_of(*filters))
        clause, marks, reading = interpreter.interpret(
            groups, state.q, evidence, is_ranked=not order
        )
        yield Query(filtered(clause), order, False, marks, reading)
    else:
        exact = ranking.matching(groups, ranking.exactly)
        yield Query(filtered(exact), order, False, tuple(phrases))
    if ranking.can_loosen(groups):
        marks = tuple(dict.fromkeys(ranking.loose_phrases(groups)))
        yield Query(filtered(ranking.matching(groups, ranking.scattered)), order, True, marks)
        most = ranking.matching(groups, ranking.partly, most=True)
        yield Query(filtered(most), order, True, marks)


def _filters(state: SearchState, projects: Mapping[int, Project]) -> Iterator[Clause]:
    for name, facet in FACETS.items():
        if chosen := state.values_of(name):
            yield from facet.clauses(chosen, projects)
    if state.year_from is not None:
        yield Between("year_last", state.year_from, None)
    if state.year_to is not None:
        yield Between("year_first", None, state.year_to)
        if state.year_from is not None:
            yield not_in_a_gap(state.year_from, state.year_to)
