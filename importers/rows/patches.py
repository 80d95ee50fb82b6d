"""Gives a row's fields new values. Corrections, merges, and find and replace all go through here.

Whatever is made from a changed field follows it: a running text, and a standard's gathered fields.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import zip_longest

from importers.rows import running_text
from importers.rows.evaluator import Address, Evaluator
from importers.rows.gathered import gatherer_of
from importers.rows.nodes import Field, Kind, Node, fields_of, name_below, steps_of
from importers.rows.values import field_key

# New values by a field's name, one for each occurrence. An empty one blanks its occurrence.
Patch = Mapping[str, Sequence[str]]
# The parts of the running texts among some values, by the value.
Words = Mapping[str, list[Node]]


class Patcher:
    """Changes a copy of a row."""

    def __init__(self, row: Node) -> None:
        self._row = row.copy()
        self._gatherer = gatherer_of(Evaluator(self._row))
        # The gathered values as they were before the latest changes to their parts.
        self._gathered: dict[Address, str] | None = None
        self._index()

    def result(self) -> Node:
        self._gather_again()
        return self._row

    def fields(self, name: str) -> list[Field]:
        """The occurrences of a field in order, blank ones too."""
        return list(self._fields.get(field_key(name), ()))

    def set(
        self,
        name: str,
        values: Sequence[str | None],
        old: Sequence[Field],
        words: Words | None = None,
        like: Sequence[Node] = (),
    ) -> list[Node]:
        """Gives the values to the `old` occurrences in turn, and gives the node of each value.

        Further values become further occurrences. The first of a new field lies in groups named
        as those of `like`. Without `words`, a running text's parts are followed through the edit.
        """
        values = [*values, *[None] * (len(old) - len(values))]
        if [each.node.text for each in old] == values:
            return [each.node for each in old]
        if self._gatherer and field_key(steps_of(name)[-1]) in self._gatherer.names:
            self._gather_again()
        elif self._gatherer and self._gathered is None:
            self._gathered = self._gatherer.values_in(Evaluator(self._row))
        if words is None:
            words = words_for([each.node for each in old], values)
        chains = [each.chain for each in old]
        chains += self._added(name, len(values) - len(old), chains, like)
        around: dict[Node, int] = {}
        for chain, value in zip(chains, values, strict=True):
            if (node := chain[-1]).text != value:
                node.children = running_text.fields_apart(node)
                node.children += [each.copy() for each in words.get(value or "", ())]
                node.text = value
                around |= _texts_around(chain)
        for node in sorted(around, key=around.__getitem__, reverse=True):
            if node.text is not None:
                node.text = running_text.text_of(node)
        return [chain[-1] for chain in chains]

    def remove(self, names: Sequence[str]) -> None:
        """Takes the fields out, with all that they hold."""
        fields = [field for name in names for field in self.fields(name)]
        gone = {field.node for field in fields}
        for parent in {(self._row, *field.chain)[-2] for field in fields}:
            parent.children = [each for each in parent.children if each not in gone]
        if gone:
            self._index()

    def graft(self, chains: Sequence[tuple[Node, ...]]) -> None:
        """Adds the last node of each chain of another row, whole, in groups of the same names."""
        places: dict[tuple[Node, ...], tuple[Node, ...]] = {(): ()}
        for chain in chains:
            for depth, group in enumerate(chain[:-1]):
                if chain[: depth + 1] not in places:
                    found = self._namesakes(above := places[chain[:depth]], group)
                    places[chain[: depth + 1]] = (
                        *above,
                        *(found[:1] or [self._append(above, group)]),
                    )
            node = chain[-1].copy()
            node.kind = Kind.FIELD if node.kind is Kind.PART else node.kind
            (self._row, *places[chain[:-1]])[-1].children.append(node)
        self._index()

    def _added(
        self, name: str, count: int, old: Sequence[tuple[Node, ...]], like: Sequence[Node]
    ) -> list[tuple[Node, ...]]:
        """Blank occurrences after the last, each in a group of its own if the groups repeat."""
        if count <= 0:
            return []
        model = list(old[-1] if old else like or self._steps_to(name))
        if old and field_key(_joined([each.name for each in model])) != field_key(name):
            # A group heading may be private, and was not asked for.
            model = [each for each in model if each.kind is not Kind.HEADING]
        start: tuple[Node, ...] = ()
        while True:
            step, namesakes = model[len(start)], self._namesakes(start, model[len(start)])
            if len(start) == len(model) - 1 or len(namesakes) > 1:
                break
            start += (namesakes[0] if namesakes else self._append(start, step),)
        taken = namesakes.index(step) + 1 if old and step in namesakes else 0
        spare = namesakes[taken:] if len(start) < len(model) - 1 else []
        chains = []
        for group in [*spare, *[None] * count][:count]:
            chain = (*start, group or self._append(start, step))
            for inner in model[len(chain) :]:
                found = self._namesakes(chain, inner)
                found = [each for each in found if each.text is None or inner is not model[-1]]
                chain += (found[0] if found else self._append(chain, inner),)
            chains.append(chain)
        return chains

    def _steps_to(self, name: str) -> list[Node]:
        """For a new field: the nearest group that the row has of its name, and the rest of it."""
        steps = steps_of(name)
        for depth in range(len(steps) - 1, 0, -1):
            if groups := self.fields(_joined(steps[:depth])):
                return [*groups[0].chain, Node(_joined(steps[depth:]))]
        return [Node(name)]

    def _namesakes(self, chain: tuple[Node, ...], like: Node) -> list[Node]:
        parent, key = chain[-1] if chain else self._row, field_key(like.name)
        fields = (each for each in parent.children if each.kind not in (Kind.WORDS, Kind.NOTE))
        return [each for each in fields if field_key(each.name) == key]

    def _append(self, chain: tuple[Node, ...], like: Node) -> Node:
        kind = like.kind if like.kind in (Kind.HEADING, Kind.RECORD_TEXT) else Kind.FIELD
        (chain[-1] if chain else self._row).children.append(node := Node(like.name, kind=kind))
        if kind is not Kind.HEADING:
            plain = [each.name for each in (*chain, node) if each.kind is not Kind.HEADING]
            full = [each.name for each in (*chain, node)]
            self._note(Field(_joined(plain), _joined(full), (*chain, node)))
        return node

    def _index(self) -> None:
        self._fields: dict[str, list[Field]] = defaultdict(list)
        for field in fields_of(self._row):
            self._note(field)

    def _note(self, field: Field) -> None:
        for key in {field_key(field.name), field_key(field.full_name)}:
            self._fields[key].append(field)

    def _gather_again(self) -> None:
        """Recomputes the gathered fields whose parts changed. The others keep any correction."""
        if not self._gatherer or (before := self._gathered) is None:
            return
        row, self._gathered = Evaluator(self._row), None
        after, nodes = self._gatherer.values_in(row), {(): self._row, **dict(row.addresses())}
        for address in {**before, **after}:
            if (text := after.get(address)) == before.get(address):
                continue
            if node := nodes.get(address):
                node.text = text
            elif (holder := nodes.get(address[:-1])) and not row.is_implied(holder):
                holder.children.append(Node(address[-1][0], text))
            else:
                self._row.children.append(Node(_joined([key for key, _nth in address]), text))
        self._index()


def words_for(old: Sequence[Node], values: Sequence[str | None]) -> dict[str, list[Node]]:
    """For each new value of a running text, its parts, so that private words stay marked."""
    stretches = {node: running_text.stretches_of(node) for node in old if node.children}
    stretches = {node: each for node, each in stretches.items() if any(s.owners for s in each)}
    if not stretches:
        return {}
    # A text that was only moved to another occurrence takes its parts along.
    unedited = {node.text: each for node, each in reversed(stretches.items())}
    every = [stretch for each in stretches.values() for stretch in each]
    return {
        value: running_text.words_of(unedited[value])
        if value in unedited
        else running_text.words_after_edit(stretches.get(node, every) if node else every, value)
        for node, value in zip_longest(old, values)
        if value
    }


def _texts_around(chain: tuple[Node, ...]) -> dict[Node, int]:
    """The running texts that the last node is part of, each with its depth."""
    depth = len(chain) - 1
    while depth and chain[depth].kind is Kind.PART:
        depth -= 1
    return {chain[each]: each for each in range(depth, len(chain) - 1)}


def _joined(steps: Sequence[str]) -> str:
    return reduce(name_below, steps, "")
