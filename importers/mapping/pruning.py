"""Takes a mapping's private parts out of a row, before any rule's value is read.

A private field that stands alone needs no pruning, since no rule may name it. One that lies within
another field does: in a cell's JSON, in running text, or in what a standard's reader gathers.
"""

import re
from collections.abc import Iterable, Iterator

from importers.mapping.row_values import InnerNames, RowValues
from importers.mapping.schema import Mapping
from importers.rows import running_text
from importers.rows.evaluator import Address, Evaluator
from importers.rows.gathered import DIGEST, gatherer_of
from importers.rows.nodes import HREF, Kind, Node, fields_of
from importers.rows.paths import Path, Step, has_tests, joins_subfields, path_of
from importers.rows.structures import UNREADABLE

# Without its scope, a right must not read as a whole statement.
_LEFT_OUT = "（部分內容不公開）"
_PUNCTUATION = ",，、;；:：/=.。()（）-–"


class Pruner:
    def __init__(self, mapping: Mapping) -> None:
        listed = [each.field for each in mapping.unmapped]
        self._internal = [each.field for each in mapping.unmapped if each.reason == "internal"]
        self._picking = InnerNames(
            name
            for name in listed
            if has_tests(name) or name in self._internal or not joins_subfields(name)
        )
        # A listed part may well be in a text or a structure that cannot be read.
        paths = [path_of(name) for name in listed]
        self._listed = {*paths, *(each for path in paths for each in _unreadable_around(path))}
        rules = (*mapping.record.rules, *mapping.rules)
        published = ((rule, path_of(name)) for rule in rules for name in rule.published_fields)
        attributes = [(rule, _keys(path)) for rule, path in published if path[-1].name[:1] == "@"]
        self._gathered = {keys for _rule, keys in attributes} if self._internal else set()
        self._rights = {keys for rule, keys in attributes if rule.element == "rights"}

    def pruned(self, values: RowValues) -> RowValues:
        """The row's values without its private parts. The same object if it has none."""
        if not self._listed:
            return values
        picking = self._picking.not_among(values) if self._picking else []
        may_gather = self._gathered and DIGEST in values
        if values.is_flat and not (picking or may_gather):
            return values
        row = values.evaluator
        left = dict(self._of_gathered_fields(row)) if may_gather else {}
        left |= self._of_running_texts(row)
        left |= dict.fromkeys(self._picked(row, picking), "")
        if all(text == (node.text or "") for node, text in left.items()):
            return values
        row.pruned |= left
        return RowValues(values.row, values.empty, row)

    def _picked(self, row: Evaluator, picking: list[str]) -> Iterator[Node]:
        """What a listed name picks, all within it, and the cells that hold it in their text."""
        paths = [row.path(name) for name in picking]
        paths += {each for path in paths for each in _unreadable_around(path)}
        picked = [node for path in paths for node in row.select(path)]
        if any(each.kind is Kind.HEADING for each in row.row.children):
            found = (node for name in self._internal for node in row.find(name))
            picked += [node for node in found if node.kind is Kind.HEADING]
        for node in (each for top in picked for each in row.below(top)):
            if node.text:
                yield from (node, *row.sources(node))

    def _of_running_texts(self, row: Evaluator) -> dict[Node, str]:
        """What is left of each running text that has a listed part."""
        filled = (each.node for each in fields_of(row.row) if each.node.text)
        if not (texts := [node for node in filled if running_text.parts_of(node)]):
            return {}
        starts = [row.row, *(node for node in texts if node.kind is Kind.RECORD_TEXT)]
        private = {
            node
            for start in starts
            for path in self._listed
            for node in row.select(path, start, words=True)
        }
        return {
            node: running_text.text_of(node, private)
            for node in texts
            if any(each in private for each in row.below(node) if each is not node)
        }

    def _of_gathered_fields(self, row: Evaluator) -> Iterator[tuple[Node, str]]:
        """Each published gathered field that has an internal part, and its text without that."""
        internal = {
            each
            for name in self._internal
            for node in row.find(name)
            for each in row.below(node)
            if each.text and (each.name[:1] != "@" or each.name == HREF)
        }
        if not (internal and (gatherer := gatherer_of(row))):
            return
        suspects = list(self._gathered_from(row, internal))
        without = Evaluator(row.row)
        without.pruned = dict.fromkeys(internal, "") | {
            each.node: running_text.text_of(each.node, internal)
            for each in (fields_of(row.row) if suspects else ())
            if each.node.text and each.node not in internal and running_text.parts_of(each.node)
        }
        public = gatherer.values_in(without) if suspects else {}
        suspects = [each for each in suspects if public.get(each[0]) != each[1].text]
        whole = gatherer.values_in(Evaluator(row.row)) if suspects else {}
        for address, node, is_quoted in suspects:
            # It may have been corrected by hand, and a private role may only decide whether it is.
            is_as_gathered = whole.get(address) == node.text and address in public
            if address[-1][0] in gatherer.names and (is_quoted or is_as_gathered):
                is_right = tuple(key for key, _nth in address) in self._rights
                yield node, public.get(address, "") + _LEFT_OUT * is_right

    def _gathered_from(
        self, row: Evaluator, internal: set[Node]
    ) -> Iterator[tuple[Address, Node, bool]]:
        """The published attributes beside an internal part, and whether each has its words."""
        groups: dict[Address, Node] = {(): row.row}
        for address, node in row.addresses():
            groups[address] = node
            if node.text and tuple(key for key, _nth in address) in self._gathered:
                parts = internal.intersection(row.below(groups[address[:-1]]))
                is_quoted = any(_quotes(node.text, each.text or "") for each in parts)
                # The record's own attributes lie beside every part.
                if is_quoted or (parts and len(address) > 1):
                    yield address, node, is_quoted


def _quotes(gathered: str, part: str) -> bool:
    """Whether a gathered text has a part's words or years, whatever their punctuation."""
    words, text = (each.casefold().replace("：", ":") for each in (part, gathered))
    words, text = "".join(words.split()).strip(_PUNCTUATION), "".join(text.split())
    years = set(re.findall("[0-9]{3,4}", part)) if len(gathered) < 40 else set()
    return bool(words and words in text) or not years.isdisjoint(re.findall("[0-9]+", gathered))


def _unreadable_around(path: Path) -> Iterable[Path]:
    outer = [Step(step.name) for step in path]
    depths = range(len(path)) if path[-1].name[:1] != "@" or len(path) > 1 else ()
    return [(*outer[:depth], Step(UNREADABLE)) for depth in depths]


def _keys(path: Path) -> tuple[str, ...]:
    return tuple(step.name for step in path)
