"""Corrects every record that holds a text, or that has one of some values."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from catalog.content import KNOWN_AS, ORDER, PARENT
from catalog.records.properties import STORED
from catalog.support import bulk
from importers.batches.kinds.base import BatchKind
from importers.batches.staging.corrected_rows import Layers, corrected_among, require_short_values
from importers.batches.staging.key_states import KeyState
from importers.batches.staging.rows import Edited, Staging, stage_edited
from importers.corrections import naming
from importers.corrections.likeness import ValueLists
from importers.corrections.naming import outside_references
from importers.corrections.overlay import PICTURES
from importers.mapping import Mapping
from importers.mapping.passthrough import OWN_PARTS
from importers.mapping.privacy import closed_by_conditions
from importers.models import SourceFile, SourceRow
from importers.problems import Problem
from importers.rows.nodes import Node, decode
from importers.rows.patches import Patch
from importers.rows.values import field_key

# Within a cell: a backslash of JSON or Python, a numeric reference, and a link's entities.
_ESCAPES = ("\\\\", "&#", "<a", "<A")
# The keys of [record] that give a file's name or an address.
_REFERENCES = ("link", "image", "media")
# Those that say which record a row is, and where it stands among its whole's parts.
_PLACING = ("key", PARENT, KNOWN_AS, ORDER)


def spared_fields(mapping: Mapping) -> list[str]:
    """The fields that no edit of many records changes."""
    templates = mapping.record.templates()
    return [name for key in _PLACING if key in templates for name in templates[key].fields]


class Replacement(BatchKind):
    """Its request has `old` and `new`, and a `field` or none for every one that is published."""

    name = "replace"
    label = pgettext_lazy("kind of batch", "find and replace")

    def sought(self, request: dict[str, Any]) -> Sequence[str]:
        return [request["old"]]

    def edit(self, request: dict[str, Any], mapping: Mapping) -> Callable[[str], str]:
        def replaced(text: str) -> str:
            return text.replace(request["old"], request["new"])

        return replaced if request["field"] else partial(outside_references, replaced)

    def stage(self, staging: Staging) -> None:
        request = staging.batch.request
        search = _Search(staging, self.sought(request), self.edit(request, staging.mapper.mapping))
        for states in staging.other_keys(_("Looking through the records"), withdrawn_too=True):
            if edited := search.edited(states):
                stage_edited(staging, edited)
        message = _(
            "“%(field)s” is left as it is in some records, whose picture, link or private fields "
            "depend on it. Choose that field to change it there too."
        )
        notes = (message % {"field": field} for field in search.left_alone)
        staging.writer.note_file("", [Problem("file-note", detail=note) for note in notes])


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
        self._finder, mapping = staging.kept_images, staging.mapper.mapping
        field, templates = staging.batch.request.get("field"), mapping.record.templates()
        self._spared = {PICTURES, *map(field_key, spared_fields(mapping))}
        public = [name for rule in mapping.rules for name in rule.published_fields]
        referring: list[str] = []
        for key, template in templates.items():
            (referring if key in _REFERENCES + _PLACING[1:] else public).extend(template.fields)
        self._names = [field] if field else list(dict.fromkeys(public))
        self._passes_through = mapping.file.passthrough and not field
        # A link, a file or a condition may depend on these fields. A chosen field changes anyway.
        self._delicate = [] if field else [*referring, *mapping.deciding_fields]
        self.left_alone: dict[str, None] = {}

    def edited(self, states: list[KeyState]) -> list[Edited]:
        by_row = {each.row: each for each in states if each.row}
        stored = SourceRow.objects.filter(id__in=by_row).order_by("id")
        columns = stored.values_list("id", "file_id", "number", "stored_cells")
        rows = [row for row in columns if self._may_hold(row[3])]
        files = SourceFile.objects.select_related("batch__upload").in_bulk({row[1] for row in rows})
        earlier, edited = corrected_among([row[0] for row in rows]), []
        for row, file_id, number, text in rows:
            file, tree = files[file_id], decode(text)
            if changes := naming.editing(tree, self._names_in(tree, file), self._edit):
                require_short_values(changes, f"{by_row[row].key}: ")
                layers = earlier.get(row) or Layers(tree)
                if changed := self._harmlessly_changed(layers, file, changes):
                    edited.append((by_row[row], file, number, changed))
        return edited

    def _names_in(self, row: Node, file: SourceFile) -> list[str]:
        names = self._names
        if self._passes_through:
            publishes = self._mapper.privacy.publishes
            own = (name for name, _value in row.cells if publishes(name, file.format))
            names = [*names, *(n for n in own if OWN_PARTS.get(field_key(n)) not in _REFERENCES)]
        return [name for name in names if self._spared.isdisjoint((name, field_key(name)))]

    def _harmlessly_changed(
        self, layers: Layers, file: SourceFile, changes: Patch
    ) -> Layers | None:
        """The row with only those changes that alter nothing but text. None if there are none."""
        before, changed = layers.tree, layers.changed(changes, self._author)
        delicate = {key for name in self._delicate for key in naming.fields_holding(before, name)}

        def is_harmless(after: Node, fields: Iterable[str]) -> bool:
            # Under passthrough, or with inner names, only the row can tell what makes its key.
            if self._mapper.key_of(after, file.format) != self._mapper.key_of(before, file.format):
                return False
            is_only_text = delicate.isdisjoint(map(field_key, fields))
            return is_only_text or self._is_alike(before, after, file)

        if not is_harmless(changed.tree, changes):
            harmless = {
                field: values
                for field, values in changes.items()
                if is_harmless(layers.changed({field: values}, "").tree, [field])
            }
            left = changes.keys() - harmless.keys()
            self.left_alone |= dict.fromkeys(each for each in left if field_key(each) in delicate)
            changed = layers.changed(harmless, self._author)
        return changed if changed.tree.cells != before.cells else None

    def _is_alike(self, before: Node, after: Node, file: SourceFile) -> bool:
        """Whether the row keeps its link, pictures, media and place, and hides all that it hid."""
        mapper = self._mapper
        old, new = (self._finder.map_from(mapper, row, file) for row in (before, after))
        if old.excluded_by or new.excluded_by:
            return old.excluded_by == new.excluded_by
        if any(closed_by_conditions(mapper.mapping, after, mapper.mapping, before)):
            return False
        kept = (each for each in STORED if each.key in _REFERENCES + _PLACING)
        return all(each.of(old.content) == each.of(new.content) for each in kept)
