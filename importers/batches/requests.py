"""The ways to start a batch. Each function stages a batch under the project's lock."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.progress import Progress, silent
from importers.batches.attachments.listings import Delivery
from importers.batches.lifecycle import follow_mapping, revision_for, stage
from importers.batches.staging.mapping_checks import require_published_key
from importers.mapping import parse_mapping
from importers.mapping.editing import with_default
from importers.models import Batch, Holding, Upload
from importers.projects import uploads
from importers.projects.state import ensure_project, live_revision, make_live, working_on
from importers.rows.values import clean_value


def import_files(
    project: Project,
    paths: Sequence[Path],
    *,
    complete: bool = False,
    merge: bool = False,
    author: str = "",
    progress: Progress = silent,
) -> Batch:
    """Stages files, folders and zips. Pictures alone go to the records that name them.

    With `complete`, records not in the files are withdrawn. With `merge`, the files' fields replace
    those of the kept rows, and the other fields stay.
    """
    live_revision(project)
    with uploads.removed_on_failure(uploads.receive(project, paths, author)) as upload:
        batch = Batch(project=project, kind=_kind_of_import(upload, complete, merge), upload=upload)
        batch.complete, batch.author = complete, author
        return stage(batch, progress, [path.parent for path in paths if path.is_file()])


def stage_upload(
    upload: Upload,
    *,
    kind: Batch.Kind = Batch.Kind.IMPORT,
    mapping_text: str | None = None,
    complete: bool = False,
    merge: bool = False,
    request: dict[str, Any] | None = None,
    author: str = "",
    progress: Progress = silent,
) -> Batch:
    """Stages a kept upload. With `mapping_text`, the same batch changes the mapping too."""
    name = _kind_of_import(upload, complete, merge) if kind == Batch.Kind.IMPORT else kind
    batch = Batch(project=upload.project, kind=name, upload=upload, request=request or {})
    batch.complete, batch.author = complete, author
    return stage(batch, progress, mapping_text=mapping_text)


def change_mapping(
    text: str, *, author: str = "", may_publish: bool = True, progress: Progress = silent
) -> Batch | None:
    """Creates the mapping's project, or stages the change to its records.

    While a project has no records the mapping applies at once, and there is no batch, unless its
    author may not publish.
    """
    project = ensure_project(parse_mapping(text).project)
    batch = Batch(project=project, kind="mapping", author=author)
    if may_publish:
        return _change_mapping(batch, text, progress)
    return stage(batch, progress, mapping_text=text)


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
    return stage_request(project, "withdraw", _naming(keys), author=author)


def reinstate(project: Project, keys: Iterable[str], *, author: str = "") -> Batch:
    return stage_request(project, "reinstate", _naming(keys), author=author)


def stage_request(
    project: Project,
    kind: str,
    request: dict[str, Any],
    *,
    author: str = "",
    progress: Progress = silent,
) -> Batch:
    """Stages any kind of batch that needs no more than its `request`, which must suit JSON."""
    return stage(Batch(project=project, kind=kind, request=request, author=author), progress)


def is_late_pictures(upload: Upload) -> bool:
    """Whether the upload is only pictures or media, for rows that the project already has."""
    if not Holding.objects.filter(record__project=upload.project_id).exists():
        return False
    delivery = Delivery.of(upload)
    return not delivery.records and bool(delivery.attachments)


def _kind_of_import(upload: Upload, complete: bool, merge: bool) -> str:
    if complete and merge:
        raise Refused(
            _("Files that update only some fields cannot also be the whole collection. Choose one.")
        )
    if not is_late_pictures(upload):
        return Batch.Kind.MERGE if merge else Batch.Kind.IMPORT
    if complete:
        raise Refused(_("The files hold no records."))
    return Batch.Kind.PICTURES


def _naming(keys: Iterable[str]) -> dict[str, Any]:
    return {"keys": list(dict.fromkeys(map(clean_value, keys)))}


def _change_mapping(batch: Batch, text: str, progress: Progress) -> Batch | None:
    with working_on(batch.project):
        if Holding.objects.filter(record__project=batch.project).exists():
            return stage(batch, progress, mapping_text=text)
        require_published_key(batch.project, parse_mapping(text))
        make_live(revision_for(batch.project, text, batch.author))
        follow_mapping(batch.project, progress)
        return None
