"""The requests that edit records in place. Each function stages a batch."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.progress import Progress, silent
from importers.batches.kinds.correction import correctable
from importers.batches.lifecycle import restage, stage
from importers.batches.requests import stage_request
from importers.batches.staging.corrected_rows import require_short_values
from importers.corrections import naming
from importers.corrections.overlay import PICTURES, values_of
from importers.models import Batch, Entry, SourceRow
from importers.projects import uploads
from importers.projects.state import live_revision, published_files, working_on
from importers.rows.patches import Patch
from importers.rows.values import clean_value, field_key


class Overtaken(Refused):
    """Someone else has changed the record since its form was opened."""


def correct(
    project: Project,
    key: str,
    changes: Patch,
    *,
    seen: int | None = None,
    pictures: Sequence[Path] = (),
    author: str = "",
) -> Batch:
    """Sets whole fields of one record, if it still stands on the source row that was `seen`."""
    batch = Batch(project=project, kind="correct", author=author)
    with working_on(project):
        before = correctable(project, clean_value(key))
        if seen not in (None, before.row):
            raise Overtaken(_("Someone has changed this record since you opened it."))
        held = values_of(SourceRow.objects.get(pk=before.row or 0).tree.cells, PICTURES)
        return _stage_edit(batch, {"key": before.key}, changes, pictures, held)


def correct_field(
    project: Project, key: str, field: str, values: Sequence[str], *, author: str = ""
) -> Batch:
    """Sets one field of one record, by any name that a mapping could use for it."""
    with working_on(project):
        before = correctable(project, clean_value(key))
        row = SourceRow.objects.get(pk=before.row or 0).tree
        name = field if naming.values_named(row, field) else known_field(project, field)
        return correct(project, key, naming.setting(row, name, values), author=author)


def mend_row(
    entry: Entry, changes: Patch, *, author: str = "", progress: Progress = silent
) -> Batch:
    """Corrects a row that has no record: one of a waiting upload, or one without a key of its own.

    A waiting upload is staged again with the change, and is the batch that is returned.
    """
    batch, row = entry.batch, entry.row
    assert row
    with working_on(batch.project):
        batch.refresh_from_db()
        if batch.state == Batch.State.PUBLISHED:
            new = Batch(project=batch.project, kind="correct", author=author)
            return _stage_edit(new, {"row": row.pk}, changes, (), ())
        if batch.state != Batch.State.STAGED or row.file.batch_id != batch.pk or not row.file.name:
            raise Refused(_("This row is not part of a waiting upload."))
        place = {"file": row.file.name, "row": row.number}
        mends = batch.request.setdefault("mends", [])
        earlier = next((each for each in mends if place.items() <= each.items()), None)
        if not earlier:
            mends.append(earlier := {**place, "changes": {}})
        earlier.update(author=author, changes=earlier["changes"] | _checked(changes))
        batch.save(update_fields=["request"])
        return restage(batch, progress=progress)


def add_record(
    project: Project, changes: Patch, *, pictures: Sequence[Path] = (), author: str = ""
) -> Batch:
    live_revision(project)
    return _stage_edit(Batch(project=project, kind="add", author=author), {}, changes, pictures, ())


def replace_text(
    project: Project,
    old: str,
    new: str,
    field: str = "",
    *,
    author: str = "",
    progress: Progress = silent,
) -> Batch:
    """Replaces text in one field, or in every published one. The key is never changed."""
    if not old:
        raise Refused(_("Say which text is to be replaced."))
    request = {"old": old, "new": new, "field": field and editable_field(project, field)}
    return stage_request(project, "replace", request, author=author, progress=progress)


def merge_values(
    project: Project,
    field: str,
    values: Iterable[str],
    new: str,
    *,
    author: str = "",
    progress: Progress = silent,
) -> Batch:
    """Replaces `values` by `new`. Each is a whole value, or one name or keyword in a list."""
    name, old = editable_field(project, field), list(filter(None, map(clean_value, values)))
    if not (old and clean_value(new)):
        raise Refused(_("Say which values are to be merged, and into which."))
    request = {"field": name, "values": old, "new": clean_value(new)}
    return stage_request(project, "unify", request, author=author, progress=progress)


def known_field(project: Project, field: str) -> str:
    """The field's name as the mapping or a file spells it. Refuses an unknown field."""
    mapping = live_revision(project).mapping
    known = {field_key(name): name for name in mapping.read_options.known_fields}
    if field_key(field) not in known:
        lists = published_files(project).values_list("fields", flat=True)
        known |= {field_key(name): name for names in lists.iterator() for name in names}
    if name := known.get(field_key(field)):
        return name
    near = [known[each] for each in get_close_matches(field_key(field), known, cutoff=0.5)]
    message = _("The project “%(slug)s” has no field “%(field)s”. It has: %(known)s")
    listed = "、".join(near or list(known.values())[:30])
    raise Refused(message % {"slug": project.slug, "field": field, "known": listed})


def editable_field(project: Project, field: str) -> str:
    name = known_field(project, field)
    key = live_revision(project).mapping.record.templates().get("key")
    if key and field_key(name) in key.keys:
        raise Refused(_("“%(field)s” is part of the key, which cannot change.") % {"field": name})
    return name


def _stage_edit(
    batch: Batch,
    target: dict[str, Any],
    changes: Patch,
    pictures: Sequence[Path],
    held_pictures: Sequence[str],
) -> Batch:
    fields = _checked(changes)
    batch.request = {**target, "changes": fields}
    if not (pictures or batch.kind == "add"):
        return stage(batch, silent)
    batch.upload = upload = uploads.receive_pictures(batch.project, pictures, batch.author)
    with uploads.removed_on_failure(upload):
        if added := [f"{upload.folder}/{path.name}" for path in sorted(upload.path.iterdir())]:
            fields[PICTURES] = [*fields.get(PICTURES, held_pictures), *added]
        return stage(batch, silent)


def _checked(changes: Patch) -> dict[str, list[str]]:
    require_short_values(changes)
    return {field: list(map(clean_value, values)) for field, values in changes.items()}
