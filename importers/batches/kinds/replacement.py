"""Corrects every record that holds a text, or that has one of some values."""

from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from importers.batches.kinds.base import BatchKind
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import Layers, corrected_among
from importers.batches.staging.from_corrections import Edited, stage_edited
from importers.batches.staging.key_states import untouched_key_states
from importers.batches.staging.outcomes import KeyState
from importers.batches.staging.rereading import read_kept_rows_again
from importers.corrections import naming
from importers.corrections.overlay import PICTURES, Changes
from importers.mapping import Mapper
from importers.models import Holding, SourceFile, SourceRow


class Replacement(BatchKind):
    """Its request has `old` and `new`, and a `field` or none for every one that is published."""

    name = "replace"
    label = pgettext_lazy("kind of batch", "find and replace")

    def sought(self, request: dict[str, Any]) -> Sequence[str]:
        return [request["old"]]

    def edit(self, request: dict[str, Any]) -> Callable[[str], str]:
        return lambda value: value.replace(request["old"], request["new"])

    def stage(self, staging: Staging) -> None:
        batch = staging.batch
        read_kept_rows_again(batch.project)
        total = Holding.objects.filter(record__project=batch.project_id, entry__absence="").count()
        done = 0
        for states in untouched_key_states(batch):
            stage_edited(staging, self._edited(staging, states))
            done += len(states)
            staging.progress(_("Looking through the records"), done, total)

    def _edited(self, staging: Staging, states: list[KeyState]) -> list[Edited]:
        request, mapper = staging.batch.request, staging.mapper
        sought, edit = self.sought(request), self.edit(request)
        by_row = {each.row: each for each in states if each.row}
        rows = [
            row
            for row in SourceRow.objects.filter(id__in=by_row).order_by("id")
            # An escape may hide the text.
            if "\\" in row.stored_cells or any(text in row.stored_cells for text in sought)
        ]
        files = SourceFile.objects.select_related("batch__upload")
        file_of = files.in_bulk({row.file_id for row in rows})
        earlier, edited = corrected_among([row.pk for row in rows]), []
        for row in rows:
            file, cells = file_of[row.file_id], row.cells
            names = [request["field"]] if request.get("field") else _public(mapper, row, file)
            layers = earlier.get(row.pk) or Layers(cells)
            changes = _sparing_the_key(mapper, layers, file, naming.editing(cells, names, edit))
            if changes:
                layers = layers.changed(changes, staging.batch.author)
                edited.append(Edited(by_row[row.pk], file, row.number, layers))
        return edited


class ValueMerge(Replacement):
    """Its request has a `field`, the whole `values` to replace in it, and the `new` one."""

    name = "unify"
    label = pgettext_lazy("kind of batch", "merging of values")

    def sought(self, request: dict[str, Any]) -> Sequence[str]:
        return list(request["values"])

    def edit(self, request: dict[str, Any]) -> Callable[[str], str]:
        values = set(request["values"])
        return lambda value: request["new"] if value in values else value


def _public(mapper: Mapper, row: SourceRow, file: SourceFile) -> list[str]:
    mapping = mapper.mapping
    names = [name for rule in mapping.rules for name in rule.published_fields]
    names += [name for each in mapping.record.templates().values() for name in each.fields]
    if mapping.file.passthrough:
        names += [name for name, _value in row.cells if mapper.privacy.publishes(name, file.format)]
    key = mapping.record.templates().get("key")
    spared = (PICTURES, *(key.fields if key else ()))
    return [name for name in dict.fromkeys(names) if name not in spared]


def _sparing_the_key(mapper: Mapper, layers: Layers, file: SourceFile, changes: Changes) -> Changes:
    """Only the row can tell which fields make its key: under passthrough, or by an inner name."""
    key = mapper.key_of(layers.cells, file.format) if changes else ""
    return {
        field: values
        for field, values in changes.items()
        if mapper.key_of(layers.changed({field: values}, "").cells, file.format) == key
    }
