"""Which fields a mapping publishes, and which it keeps private."""

from collections.abc import Iterable, Sequence

from importers.mapping import passthrough
from importers.mapping.gathered import GatheredFields
from importers.mapping.row_values import Cells, InnerNames, RowValues
from importers.mapping.schema import Mapping
from importers.readers import clean_value, field_key
from importers.readers.fields.nesting import NestedCells, nested, nesting_of
from importers.readers.fields.paths import path_of
from importers.readers.fields.structures import UNREADABLE
from importers.readers.fields.tree import Node, tree_of


class Privacy:
    def __init__(self, mapping: Mapping) -> None:
        self._passes_through = mapping.file.passthrough
        self.listed = frozenset(field_key(each.field) for each in mapping.unmapped)
        self._inner = InnerNames(self.listed)
        self.gathered = GatheredFields(mapping)
        self.fields_by_rule = {rule.id: rule.published_fields for rule in mapping.rules}
        self._in_rules = {
            field_key(name) for rule in mapping.rules for name in rule.published_fields
        }
        self._in_record = {key for each in mapping.record.templates().values() for key in each.keys}

    def gives_lines(self, field: str, file_format: str) -> bool:
        return field_key(field) in self._in_rules or (
            self._passes(field, file_format) and passthrough.element_and_label(field) is not None
        )

    def publishes(self, field: str, file_format: str) -> bool:
        """As lines, or in the key or a property."""
        return (
            field_key(field) in self._in_record
            or self.gives_lines(field, file_format)
            or (self._passes(field, file_format) and passthrough.is_envelope(field, file_format))
        )

    def cuts(self, outer: str, inner: str) -> bool:
        """Whether an inner field is left out of the running text that it is part of."""
        outer, path = f"{field_key(outer)}/", field_key(inner)
        while path and not outer.startswith(f"{path}/"):
            if path in self.listed:
                return True
            path = path.rpartition("/")[0]
        return False

    def public_within(
        self, inner_fields: Iterable[Sequence[str]], file_format: str
    ) -> dict[str, str]:
        """Each inner field that shows in a published field's text, with that field."""
        return {
            inner: outer
            for outer, inner in inner_fields
            if self.publishes(outer, file_format) and not self.cuts(outer, inner)
        }

    def public_values(self, values: RowValues) -> RowValues:
        """The row without the listed parts of its fields. The same object if it has none.

        Such a part is a child in running text, an internal part of a gathered field, or what a
        listed name with a test, a group heading or a path into a cell picks. A cell that holds one
        gives only its other inner fields.
        """
        cells = values.cells
        picking = self._inner.not_among(values) if self._inner else []
        gathered = list(self.gathered.cuts(values)) if self.gathered.internal_parts else []
        has_running_text = isinstance(cells, NestedCells) and cells.nesting.running_text
        if not (picking or gathered or has_running_text):
            return values
        # A listed part may well be in a structure that cannot be read.
        picking = [*picking, *{f"{path_of(key)[0].name}/{UNREADABLE}" for key in picking}]
        picked = [node for key in picking for node in values.tree.select(path_of(key))]
        hidden = {each.cell for node in picked for each in node.below() if each.value}
        kept = [(name, "" if at in hidden else value) for at, (name, value) in enumerate(cells)]
        hidden_texts = [cells[at] for at in hidden if at is not None]
        for at, stretches in nesting_of(cells).running_text.items():
            outer, value = kept[at]
            public = [
                text
                for inner, text in stretches
                if not self.cuts(outer, inner)
                if not any(
                    inner == name and clean_value(text) in whole for name, whole in hidden_texts
                )
            ]
            kept[at] = (outer, value and clean_value("".join(public)))
        for node, left, _part in gathered:
            if node.cell is not None and node.cell not in hidden:
                kept[node.cell] = (kept[node.cell][0], left)
        if kept == list(cells):
            return values
        public_values = RowValues(nested(kept, nesting_of(cells)), values.empty)
        public_values.tree = _without(tree_of(cells), picking, kept)
        public_values.cut_from = values
        return public_values

    def _passes(self, field: str, file_format: str) -> bool:
        return (
            self._passes_through
            and file_format in passthrough.FORMATS
            and field_key(field) not in self.listed
        )


def _without(tree: Node, listed: Iterable[str], kept: Cells) -> Node:
    """Blanks the listed parts. Cells are opened first, so that their other parts remain."""
    picked = [node for key in listed for node in tree.select(path_of(key))]
    for node in tree.below():
        if node.cell is not None:
            node.opened()
            node.value = kept[node.cell][1]
    for node in picked:
        for each in node.below():
            each.value = ""
    return tree
