"""Leaves out of a ranking the weak ways of matching, when the strong ones should fill its top.

If thousands of titles have 玉, no record that has it only in a description is on the first pages.
It is for searches of one or two characters among a million records, where it saves 7% of a page.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple

from catalog.search.clauses import Clause, Combined, ConstantScore, DisMax, PhraseQuery

# An alternative is weak if it gives less than this share of the best one's points.
_WEAK_SHARE = 0.58


class Pruned(NamedTuple):
    clause: Clause
    # The most that any document can score.
    best: float
    # A document that scores more than this in the whole clause scores the same in the pruned one.
    # No document scores more in the pruned one.
    score_bound: float = -inf
    # Roughly how many match, at least.
    matches: int = 0


class Pruner:
    def __init__(self, matches: Callable[[PhraseQuery], int]) -> None:
        self._matches = matches

    def pruned(self, clause: Clause) -> Pruned:
        if isinstance(clause, DisMax) and clause.clauses:
            return _best_of([self.pruned(each) for each in clause.clauses])
        whole = self._of(clause)
        if not isinstance(clause, Combined) or not clause.must:
            return whole
        # A bonus that outweighs all else lifts even a weak match, so its few are scored in full.
        great = [each for each in clause.should if self._of(each).best * 2 > whole.best]
        if not great or clause.minimum:
            return whole
        rest = self._of(replace(clause, should=tuple(c for c in clause.should if c not in great)))
        lifted = (Combined((clause, ConstantScore(0, each))) for each in great)
        return rest._replace(clause=DisMax((rest.clause, *lifted)), best=whole.best)

    def _of(self, clause: Clause) -> Pruned:
        match clause:
            case ConstantScore(points, PhraseQuery(prefix=False) as phrase):
                return Pruned(clause, points, matches=self._matches(phrase))
            case ConstantScore(points):
                return Pruned(clause, points)
            case DisMax(clauses) if clauses:
                return _best_of([self._of(each) for each in clauses])
            case Combined(must) if must:
                return self._sum(clause)
        return Pruned(clause, inf)

    def _sum(self, clause: Combined) -> Pruned:
        must = [self._of(each) for each in clause.must]
        best = sum(each.best for each in (*must, *map(self._of, clause.should)))
        if best == inf:
            return Pruned(clause, inf)
        score_bound = max(each.score_bound + best - each.best for each in must)
        # How many match several conditions cannot be told from how many match each.
        matches = 0 if must[1:] or clause.must_not or clause.minimum else must[0].matches
        kept = replace(clause, must=tuple(each.clause for each in must))
        return Pruned(kept, best, score_bound, matches)


def _best_of(alternatives: list[Pruned]) -> Pruned:
    best = max(each.best for each in alternatives)
    kept = [each for each in alternatives if each.best >= best * _WEAK_SHARE]
    weak = [each.best for each in alternatives if each.best < best * _WEAK_SHARE]
    score_bound = max([*weak, *(each.score_bound for each in kept)])
    matches = max(each.matches for each in kept)
    return Pruned(DisMax(tuple(each.clause for each in kept)), best, score_bound, matches)
