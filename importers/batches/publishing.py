"""Publishes a batch, or undoes it: the only two ways in which public records change."""

from collections.abc import Iterator

from django.db import connection
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec.structs import replace

from catalog.changes import changing
from catalog.errors import Refused
from catalog.models import Change, Project, Record
from catalog.support.progress import Progress, silent
from importers.batches import blockers, lifecycle, placing, reverting, stops
from importers.batches.staging.entries import refresh_statistics
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.mapping_checks import require_published_key
from importers.mapping import Mapping
from importers.mapping.privacy import closed_by_conditions
from importers.models import Batch, Holding, Outcome, ProjectState
from importers.projects.state import live_revision, make_live, state_of, working_on
from importers.rows.nodes import decode

# The SQL that moves holdings and records onto a batch's entries, or back.
_PUBLIC_CHANGE = """
    e.batch_id = %(batch)s AND e.stands AND catalog_record.id = e.record_id
    AND COALESCE(catalog_record.version_id, 0) <> COALESCE({version}, 0)
"""
_PREVIOUS_VERSION = "(SELECT version_id FROM importers_entry WHERE id = e.previous_id)"

_FORWARD = (
    """
    INSERT INTO importers_holding (record_id, entry_id)
    SELECT record_id, id FROM importers_entry WHERE batch_id = %(batch)s AND stands
    ON CONFLICT (record_id) DO UPDATE SET entry_id = excluded.entry_id
    """,
    f"""
    UPDATE catalog_record
    SET version_id = e.version_id, change_id = %(change)s, datestamp = %(datestamp)s
    FROM importers_entry e WHERE {_PUBLIC_CHANGE.format(version="e.version_id")}
    """,
)

# Only the keys whose current entry is still this batch's.
_BACK = (
    f"""
    UPDATE catalog_record
    SET version_id = {_PREVIOUS_VERSION}, change_id = %(change)s, datestamp = %(datestamp)s
    FROM importers_entry e WHERE {_PUBLIC_CHANGE.format(version=_PREVIOUS_VERSION)}
    AND e.id = (SELECT entry_id FROM importers_holding WHERE record_id = e.record_id)
    """,
    """
    DELETE FROM importers_holding WHERE entry_id IN (
        SELECT id FROM importers_entry WHERE batch_id = %(batch)s AND stands AND previous_id IS NULL
    )
    """,
    """
    UPDATE importers_holding SET entry_id = e.previous_id FROM importers_entry e
    WHERE e.batch_id = %(batch)s AND e.stands AND importers_holding.record_id = e.record_id
    AND importers_holding.entry_id = e.id
    """,
)


class Stale(Refused):
    """The catalogue changed after the batch was staged. Restaging it mends that."""


def publish(batch: Batch, *, author: str = "", progress: Progress = silent) -> None:
    """Makes the whole batch public in one transaction, or refuses and changes no record.

    Takes the project's lock, and then the publisher's.
    """
    with working_on(batch.project):
        batch.refresh_from_db()
        if batch.state != Batch.State.STAGED:
            raise Refused(blockers.wrong_state(batch, Batch.State.STAGED))
        if batch.kind == Batch.Kind.REVERT:
            message = _("Undoing batch %(batch)d was interrupted. Undo it again.")
            raise Refused(message % {"batch": batch.request["undoes"]})
        if stale := blockers.staleness(batch):
            raise Stale(stale)
        require_published_key(batch.project, batch.revision.mapping)
        progress(_("Publishing"), 0, None)
        with changing(progress) as change:
            _move_forward(batch, author, change)
            refresh_statistics(sum(batch.counts.values()), Record, Holding)
            placing.place_rows(batch, change)
        lifecycle.follow_mapping(batch.project, progress, after=batch)
        lifecycle.follow_rows(batch.project)


class ShowsPrivate(Refused):
    """Undoing the batch would make fields public again, and nobody has said that it may."""


def undo(
    batch: Batch, *, author: str = "", show_private: bool = False, progress: Progress = silent
) -> None:
    """Puts back the records and the mapping as they were before the batch.

    What later batches have changed in other fields and rules stays.
    """
    with working_on(batch.project):
        batch.refresh_from_db()
        if obstacle := blockers.obstacle_to_undo(batch):
            raise Refused(obstacle)
        if not show_private and (fields := blockers.shown_by_undo(batch)):
            message = _("Undoing batch %(batch)d would show what it made private: %(fields)s.")
            raise ShowsPrivate(message % {"batch": batch.pk, "fields": "、".join(fields)})
        revert = _stage_revert(batch, author, progress)
        progress(_("Undoing"), 0, None)
        with changing(progress) as change:
            if revert:
                _move_forward(revert, author, change)
            else:
                _count_move(batch.project)
                if batch.changes_mapping and batch.base_revision:
                    make_live(batch.base_revision)
            _run(_BACK, batch, change)
            placing.unplace_rows(batch, change)
            batch.state = Batch.State.UNDONE
            batch.undone_by, batch.undone_at = author, timezone.now()
            batch.save()
            refresh_statistics(sum(batch.counts.values()), Record, Holding)
        lifecycle.follow_mapping(batch.project, progress, after=batch)
        lifecycle.follow_rows(batch.project)


def _move_forward(batch: Batch, author: str, change: Change) -> None:
    _run(_FORWARD, batch, change)
    make_live(batch.revision)
    batch.state, batch.published_move = Batch.State.PUBLISHED, _count_move(batch.project)
    batch.published_by, batch.published_at = author, timezone.now()
    batch.save()


def _count_move(project: Project) -> int:
    ProjectState.objects.filter(project=project).update(moves=F("moves") + 1)
    return state_of(project).moves


def _stage_revert(batch: Batch, author: str, progress: Progress) -> Batch | None:
    """Stages the records that an undo must make anew. None if all can go back to old versions."""
    project, kind = batch.project, Batch.Kind.REVERT
    for killed in Batch.objects.filter(project=project, kind=kind, state__in=lifecycle.OPEN):
        lifecycle.erase(killed)
    if blockers.is_last(batch):
        return None
    has_other_mapping = _unnamed(live_revision(project).mapping) != _unnamed(batch.revision.mapping)
    every = batch.changes_mapping or has_other_mapping
    if not (every or reverting.overtaken_entries(batch).exists()):
        return None
    request = {"undoes": batch.pk, "every": every}
    revert = Batch(project=project, kind=kind, request=request, author=author)
    lifecycle.stage(revert, progress, mapping_text=blockers.earlier_mapping(batch))
    # What the batch itself made private has been asked about, but not with later changes on top.
    may_expose = has_other_mapping or reverting.later_batches(batch).exists()
    if may_expose and (key := next(_exposed_keys(revert), "")):
        lifecycle.erase(revert)
        raise reverting.built_on(batch, key)
    return revert


def _exposed_keys(revert: Batch) -> Iterator[str]:
    """The keys that would show what a condition now keeps back, or personal data by a new rule."""
    assert revert.base_revision
    new, old = revert.revision.mapping, revert.base_revision.mapping
    if old.deciding_fields:
        rows = revert.entries.filter(outcome__in=(Outcome.NEW, Outcome.CHANGED)).values_list(
            "record__key", "published_row__stored_cells", "previous__row__stored_cells"
        )
        for key, shown, latest in rows.iterator(CHUNK):
            if any(closed_by_conditions(new, decode(shown), old, decode(latest))):
                yield key
    if revert.request["every"]:
        yield from (each.key for each in stops.unseen(revert) if each.key)


def _unnamed(mapping: Mapping) -> Mapping:
    """The mapping without the project's names, which are in no record."""
    return replace(mapping, project=replace(mapping.project, name="", institution=""))


def _run(statements: tuple[str, ...], batch: Batch, change: Change) -> None:
    datestamp = connection.ops.adapt_datetimefield_value(change.datestamp)
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(
                statement, {"batch": batch.pk, "change": change.pk, "datestamp": datestamp}
            )
