"""Stages a batch, stages it again, or closes it unpublished. Nothing here changes a record."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from django.db import DatabaseError
from django.db.models import Count, Exists, F, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import PackedLines, Project, Record, Version
from catalog.support import bulk
from catalog.support.locks import Busy
from catalog.support.progress import Progress, silent
from importers import problems
from importers.batches import blockers
from importers.batches.kinds.base import kind_of
from importers.batches.staging import duplicates, entries, held_rows, mapping_checks, parents
from importers.batches.staging.already_listed import note_already_listed
from importers.batches.staging.file_checks import FieldChecks
from importers.batches.staging.rows import KeptRows, Staging
from importers.batches.staging.unknown_themes import note_unknown_themes
from importers.checks import FieldCheck
from importers.mapping import parse_mapping
from importers.mapping.merging import merged
from importers.models import Batch, Entry, Holding, MappingRevision, Problem, SourceRow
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
        _begin(batch)
        try:
            _stage_entries(batch, progress, source_folders)
        except BaseException:
            # On a full disk this fails too, and the next `_sweep` finishes it.
            with suppress(DatabaseError):
                erase(batch)
            raise
    return batch


def _stage_entries(batch: Batch, progress: Progress, source_folders: Sequence[Path] = ()) -> None:
    """The steps of staging, which write an entry for each key that the batch affects."""
    mapping_checks.require_published_key(batch.project, batch.revision.mapping)
    staging, kind = Staging(batch, progress, source_folders), kind_of(batch)
    with bulk.many_commits():
        kind.stage(staging)
        mapping_checks.require_known_fields(batch)
        if batch.remaps:
            _remap_other_keys(staging)

    progress(_("Checking keys and titles"), 0, None)
    tables = (Record, Version, PackedLines, Entry, Holding, SourceRow, Problem)
    entries.refresh_statistics(batch.entries.count(), *tables)
    duplicates.resolve_keys(staging, last_row_wins=kind.last_row_wins)
    held_rows.withdraw_excluded(staging)
    parents.hold_back_parts(staging)
    held_rows.remake_held_records(staging)
    parents.note_missing_parents(staging)
    staging.writer.note_file("", FieldCheck(batch.revision.mapping).internal_but_read())
    if batch.upload_id or batch.changes_mapping:
        doubts = batch.revision.mapping.doubts
        staging.writer.note_file(
            "", (problems.Problem("doubtful-draft", "", each) for each in doubts)
        )
    if kind.compares_titles:
        duplicates.note_same_titles(batch, staging.mapper.field_behind("title"))
    note_already_listed(staging)
    note_unknown_themes(staging)
    batch.counts = dict(batch.entries.values_list("outcome").annotate(Count("id")))
    entries.refresh_statistics(sum(batch.counts.values()), Problem)
    batch.completeness = dict(staging.writer.completeness)
    batch.state, batch.failure, batch.staged_at = Batch.State.STAGED, "", timezone.now()
    batch.save()


def _remap_other_keys(staging: Staging) -> None:
    checks = FieldChecks(staging)
    for states in staging.other_keys(_("Applying the mapping")):
        kept = KeptRows(staging, states)
        kept.stage()
        # An upload's own files have been checked already.
        for file in () if staging.batch.upload else kept.files.values():
            checks.pool(file)
    checks.close_pool()


def restage(
    batch: Batch, *, mapping_text: str | None = None, author: str = "", progress: Progress = silent
) -> Batch:
    """Stages an open batch again, against the catalogue as it is now. It keeps its number.

    If that fails, the batch is left as failed, with the cause.
    """
    with working_on(batch.project):
        _require_open(batch)
        if mapping_text is not None:
            batch.revision = revision_for(batch.project, mapping_text, author)
        elif not batch.changes_mapping:
            batch.revision = live_revision(batch.project)
        elif batch.base_revision_id != state_of(batch.project).revision_id:
            batch.revision = _with_newer_changes(batch)
        _begin(batch)
        try:
            entries.clear(batch)
            _stage_entries(batch, progress)
        except BaseException as error:
            with suppress(DatabaseError):
                _fail(batch, str(error) if isinstance(error, Refused) else _interrupted())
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
        _require_open(batch)
        batch.state = Batch.State.DISCARDED
        batch.discarded_by, batch.discarded_at = author, timezone.now()
        batch.save()


def fail_interrupted(project: Project) -> None:
    """Marks as failed any batch whose staging was killed, unless the project is busy."""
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
    """Restages each waiting correction whose record has since been imported again, unchanged.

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
    """The live revision if it has this text, or else a new one."""
    if (slug := parse_mapping(text).project.slug) != project.slug:
        message = _("[project]: “slug” is “%(slug)s”, but this project is “%(project)s”.")
        raise Refused(message % {"slug": slug, "project": project.slug})
    live = state_of(project).revision
    if live and live.text == text:
        return live
    return MappingRevision.objects.create(project=project, text=text, author=author)


def _fail(batch: Batch, cause: str) -> None:
    entries.clear(batch)
    batch.state, batch.failure, batch.counts = Batch.State.FAILED, cause, {}
    batch.save()


def erase(batch: Batch) -> None:
    """Removes a batch that was refused as it was staged, as if it had never been asked for."""
    entries.clear(batch)
    revision = batch.revision if batch.changes_mapping else None
    batch.delete()
    if revision:
        revision.delete()


def _require_open(batch: Batch) -> None:
    _sweep(batch.project)
    batch.refresh_from_db()
    if batch.state not in OPEN:
        raise Refused(blockers.wrong_state(batch, Batch.State.STAGED))


def _begin(batch: Batch) -> None:
    state = state_of(batch.project)
    batch.base_revision, batch.base_moves = state.revision, state.moves
    batch.state = Batch.State.STAGING
    batch.save()


def _sweep(project: Project) -> None:
    """Marks killed batches as failed. Hold the project's lock, so that none is really staging."""
    for batch in Batch.objects.filter(project=project, state=Batch.State.STAGING):
        _fail(batch, _interrupted())


def _interrupted() -> str:
    return _("Staging was interrupted. Nothing was published.")
