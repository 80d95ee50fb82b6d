"""Says why a batch cannot be published or undone, if it cannot."""

from django.db import connection
from django.utils.translation import gettext as _
from msgspec import structs

from importers.batches.staging.key_states import untouched_key_states
from importers.batches.staging.picture_sources import PICTURES_KIND
from importers.mapping import Mapping
from importers.models import Batch
from importers.projects.state import state_of

_FIRST_MOVED = """
    SELECT r.key, current.batch_id
    FROM importers_entry e
    JOIN catalog_record r ON r.id = e.record_id
    LEFT JOIN importers_holding h ON h.record_id = e.record_id
    LEFT JOIN importers_entry current ON current.id = h.entry_id
    WHERE e.batch_id = %s AND e.stands AND COALESCE(h.entry_id, 0) <> COALESCE(e.{expected}, 0)
    LIMIT 1
"""


def _first_moved(batch: Batch, expected: str) -> tuple[str, int | None] | None:
    """A key that does not stand on the expected entry, and the batch it stands on instead."""
    with connection.cursor() as cursor:
        cursor.execute(_FIRST_MOVED.format(expected=expected), [batch.pk])
        moved: tuple[str, int | None] | None = cursor.fetchone()
        return moved


_FIRST_OVERTAKEN = """
    SELECT r.key
    FROM importers_entry e
    JOIN catalog_record r ON r.id = e.record_id
    LEFT JOIN importers_entry seen ON seen.id = e.previous_id
    LEFT JOIN importers_holding h ON h.record_id = e.record_id
    LEFT JOIN importers_entry current ON current.id = h.entry_id
    WHERE e.batch_id = %s AND (
        COALESCE(current.row_id, 0) <> COALESCE(seen.row_id, 0)
        OR COALESCE(current.absence, '') <> COALESCE(seen.absence, '')
    )
    LIMIT 1
"""


def overtaken(batch: Batch) -> str:
    """A key that another row or a withdrawal has reached since the batch was staged.

    A change of mapping alone overtakes nothing.
    """
    with connection.cursor() as cursor:
        cursor.execute(_FIRST_OVERTAKEN, [batch.pk])
        if found := cursor.fetchone():
            return str(found[0])
    unseen = next(untouched_key_states(batch, from_files=True), []) if batch.complete else []
    return unseen[0].key if unseen else ""


def wrong_state(batch: Batch, needed: Batch.State) -> str:
    return _("Batch %(batch)d is %(state)s, not %(needed)s.") % {
        "batch": batch.pk,
        "state": batch.get_state_display(),
        "needed": needed.label,
    }


def staleness(batch: Batch) -> str:
    """What has changed under a staged batch, so that its preview no longer holds."""
    state = state_of(batch.project)
    if state.revision_id != batch.base_revision_id:
        if batch.upload_id and (key := overtaken(batch)):
            return _record_changed(batch, key)
        return _("The mapping has changed since batch %(batch)d was staged.") % {"batch": batch.pk}
    if state.moves == batch.base_moves:
        return ""
    if batch.complete or batch.remaps or _may_miss_pictures(batch):
        message = _("The project's records have changed since batch %(batch)d was staged.")
        return message % {"batch": batch.pk}
    if moved := _first_moved(batch, "previous_id"):
        return _record_changed(batch, moved[0])
    return ""


def _may_miss_pictures(batch: Batch) -> bool:
    """Late pictures and new records need each other, though they may share no key yet."""
    since = Batch.objects.filter(
        project=batch.project, state=Batch.State.PUBLISHED, published_move__gt=batch.base_moves
    )
    if batch.kind == PICTURES_KIND:
        return since.exists() and batch.problems.filter(code="unused-file").exists()
    lacks_some = batch.problems.filter(code__in=("image-not-found", "media-not-found"))
    return since.filter(kind=PICTURES_KIND).exists() and lacks_some.exists()


def _record_changed(batch: Batch, key: str) -> str:
    message = _("The record “%(key)s” has changed since batch %(batch)d was staged.")
    return message % {"key": key, "batch": batch.pk}


def obstacle_to_undo(batch: Batch) -> str:
    if batch.state != Batch.State.PUBLISHED:
        return wrong_state(batch, Batch.State.PUBLISHED)
    later = Batch.objects.filter(
        project=batch.project, state=Batch.State.PUBLISHED, published_move__gt=batch.published_move
    ).order_by("-published_move")
    live = state_of(batch.project).revision
    mapping_moved = live != batch.revision
    if mapping_moved and live and not batch.changes_mapping:
        mapping_moved = _unnamed(live.mapping) != _unnamed(batch.revision.mapping)
    if (mapping_moved or batch.changes_mapping) and (last := later.first()):
        message = (
            _("The mapping has changed since batch %(batch)d. Undo batch %(later)d first.")
            if mapping_moved
            else _("Batch %(later)d was made with the mapping of batch %(batch)d. Undo it first.")
        )
        return message % {"batch": batch.pk, "later": last.pk}
    if mapping_moved and batch.changes_mapping:
        message = _("Undoing batch %(batch)d would overwrite a newer mapping.")
        return message % {"batch": batch.pk}
    if later.exists() and (moved := _first_moved(batch, "id")):
        message = _(
            "Batch %(later)d built on batch %(batch)d, at the record “%(key)s”. Undo it first."
        )
        return message % {"batch": batch.pk, "key": moved[0], "later": moved[1]}
    return ""


def _unnamed(mapping: Mapping) -> Mapping:
    """A project's names are in no record, so a change of them stands in nobody's way."""
    return structs.replace(
        mapping, project=structs.replace(mapping.project, name="", institution="")
    )
