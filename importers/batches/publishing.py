"""Publishes a batch, or undoes it: the only two ways in which public records change."""

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Change, Project, Record
from catalog.records.changes import changing
from catalog.support.progress import Progress, silent
from importers.batches import blockers, sql, undoing
from importers.batches.lifecycle import follow_mapping, follow_rows
from importers.batches.permalinks import require_published_key
from importers.batches.reverting import REVERT_KIND
from importers.batches.staging.writer import refresh_statistics_after
from importers.batches.undo_exposure import shown_by_undo
from importers.models import Batch, Holding, ProjectState
from importers.projects.state import make_live, state_of, working_on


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
        if batch.kind == REVERT_KIND:
            message = _("Undoing batch %(batch)d was interrupted. Undo it again.")
            raise Refused(message % {"batch": batch.request["undoes"]})
        if stale := blockers.staleness(batch):
            raise Stale(stale)
        require_published_key(batch.project, batch.revision.mapping)
        progress(_("Publishing"), 0, None)
        with changing(progress) as change:
            _move_forward(batch, author, change)
            refresh_statistics_after(batch, Record, Holding)
        follow_mapping(batch.project, progress, after=batch)
        follow_rows(batch.project)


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
        if not show_private and (fields := shown_by_undo(batch)):
            message = _("Undoing batch %(batch)d would show what it made private: %(fields)s.")
            raise ShowsPrivate(message % {"batch": batch.pk, "fields": "、".join(fields)})
        revert = undoing.stage_revert(batch, author, progress)
        progress(_("Undoing"), 0, None)
        with changing(progress) as change:
            if revert:
                _move_forward(revert, author, change)
            else:
                _count_move(batch.project)
                if batch.changes_mapping and batch.base_revision:
                    make_live(batch.base_revision)
            sql.move_back(batch, change)
            batch.state, batch.undone_by, batch.undone_at = (
                Batch.State.UNDONE,
                author,
                timezone.now(),
            )
            batch.save()
            refresh_statistics_after(batch, Record, Holding)
        follow_mapping(batch.project, progress, after=batch)
        follow_rows(batch.project)


def _move_forward(batch: Batch, author: str, change: Change) -> None:
    sql.move_forward(batch, change)
    make_live(batch.revision)
    batch.state, batch.published_move = Batch.State.PUBLISHED, _count_move(batch.project)
    batch.published_by, batch.published_at = author, timezone.now()
    batch.save()


def _count_move(project: Project) -> int:
    ProjectState.objects.filter(project=project).update(moves=F("moves") + 1)
    return state_of(project).moves
