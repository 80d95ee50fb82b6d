"""Says why a batch cannot be published or undone, if it cannot."""

from django.db import connection
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches import reverting
from importers.batches.reverting import REVERT_KIND, later_batches
from importers.batches.staging.key_states import untouched_key_states
from importers.batches.staging.picture_sources import PICTURES_KIND
from importers.batches.undo_exposure import shown_by_undo
from importers.mapping import parse_mapping
from importers.mapping.merging import merged
from importers.models import Batch, MappingRevision
from importers.projects.state import live_revision, state_of

# A page compares only so many records. The undo itself compares them all.
_MOST_COMPARED = 500

_FIRST_MOVED = """
    SELECT r.key
    FROM importers_entry e
    JOIN catalog_record r ON r.id = e.record_id
    LEFT JOIN importers_holding h ON h.record_id = e.record_id
    WHERE e.batch_id = %s AND e.stands AND COALESCE(h.entry_id, 0) <> COALESCE(e.previous_id, 0)
    LIMIT 1
"""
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


def _first_key(query: str, batch: Batch) -> str:
    with connection.cursor() as cursor:
        cursor.execute(query, [batch.pk])
        found = cursor.fetchone()
    return str(found[0]) if found else ""


def overtaken(batch: Batch) -> str:
    """A key that another row or a withdrawal has reached since the batch was staged.

    A change of mapping alone overtakes nothing.
    """
    if key := _first_key(_FIRST_OVERTAKEN, batch):
        return key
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
    if key := _first_key(_FIRST_MOVED, batch):
        return _record_changed(batch, key)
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
    if batch.kind == REVERT_KIND:
        message = _("Batch %(batch)d is part of undoing batch %(undone)d, and cannot be undone.")
        return message % {"batch": batch.pk, "undone": batch.request["undoes"]}
    try:
        earlier_mapping(batch)
        if not is_last(batch):
            entries = reverting.overtaken_entries(batch).values_list("id", flat=True)
            list(reverting.reverted(batch, list(entries[:_MOST_COMPARED])))
    except Refused as refusal:
        return str(refusal)
    return ""


def is_last(batch: Batch) -> bool:
    published = Batch.objects.filter(project=batch.project, state=Batch.State.PUBLISHED)
    return not published.filter(published_move__gt=batch.published_move).exists()


def earlier_mapping(batch: Batch) -> str | None:
    """The live mapping without the batch's change to it. None if it made none."""
    if not batch.changes_mapping:
        return None
    live, later = live_revision(batch.project), later_batches(batch)
    made, base = batch.revision.text, (batch.base_revision or batch.revision).text
    text = merged(made, base, live.text)
    if last := later.first():
        since = MappingRevision.objects.filter(pk__in=later.values("revision"))
        clashes = not all(_has_change(each, base, made) for each in since)
        # Later files were brought for this mapping, and their private fields were never public.
        if clashes or batch.upload_id or shown_by_undo(batch):
            message = _(
                "Batch %(later)d was made with the mapping of batch %(batch)d. Undo it first."
            )
            raise Refused(message % {"batch": batch.pk, "later": last.pk})
    if text is None or (is_last(batch) and live != batch.revision):
        message = _("Undoing batch %(batch)d would overwrite a newer mapping.")
        raise Refused(message % {"batch": batch.pk})
    return text


def _has_change(revision: MappingRevision, base: str, made: str) -> bool:
    """Whether it still has all that was changed from `base` to `made`."""
    text = merged(base, made, revision.text)
    return text is not None and parse_mapping(text) == revision.mapping
