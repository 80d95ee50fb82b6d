"""Hides private values in a report's examples, since a report is passed around."""

from catalog.records.properties import STORED
from importers.mapping import Mapped, Mapping
from importers.rows.gathered import DIGEST
from importers.rows.nodes import Cells
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

MASK = "（不公開）"
# These say only that Dublin Core has no place for the field.
_HARMLESS_REASONS = ("advanced", "not-dc")


def masked_cells(mapping: Mapping, mapped: Mapped) -> Cells:
    """A value stays if the record shows it, or the mapping shows any value of its field."""
    texts = [mapped.key, *(line.value for line in mapped.content.lines)]
    for stored in STORED:
        texts += stored.statements(value) if (value := stored.of(mapped.content)) else ()
    public, empty = "\n".join(texts), mapped.values.empty
    reasons = {field_key(each.field): each.reason for each in mapping.unmapped}
    # A standard's draft gives these reasons to whatever it has no rule for, a donor included.
    harmless = () if DIGEST in mapped.values else _HARMLESS_REASONS
    whole = {key for key, reason in reasons.items() if reason in harmless}
    in_part = {key for key, reason in reasons.items() if reason == "duplicate"}
    for rule in (*mapping.record.rules, *mapping.rules):
        in_part.update(*map(fields_behind, rule.published_fields))
        if not any(each.can_hide for each in rule.transforms):
            whole.update(map(field_key, rule.published_fields))

    def shown(key: str, written: str, cut: str) -> str:
        if written in empty:
            return written
        is_public = key in whole or cut in texts or (key in in_part and cut in public)
        if reasons.get(key) == "internal" or not (cut and is_public):
            return MASK
        return cut if cut == written else f"{cut}{MASK}"

    cells = zip(mapped.values.row.cells, mapped.values.cells, strict=True)
    return [(name, shown(field_key(name), written, cut)) for (name, written), (_, cut) in cells]
