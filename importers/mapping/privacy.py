"""Which fields a mapping publishes, and which it keeps private."""

from collections.abc import Iterable, Sequence

from importers.mapping import passthrough
from importers.mapping.schema import Mapping
from importers.rows.values import field_key


class Privacy:
    def __init__(self, mapping: Mapping) -> None:
        self._passes_through = mapping.file.passthrough
        self.listed = frozenset(field_key(each.field) for each in mapping.unmapped)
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

    def _passes(self, field: str, file_format: str) -> bool:
        return (
            self._passes_through
            and file_format in passthrough.FORMATS
            and field_key(field) not in self.listed
        )
