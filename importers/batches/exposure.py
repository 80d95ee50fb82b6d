"""Finds public versions that show a field which a mapping keeps private.

A version is safe when it is made by the live mapping. It may not be when a held-back row carries it
past a change of mapping, or when an earlier release made it.
"""

from collections.abc import Collection, Iterator

from importers.mapping import Mapped, Mapper, Mapping, passthrough
from importers.mapping.hiding import Hiding
from importers.mapping.privacy import Privacy
from importers.mapping.row_values import Cells, InnerNames, RowValues
from importers.models import Batch, Entry, MappingRevision, Outcome, SourceRow
from importers.problems import Problem
from importers.readers import field_key


class Exposure:
    def __init__(self, mapping: Mapping) -> None:
        self._mapping = mapping
        self._privacy = Privacy(mapping)
        self._mapper, self._hiding = Mapper(mapping), Hiding(mapping)
        self._mappers: dict[int, Mapper] = {}

    def among(self, entry_ids: Collection[int]) -> dict[int, list[Problem]]:
        """The `still-public` warnings of each entry. All of them have a version."""
        origins = _origins(entry_ids)
        rows = SourceRow.objects.prefetch_related("file").in_bulk(
            [origin.published_row_id for origin in origins.values()]
        )
        return {
            entry: list(dict.fromkeys(self._shown(origin.batch, rows[origin.published_row_id])))
            for entry, origin in origins.items()
        }

    def _shown(self, maker: Batch, row: SourceRow) -> Iterator[Problem]:
        mapper, kind, cells = self._mapper_of(maker), row.file.format, row.cells
        # An earlier release saw only the plain cells.
        mapped = mapper.map(cells if maker.privacy_checked else list(cells), kind)
        if excluded_by := self._mapper.excluded_by(cells):
            yield Problem("still-public", excluded_by)
        yield from self._hidden_by_options(mapper, mapped, cells)
        shown: set[str] = set()
        traced = zip(mapped.content.lines, mapped.rule_ids, mapped.fields, strict=True)
        for _line, rule_id, own_field in traced:
            for field in mapper.privacy.fields_by_rule.get(rule_id, [own_field]):
                shown.add(field_key(field))
                if not self._privacy.gives_lines(field, kind):
                    yield Problem("still-public", field)
        for field in _fields_beside_lines(mapper, cells, kind):
            shown.add(field_key(field))
            if not self._privacy.publishes(field, kind):
                yield Problem("still-public", field)
        seen = mapper.values_of(cells, cut=maker.privacy_checked)
        allowed = self._privacy.public_values(RowValues(cells, seen.empty))
        allowed.add_selected(InnerNames(shown))
        for key in sorted(shown):
            if not _is_within(seen.get(key, []), allowed.get(key, [])):
                yield Problem("still-public", self._listed_within(key))

    def _hidden_by_options(self, maker: Mapper, mapped: Mapped, cells: Cells) -> Iterator[Problem]:
        values = self._mapper.values_of(cells)
        for field in self._hiding.hidden_properties(maker.mapping, values):
            yield Problem("still-public", field)
        rules = {rule.id: rule for rule in maker.mapping.rules}
        traced = zip(mapped.content.lines, mapped.rule_ids, mapped.fields, strict=True)
        for line, rule_id, own_field in traced:
            for field in maker.privacy.fields_by_rule.get(rule_id, [own_field]):
                if self._hiding.hides(line, field, values):
                    yield Problem("still-public", field)
            rule = rules.get(rule_id)
            if rule and (field := self._hiding.condition_against(line, rule, values)):
                yield Problem("still-public", field)

    def _listed_within(self, key: str) -> str:
        """The likeliest of the listed fields to have been cut from this one."""
        names = [each.field for each in self._mapping.unmapped]
        return next(
            (name for name in names if field_key(name).startswith((f"{key}/", f"{key}["))), key
        )

    def _mapper_of(self, batch: Batch) -> Mapper:
        if batch.revision_id not in self._mappers:
            revision = MappingRevision.objects.get(pk=batch.revision_id)
            self._mappers[revision.pk] = Mapper(revision.mapping)
        return self._mappers[batch.revision_id]


def _is_within(shown: list[str], allowed: list[str]) -> bool:
    """Whether nothing was shown that is not allowed. A text may have gained parts since."""
    rest = iter("".join(allowed))
    return all(character in rest for character in "".join(shown))


def _origins(entry_ids: Collection[int]) -> dict[int, Entry]:
    """For each entry, the one that made its version, which held-back rows only carried on."""
    origins: dict[int, Entry] = {}
    sought = {entry: entry for entry in entry_ids}
    while sought:
        found = Entry.objects.prefetch_related("batch").in_bulk(list(sought.values()))
        origins.update({entry: found[each] for entry, each in sought.items()})
        sought = {
            entry: previous
            for entry in sought
            if origins[entry].outcome == Outcome.HELD and (previous := origins[entry].previous_id)
        }
    return origins


def _fields_beside_lines(mapper: Mapper, cells: list[tuple[str, str]], kind: str) -> Iterator[str]:
    """The filled fields behind a record's stored properties."""
    templates = mapper.mapping.record.templates()
    values = mapper.values_of(cells)
    for name, template in templates.items():
        if name != "key":
            yield from (field for field in template.fields if field_key(field) in values)
    for field, _value in cells:
        is_own = passthrough.OWN_PARTS.get(field_key(field), "key") not in (*templates, "key")
        if is_own and mapper.privacy.publishes(field, kind):
            yield field
