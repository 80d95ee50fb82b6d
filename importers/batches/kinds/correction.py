"""A librarian corrects one record, or adds one by hand."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from catalog.errors import Refused
from catalog.models import Project
from importers.batches.kinds.base import BatchKind
from importers.batches.staging.corrected_rows import Layers, given_keys, layers_of, require_whole
from importers.batches.staging.key_states import (
    KeyState,
    key_states_of,
    numbered_key_states,
    unknown_key_refusal,
)
from importers.batches.staging.rows import Staging, stage_edited
from importers.batches.staging.upload import KEY_ERRORS
from importers.checks import checked
from importers.corrections.literals import has_links, is_structure
from importers.corrections.overlay import values_of
from importers.mapping import Mapping
from importers.models import Absence, Batch, SourceFile, SourceRow
from importers.projects.state import published_files
from importers.rows.nodes import Node, decode
from importers.rows.patches import Patch
from importers.rows.paths import path_of
from importers.rows.structures import objects_in
from importers.rows.values import field_key


class Correction(BatchKind):
    """Its request has `changes`, and the record's `key`, or else a `row` that has no record."""

    name = "correct"
    label = pgettext_lazy("kind of batch", "correction")
    compares_titles = False

    def stage(self, staging: Staging) -> None:
        batch, key = staging.batch, staging.batch.request.get("key")
        before = correctable(batch.project, key) if key else None
        rows = SourceRow.objects.filter(file__batch__project=batch.project)
        row = rows.get(pk=(before and before.row) or batch.request["row"])
        require_whole(row.tree)
        layers = layers_of(row)
        _require_inner_fields(staging.mapper.mapping, layers, batch.request["changes"])
        layers = layers.changed(batch.request["changes"], batch.author)
        new_key = _key_of(staging, layers, row.file)
        if before and new_key != before.key:
            raise Refused(
                _("A correction cannot change a record's key: its permalink would break.")
            )
        if not before:
            _require_no_given_key(batch, row)
            # Of two rows with one key, this is the one to keep. Or it has been given its own.
            is_own = new_key == staging.mapper.key_of(row.tree, row.file.format)
            earlier = None if is_own else _earlier_with_key(batch, new_key, row)
            before = _state_of(batch, new_key, may_exist=is_own or bool(earlier))
            if earlier:
                layers = earlier.over(layers.source).changed(batch.request["changes"], batch.author)
            layers = layers._replace(is_added=not is_own)
        stage_edited(staging, [(before, row.file, row.number, layers)])


class Addition(BatchKind):
    """Its request has `changes`. Its upload holds the record's pictures, if any."""

    name = "add"
    label = pgettext_lazy("kind of batch", "record added by hand")
    compares_titles = False

    def stage(self, staging: Staging) -> None:
        batch = staging.batch
        layers = Layers(Node(), is_added=True).changed(batch.request["changes"], batch.author)
        names = [each.field for each in layers.corrections]
        file = SourceFile.objects.create(
            batch=batch,
            name="",
            format=usual_format(batch),
            fields=names,
            filled_fields=names,
            inner_fields=[],
        )
        before = _state_of(batch, _key_of(staging, layers, file), may_exist=False)
        stage_edited(staging, [(before, file, 1, layers)])


def correctable(project: Project, key: str) -> KeyState:
    before = key_states_of(project, [key]).get(key)
    if not (before and before.row):
        raise unknown_key_refusal(project, key)
    if before.absence == Absence.SOURCE:
        message = _("The record “%(key)s” is no longer in the source, so it cannot be corrected.")
        raise Refused(message % {"key": key})
    return before


def _require_inner_fields(mapping: Mapping, layers: Layers, changes: Patch) -> None:
    """Refuses plain text in place of a structured cell whose inner fields the mapping reads."""
    read = set(map(field_key, mapping.mapped_fields))
    source, shown = layers.source.cells, layers.tree.cells
    for field, values in changes.items():
        kept = {*values_of(source, field), *values_of(shown, field)}
        plain = [v for v in values if v and v not in kept and not (is_structure(v) or has_links(v))]
        if plain and field_key(field) not in read and any(map(objects_in, kept)):
            inner = [n for n in mapping.mapped_fields if path_of(n)[0].name == field_key(field)]
            if inner:
                message = _("“%(field)s” holds several fields. Correct one of them: %(names)s")
                raise Refused(message % {"field": field, "names": "、".join(inner)})


def _require_no_given_key(batch: Batch, row: SourceRow) -> None:
    cells = row.tree.cells
    for key, stored in given_keys(batch.project).values_list("record__key", "stored_cells"):
        if decode(stored).cells == cells:
            raise Refused(_("This row has already become the record “%(key)s”.") % {"key": key})


def _earlier_with_key(batch: Batch, key: str, row: SourceRow) -> Layers | None:
    """The row that was given this key by hand, if it was in an earlier upload and not in this one.

    Nothing but a person can tell that it is the same row, once its file has changed it.
    """
    given = given_keys(batch.project).filter(record__key=key)
    earlier = given.filter(row__file__batch__lt=row.file.batch_id).first()
    return layers_of(earlier.row) if earlier else None


def usual_format(batch: Batch) -> str:
    """The format of the latest file, which under passthrough says what a field's name means."""
    files = published_files(batch.project)
    fallback = "oai_dc" if batch.revision.mapping.file.passthrough else "csv"
    return files.order_by("id").values_list("format", flat=True).last() or fallback


def _key_of(staging: Staging, layers: Layers, file: SourceFile) -> str:
    mapped = staging.mapper.map(layers.tree, file.format)
    for problem in checked(mapped, staging.mapper):
        if problem.is_error and problem.code in KEY_ERRORS:
            raise Refused(problem.message)
    return mapped.key


def _state_of(batch: Batch, key: str, *, may_exist: bool) -> KeyState:
    before = numbered_key_states(batch.project, [key])[key]
    # A record that has left its source may come back, and keeps its key. An undone one does not.
    is_taken = before.published_row or (before.row and before.absence != Absence.SOURCE)
    if is_taken and not may_exist:
        raise Refused(_("Another record has the key “%(key)s”.") % {"key": key})
    return before
