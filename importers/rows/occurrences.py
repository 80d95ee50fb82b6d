"""Pairs a template's repeated fields, so that `{姓名}（{角色}）` gives each their own role."""

from collections.abc import Collection, Sequence
from itertools import groupby

from importers.rows.evaluator import Evaluator
from importers.rows.nodes import Node
from importers.rows.paths import Path, Step

# Values, by their field's position in the template.
_Filling = dict[int, str]
# The fillings that each occurrence of one step gives. A gap gives none.
_Column = list[list[_Filling]]
_Wanted = list[tuple[int, Path]]


class Occurrences:
    def __init__(self, row: Evaluator, names: Sequence[str], empty: Collection[str]) -> None:
        self._row, self._empty = row, empty
        # Whether fields that repeat unevenly could not be paired for certain.
        self.is_uneven = False
        found = self._within(row.row, list(enumerate(map(row.path, names))))
        self.fillings = [[each[position] for position in range(len(names))] for each in found]

    def _within(self, node: Node, wanted: _Wanted) -> list[_Filling]:
        row, columns = self._row, list[_Column]()
        if own := [position for position, path in wanted if not path]:
            text = row.text(node)
            is_filled = text and text not in self._empty
            columns.append([[dict.fromkeys(own, text)] if is_filled else []])
        # A template may name both a cell and the fields within it.
        parts = row.opened(node) if own else [node]
        # For repeated fields that lie side by side: each value's position, column and filling.
        in_order: list[tuple[int, int, _Filling]] = []
        for step, rest in _by_first_step(wanted).items():
            goes_on = all(path for _position, path in rest)
            found = [each for at in parts for each in row.occurrences(at, step, goes_on=goes_on)]
            columns.append([self._within(each, rest) for each in found])
            if len(found) > 1 and not goes_on:
                pairs = zip(found, columns[-1], strict=True)
                in_order += [
                    (row.position(each), len(columns) - 1, one[0]) for each, one in pairs if one
                ]
        return self._paired(columns, sorted(in_order, key=lambda each: each[0]))

    def _paired(
        self, columns: list[_Column], in_order: list[tuple[int, int, _Filling]]
    ) -> list[_Filling]:
        """Pairs repeated fields' values by position. A single value goes into every pair."""
        repeated = [column for column in columns if len(column) != 1]
        if len(lengths := set(map(len, repeated))) == 1:
            return [
                filling
                for n in range(min(lengths))
                for filling in self._merged([each[n if len(each) > 1 else 0] for each in columns])
            ]
        filled = [[each for found in column for each in found] for column in columns]
        counts = [
            len(each) for each, column in zip(filled, columns, strict=True) if len(column) != 1
        ]
        blocks = len(list(groupby(column for _at, column, _filling in in_order)))
        is_in_blocks = blocks == len(repeated) and all(map(all, repeated))
        if len(set(counts)) < 2 or sum(counts) != len(in_order) or is_in_blocks:
            return self._merged(filled)
        self.is_uneven = True
        once = [column[0] for column in columns if len(column) == 1]
        whole = (run for run in _runs(in_order) if len(run) == len(repeated))
        return [each for run in whole for each in self._merged([*once, *run.values()])]

    def _merged(self, lists: list[list[_Filling]]) -> list[_Filling]:
        if not all(lists):
            return []
        if len(set(map(len, lists)) - {1}) > 1:
            self.is_uneven = True
            lists = [[{at: "、".join(one[at] for one in each) for at in each[0]}] for each in lists]
        return [
            {at: value for each in lists for at, value in each[n % len(each)].items()}
            for n in range(max(map(len, lists)))
        ]


def _runs(in_order: list[tuple[int, int, _Filling]]) -> list[dict[int, list[_Filling]]]:
    """Groups neighbouring values. A group ends when a field in it, or the first field, recurs."""
    runs: list[dict[int, list[_Filling]]] = []
    for _at, column, filling in in_order:
        if not runs or column in runs[-1] or column == in_order[0][1]:
            runs.append({})
        runs[-1][column] = [filling]
    return runs


def _by_first_step(wanted: _Wanted) -> dict[Step, _Wanted]:
    """Groups paths by their first step. `a` joins `a[test]`, if that is the only tested `a`."""
    firsts = {path[0] for _position, path in wanted if path}
    groups: dict[Step, _Wanted] = {}
    for position, path in wanted:
        if path:
            tested = [each for each in firsts if each.name == path[0].name and each.tests]
            step = tested[0] if len(tested) == 1 else path[0]
            groups.setdefault(step, []).append((position, path[1:]))
    return groups
