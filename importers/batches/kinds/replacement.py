"""Corrects every record that holds a text, or that has one of some values."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from catalog.errors import Refused
from catalog.support import bulk
from importers.batches.kinds.base import BatchKind
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import Layers, corrected_among
from importers.batches.staging.from_corrections import Edited, stage_edited
from importers.batches.staging.key_states import untouched_key_states
from importers.batches.staging.outcomes import KeyState
from importers.batches.staging.rereading import read_kept_rows_again
from importers.corrections import naming
from importers.corrections.overlay import PICTURES, Cells, Changes
from importers.corrections.value_lists import ValueLists
from importers.mapping import Mapping
from importers.models import Holding, SourceFile, SourceRow, decode_cells
from importers.readers.limits import MAX_VALUE_CHARACTERS

# Within a cell: a backslash of JSON or Python, a numeric reference, and a link's entities.
_ESCAPES = ("\\\\", "&#", "<a", "<A")


class Replacement(BatchKind):
    """Its request has `old` and `new`, and a `field` or none for every one that is published."""

    name = "replace"
    label = pgettext_lazy("kind of batch", "find and replace")

    def sought(self, request: dict[str, Any]) -> Sequence[str]:
        return [request["old"]]

    def edit(self, request: dict[str, Any], mapping: Mapping) -> Callable[[str], str]:
        return lambda value: value.replace(request["old"], request["new"])

    def stage(self, staging: Staging) -> None:
        batch = staging.batch
        read_kept_rows_again(batch.project)
        search = _Search(
            staging, self.sought(batch.request), self.edit(batch.request, staging.mapper.mapping)
        )
        total = Holding.objects.filter(record__project=batch.project_id, entry__absence="").count()
        done = 0
        for states in untouched_key_states(batch):
            if edited := search.edited(states):
                stage_edited(staging, edited)
            done += len(states)
            staging.progress(_("Looking through the records"), done, total)


class ValueMerge(Replacement):
    """Its request has a `field`, the `values` to replace in it, and the `new` one.

    Each is a whole value, or one name or keyword of a value that lists several.
    """

    name = "unify"
    label = pgettext_lazy("kind of batch", "merging of values")

    def sought(self, request: dict[str, Any]) -> Sequence[str]:
        return list(request["values"])

    def edit(self, request: dict[str, Any], mapping: Mapping) -> Callable[[str], str]:
        lists, values = ValueLists(mapping, request["field"]), set(request["values"])
        return lambda value: lists.merged(value, values, request["new"])


class _Search:
    def __init__(self, staging: Staging, sought: Sequence[str], edit: Callable[[str], str]) -> None:
        self._mapper, self._author, self._edit = staging.mapper, staging.batch.author, edit
        # Only a quick test of a row's stored JSON, in which an escape may hide the text.
        as_stored = (bulk.as_json(text)[1:-1] for text in sought)
        self._may_hold = re.compile("|".join(map(re.escape, [*as_stored, *_ESCAPES]))).search
        mapping, field = self._mapper.mapping, staging.batch.request.get("field")
        templates = mapping.record.templates()
        self._spared = {PICTURES, *(templates["key"].fields if "key" in templates else ())}
        public = [name for rule in mapping.rules for name in rule.published_fields]
        public += [name for each in templates.values() for name in each.fields]
        self._names = [field] if field else list(dict.fromkeys(public))
        self._passes_through = mapping.file.passthrough and not field

    def edited(self, states: list[KeyState]) -> list[Edited]:
        by_row = {each.row: each for each in states if each.row}
        stored = SourceRow.objects.filter(id__in=by_row).order_by("id")
        columns = stored.values_list("id", "file_id", "number", "stored_cells", "stored_nesting")
        rows = [row for row in columns if self._may_hold(row[3])]
        files = SourceFile.objects.select_related("batch__upload").in_bulk({row[1] for row in rows})
        earlier, edited = corrected_among([row[0] for row in rows]), []
        for row, file_id, number, text, nesting in rows:
            file, cells = files[file_id], decode_cells(text, nesting)
            if changes := naming.editing(cells, self._names_in(cells, file), self._edit):
                _check_lengths(changes, by_row[row].key)
                layers = earlier.get(row) or Layers(cells)
                if changed := self._sparing_the_key(layers, file, changes):
                    edited.append(Edited(by_row[row], file, number, changed))
        return edited

    def _names_in(self, cells: Cells, file: SourceFile) -> list[str]:
        names = self._names
        if self._passes_through:
            publishes = self._mapper.privacy.publishes
            names = [*names, *(name for name, _value in cells if publishes(name, file.format))]
        return [name for name in names if name not in self._spared]

    def _sparing_the_key(self, layers: Layers, file: SourceFile, changes: Changes) -> Layers | None:
        """Only the row can tell which fields make its key: under passthrough, or by an inner name.

        None if that leaves the row as it is.
        """
        key_of = partial(self._mapper.key_of, file_format=file.format)
        before, changed = layers.cells, layers.changed(changes, self._author)
        key, after = key_of(before), changed.cells
        if key_of(after) != key:
            harmless = {
                field: values
                for field, values in changes.items()
                if key_of(layers.changed({field: values}, "").cells) == key
            }
            changed = layers.changed(harmless, self._author)
            after = changed.cells
        return changed if after != before else None


def _check_lengths(changes: Changes, key: str) -> None:
    for field, values in changes.items():
        if any(len(value) > MAX_VALUE_CHARACTERS for value in values):
            message = _("The value in “%(field)s” is longer than %(detail)s characters.")
            place = {"field": field, "detail": f"{MAX_VALUE_CHARACTERS:,}"}
            raise Refused(f"{key}: {message % place}")
