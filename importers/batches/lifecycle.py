"""The life of a batch, from the request to publishing, undoing or discarding it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db import DatabaseError
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.records.changes import changing
from catalog.support.locks import Busy
from catalog.support.progress import Progress, silent
from importers.batches import blockers, sql
from importers.batches.earlier_leaks import mend_leaks
from importers.batches.permalinks import require_published_key
from importers.batches.staging import writer
from importers.batches.staging.entries import fill
from importers.mapping import parse_mapping
from importers.mapping.editing import with_default
from importers.models import Batch, Holding, MappingRevision, ProjectState, Upload
from importers.projects import uploads
from importers.projects.state import ensure_project, live_revision, make_live, state_of, working_on
from importers.readers import clean_value

OPEN = (Batch.State.STAGED, Batch.State.FAILED)


def import_files(
    project: Project,
    paths: Sequence[Path],
    *,
    complete: bool = False,
    author: str = "",
    progress: Progress = silent,
) -> Batch:
    """Stages files, folders and zips. With `complete`, records not in them are withdrawn."""
    live_revision(project)
    upload = uploads.receive(project, paths, author)
    batch = Batch(project=project, kind=Batch.Kind.IMPORT, upload=upload)
    batch.complete, batch.author = complete, author
    try:
        return _stage(batch, progress, [path.parent for path in paths if path.is_file()])
    except BaseException:
        with suppress(DatabaseError):
            uploads.remove(upload)
        raise


def stage_upload(
    upload: Upload,
    *,
    kind: Batch.Kind = Batch.Kind.IMPORT,
    mapping_text: str | None = None,
    complete: bool = False,
    request: dict[str, Any] | None = None,
    author: str = "",
    progress: Progress = silent,
) -> Batch:
    """Stages a kept upload. With `mapping_text`, the same batch changes the mapping too."""
    batch = Batch(project=upload.project, kind=kind, upload=upload, request=request or {})
    batch.complete, batch.author = complete, author
    return _stage(batch, progress, mapping_text=mapping_text)


def change_mapping(
    text: str, *, author: str = "", may_publish: bool = True, progress: Progress = silent
) -> Batch | None:
    """Creates the mapping's project, or stages the change to its records.

    While a project has no records the mapping applies at once, and there is no batch, unless its
    author may not publish.
    """
    project = ensure_project(parse_mapping(text).project)
    batch = Batch(project=project, kind=Batch.Kind.MAPPING, author=author)
    if may_publish:
        return _change_mapping(batch, text, progress)
    return _stage(batch, progress, mapping_text=text)


def change_default(
    project: Project,
    rule_id: str,
    value: str,
    *,
    seen: str | None = None,
    author: str = "",
    progress: Progress = silent,
) -> Batch | None:
    """Stages a new value for one default rule, if its value is still the one that was `seen`."""
    with working_on(project):
        live = live_revision(project)
        rule = next((rule for rule in live.mapping.rules if rule.id == rule_id), None)
        if rule is None or rule.default is None:
            raise Refused(_("The mapping no longer has that default."))
        if seen not in (None, rule.default):
            message = _("Someone has changed this default to “%(value)s” in the meantime.")
            raise Refused(message % {"value": rule.default})
        value = clean_value(value)
        request = {"rule": rule_id, "label": rule.label, "before": rule.default, "after": value}
        batch = Batch(project=project, kind=Batch.Kind.DEFAULT, request=request, author=author)
        return _change_mapping(batch, with_default(live.text, rule_id, value), progress)


def withdraw(project: Project, keys: Iterable[str], *, author: str = "") -> Batch:
    return _stage_keys(Batch(project=project, kind=Batch.Kind.WITHDRAW, author=author), keys)


def reinstate(project: Project, keys: Iterable[str], *, author: str = "") -> Batch:
    return _stage_keys(Batch(project=project, kind=Batch.Kind.REINSTATE, author=author), keys)


def restage(
    batch: Batch, *, mapping_text: str | None = None, author: str = "", progress: Progress = silent
) -> Batch:
    """Stages an open batch again, against the catalogue as it is now. It keeps its number."""
    with working_on(batch.project):
        _sweep(batch.project)
        batch.refresh_from_db()
        if batch.state not in OPEN:
            raise Refused(blockers.wrong_state(batch, Batch.State.STAGED))
        state = state_of(batch.project)
        if mapping_text is not None:
            batch.revision = _revision_for(batch.project, mapping_text, author)
        elif not batch.changes_mapping:
            batch.revision = live_revision(batch.project)
        elif batch.base_revision_id != state.revision_id:
            message = _("Batch %(batch)d would overwrite a newer mapping. Make its change again.")
            raise Refused(message % {"batch": batch.pk})
        _begin(batch, state)
        try:
            writer.clear(batch)
            fill(batch, progress)
        except BaseException as error:
            with suppress(DatabaseError):
                _fail(batch, str(error) if isinstance(error, Refused) else _interrupted())
            raise
    return batch


def publish(batch: Batch, *, author: str = "", progress: Progress = silent) -> None:
    with working_on(batch.project):
        batch.refresh_from_db()
        if batch.state != Batch.State.STAGED:
            raise Refused(blockers.wrong_state(batch, Batch.State.STAGED))
        if stale := blockers.staleness(batch):
            raise Stale(stale)
        require_published_key(batch.project, batch.revision.mapping)
        progress(_("Publishing"), 0, None)
        with changing(progress) as change:
            sql.move_forward(batch, change)
            make_live(batch.revision)
            batch.state, batch.published_move = Batch.State.PUBLISHED, _count_move(batch.project)
            batch.published_by, batch.published_at = author, timezone.now()
            batch.save()
            mend_leaks(live_revision(batch.project), change)
        _follow_mapping(batch.project, progress, after=batch)


def undo(batch: Batch, *, author: str = "", progress: Progress = silent) -> None:
    """Puts back the records and the mapping as they were before the batch."""
    with working_on(batch.project):
        batch.refresh_from_db()
        if obstacle := blockers.obstacle_to_undo(batch):
            raise Refused(obstacle)
        progress(_("Undoing"), 0, None)
        with changing(progress) as change:
            sql.move_back(batch, change)
            if batch.changes_mapping and batch.base_revision:
                make_live(batch.base_revision)
            _count_move(batch.project)
            batch.state, batch.undone_by, batch.undone_at = (
                Batch.State.UNDONE,
                author,
                timezone.now(),
            )
            batch.save()
            mend_leaks(live_revision(batch.project), change)
        _follow_mapping(batch.project, progress, after=batch)


def discard(batch: Batch) -> None:
    with working_on(batch.project):
        _sweep(batch.project)
        batch.refresh_from_db()
        if batch.state not in OPEN:
            raise Refused(blockers.wrong_state(batch, Batch.State.STAGED))
        batch.state = Batch.State.DISCARDED
        batch.save()


def settle(project: Project) -> None:
    """Marks as failed any batch whose staging was killed. Waits for nobody."""
    if Batch.objects.filter(project=project, state=Batch.State.STAGING).exists():
        with suppress(Busy), working_on(project, wait=False):
            _sweep(project)


def erase(batch: Batch) -> None:
    """Removes a batch that was refused as it was staged, as if it had never been asked for."""
    writer.clear(batch)
    revision = batch.revision if batch.changes_mapping else None
    batch.delete()
    if revision:
        revision.delete()


class Stale(Refused):
    """The catalogue changed after the batch was staged. Restaging it mends that."""


def _stage(
    batch: Batch,
    progress: Progress,
    source_folders: Sequence[Path] = (),
    mapping_text: str | None = None,
) -> Batch:
    project = batch.project
    with working_on(project):
        _sweep(project)
        if mapping_text is None:
            batch.revision = live_revision(project)
        else:
            batch.revision = _revision_for(project, mapping_text, batch.author)
        _begin(batch, state_of(project))
        try:
            fill(batch, progress, source_folders)
        except BaseException:
            # On a full disk this fails too, and the next `_sweep` finishes it.
            with suppress(DatabaseError):
                erase(batch)
            raise
    return batch


def _stage_keys(batch: Batch, keys: Iterable[str]) -> Batch:
    batch.request = {"keys": list(dict.fromkeys(map(clean_value, keys)))}
    return _stage(batch, silent)


def _change_mapping(batch: Batch, text: str, progress: Progress) -> Batch | None:
    with working_on(batch.project):
        if Holding.objects.filter(record__project=batch.project).exists():
            return _stage(batch, progress, mapping_text=text)
        require_published_key(batch.project, parse_mapping(text))
        make_live(_revision_for(batch.project, text, batch.author))
        _follow_mapping(batch.project, progress)
        return None


def _revision_for(project: Project, text: str, author: str) -> MappingRevision:
    if (slug := parse_mapping(text).project.slug) != project.slug:
        message = _("[project]: “slug” is “%(slug)s”, but this project is “%(project)s”.")
        raise Refused(message % {"slug": slug, "project": project.slug})
    live = state_of(project).revision
    if live and live.text == text:
        return live
    return MappingRevision.objects.create(project=project, text=text, author=author)


def _begin(batch: Batch, state: ProjectState) -> None:
    batch.base_revision, batch.base_moves = state.revision, state.moves
    batch.state = Batch.State.STAGING
    batch.save()


def _count_move(project: Project) -> int:
    ProjectState.objects.filter(project=project).update(moves=F("moves") + 1)
    return state_of(project).moves


def _follow_mapping(project: Project, progress: Progress, after: Batch | None = None) -> None:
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


def _sweep(project: Project) -> None:
    """Under the project's lock, a batch that is still staging was killed."""
    for batch in Batch.objects.filter(project=project, state=Batch.State.STAGING):
        _fail(batch, _interrupted())


def _fail(batch: Batch, cause: str) -> None:
    writer.clear(batch)
    batch.state, batch.failure, batch.counts = Batch.State.FAILED, cause, {}
    batch.save()


def _interrupted() -> str:
    return _("Staging was interrupted. Nothing was published.")
