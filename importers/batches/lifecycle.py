"""An open batch: staged, staged again, failed or discarded. Nothing here is public."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from django.db import DatabaseError
from django.db.models import Exists, F, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.locks import Busy
from catalog.support.progress import Progress, silent
from importers.batches import blockers
from importers.batches.staging import writer
from importers.batches.staging.entries import stage_entries
from importers.mapping import parse_mapping
from importers.mapping.merging import merged
from importers.models import Batch, Entry, Holding, MappingRevision, ProjectState
from importers.projects.state import live_revision, state_of, working_on

OPEN = (Batch.State.STAGED, Batch.State.FAILED)


def stage(
    batch: Batch,
    progress: Progress,
    source_folders: Sequence[Path] = (),
    mapping_text: str | None = None,
) -> Batch:
    """Saves a new batch with its entries. If that fails, no trace of the batch is left."""
    project = batch.project
    with working_on(project):
        _sweep(project)
        if mapping_text is None:
            batch.revision = live_revision(project)
        else:
            batch.revision = revision_for(project, mapping_text, batch.author)
        _begin(batch, state_of(project))
        try:
            stage_entries(batch, progress, source_folders)
        except BaseException:
            # On a full disk this fails too, and the next `_sweep` finishes it.
            with suppress(DatabaseError):
                erase(batch)
            raise
    return batch


def restage(
    batch: Batch, *, mapping_text: str | None = None, author: str = "", progress: Progress = silent
) -> Batch:
    """Stages an open batch again, against the catalogue as it is now. It keeps its number.

    If that fails, the batch is left as failed, with the cause.
    """
    with working_on(batch.project):
        _sweep(batch.project)
        batch.refresh_from_db()
        if batch.state not in OPEN:
            raise Refused(blockers.wrong_state(batch, Batch.State.STAGED))
        state = state_of(batch.project)
        if mapping_text is not None:
            batch.revision = revision_for(batch.project, mapping_text, author)
        elif not batch.changes_mapping:
            batch.revision = live_revision(batch.project)
        elif batch.base_revision_id != state.revision_id:
            batch.revision = _with_newer_changes(batch)
        _begin(batch, state)
        try:
            writer.clear(batch)
            stage_entries(batch, progress)
        except BaseException as error:
            with suppress(DatabaseError):
                fail(batch, str(error) if isinstance(error, Refused) else _interrupted())
            raise
    return batch


def _with_newer_changes(batch: Batch) -> MappingRevision:
    """The batch's own mapping, with what has changed in the live one since it was staged."""
    base, own, live = batch.base_revision, batch.revision, live_revision(batch.project)
    if not (text := base and merged(base.text, own.text, live.text)):
        message = _("Batch %(batch)d would overwrite a newer mapping. Make its change again.")
        raise Refused(message % {"batch": batch.pk})
    return revision_for(batch.project, text, own.author)


def discard(batch: Batch, *, author: str = "") -> None:
    with working_on(batch.project):
        _sweep(batch.project)
        batch.refresh_from_db()
        if batch.state not in OPEN:
            raise Refused(blockers.wrong_state(batch, Batch.State.STAGED))
        batch.state = Batch.State.DISCARDED
        batch.discarded_by, batch.discarded_at = author, timezone.now()
        batch.save()


def settle(project: Project) -> None:
    """Marks as failed any batch whose staging was killed. Waits for nobody."""
    if Batch.objects.filter(project=project, state=Batch.State.STAGING).exists():
        with suppress(Busy), working_on(project, wait=False):
            _sweep(project)


def follow_mapping(project: Project, progress: Progress, after: Batch | None = None) -> None:
    """Restages the open imports that were made with a mapping that is no longer live.

    One that would then overwrite a newer row stays stale, until someone restages it on purpose.
    """
    outdated = Batch.objects.filter(
        project=project, state__in=OPEN, upload__isnull=False, revision=F("base_revision")
    ).exclude(revision=live_revision(project))
    for batch in outdated:
        if batch.state == Batch.State.FAILED:
            # With no entries to compare, only the count of publishes can tell.
            harmless = 1 if after and after.remaps and not after.upload_id else 0
            is_safe = state_of(project).moves - batch.base_moves <= harmless
        else:
            is_safe = not blockers.overtaken(batch)
        if is_safe:
            # The batch itself keeps the cause, and the change that led here stands.
            with suppress(Refused, OSError, DatabaseError):
                restage(batch, progress=progress)


def follow_rows(project: Project) -> None:
    """Restages each waiting correction whose record has only had the same row again.

    Otherwise a nightly harvest would leave every proposal stale.
    """
    has_same_row_again = Holding.objects.filter(
        record=OuterRef("record"),
        entry__row__stored_cells=OuterRef("previous__row__stored_cells"),
        entry__absence=OuterRef("previous__absence"),
    ).exclude(entry=OuterRef("previous"))
    waiting = Batch.objects.filter(
        project=project, kind="correct", state=Batch.State.STAGED, revision=live_revision(project)
    )
    due = Entry.objects.filter(Exists(has_same_row_again), batch__in=waiting)
    for batch in Batch.objects.filter(pk__in=due.values("batch")).order_by("id"):
        with suppress(Refused, OSError, DatabaseError):
            restage(batch)


def revision_for(project: Project, text: str, author: str) -> MappingRevision:
    if (slug := parse_mapping(text).project.slug) != project.slug:
        message = _("[project]: “slug” is “%(slug)s”, but this project is “%(project)s”.")
        raise Refused(message % {"slug": slug, "project": project.slug})
    live = state_of(project).revision
    if live and live.text == text:
        return live
    return MappingRevision.objects.create(project=project, text=text, author=author)


def fail(batch: Batch, cause: str) -> None:
    writer.clear(batch)
    batch.state, batch.failure, batch.counts = Batch.State.FAILED, cause, {}
    batch.save()


def erase(batch: Batch) -> None:
    """Removes a batch that was refused as it was staged, as if it had never been asked for."""
    writer.clear(batch)
    revision = batch.revision if batch.changes_mapping else None
    batch.delete()
    if revision:
        revision.delete()


def _begin(batch: Batch, state: ProjectState) -> None:
    batch.base_revision, batch.base_moves = state.revision, state.moves
    batch.state = Batch.State.STAGING
    batch.save()


def _sweep(project: Project) -> None:
    """Under the project's lock, a batch that is still staging was killed."""
    for batch in Batch.objects.filter(project=project, state=Batch.State.STAGING):
        fail(batch, _interrupted())


def _interrupted() -> str:
    return _("Staging was interrupted. Nothing was published.")
