"""Says why a batch cannot be published or undone, and what undoing it would make public."""

from collections.abc import Iterator

from django.db import connection
from django.db.models import F
from django.utils.translation import gettext as _

from catalog.content import SEARCHED
from catalog.errors import Refused
from importers.batches import reverting
from importers.batches.staging.key_states import CHUNK, untouched_key_states
from importers.batches.staging.parents import key_in_a_loop
from importers.batches.stops import public_warnings, text_written_in
from importers.mapping import Mapping, parse_mapping
from importers.mapping.merging import merged
from importers.mapping.privacy import closed_by_conditions, made_private
from importers.models import ACCEPTED_OUTCOMES, Batch, MappingRevision, Outcome, Problem, SourceFile
from importers.projects.state import live_revision, published_batches, state_of
from importers.rows.nodes import decode
from importers.rows.values import field_key

# A page compares only so many records. The undo itself compares them all.
_MOST_COMPARED = 500
_KEYS_NAMED = 10
_TAKEN_DOWN = (Outcome.CHANGED, Outcome.WITHDRAWN)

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
    """The first key that a later batch has imported or withdrawn since this was staged, or "".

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
    if key := _first_key(_FIRST_MOVED, batch) or key_in_a_loop(batch):
        return _record_changed(batch, key)
    return ""


def _may_miss_pictures(batch: Batch) -> bool:
    """Whether its unused or missing pictures may match a batch that was published since."""
    since = published_batches(batch.project).filter(published_move__gt=batch.base_moves)
    if batch.kind == Batch.Kind.PICTURES:
        return since.exists() and batch.problems.filter(code="unused-file").exists()
    lacks_some = batch.problems.filter(code__in=("image-not-found", "media-not-found"))
    return since.filter(kind=Batch.Kind.PICTURES).exists() and lacks_some.exists()


def _record_changed(batch: Batch, key: str) -> str:
    message = _("The record “%(key)s” has changed since batch %(batch)d was staged.")
    return message % {"key": key, "batch": batch.pk}


def obstacle_to_undo(batch: Batch) -> str:
    """Why the batch cannot be undone, or "" if it can."""
    if batch.state != Batch.State.PUBLISHED:
        return wrong_state(batch, Batch.State.PUBLISHED)
    if batch.kind == Batch.Kind.REVERT:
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
    return (
        not published_batches(batch.project)
        .filter(published_move__gt=batch.published_move)
        .exists()
    )


def earlier_mapping(batch: Batch) -> str | None:
    """The live mapping without the batch's change to it. None if it made none."""
    if not batch.changes_mapping:
        return None
    live, later = live_revision(batch.project), reverting.later_batches(batch)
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
    """Whether the revision still has all that was changed from `base` to `made`."""
    text = merged(base, made, revision.text)
    return text is not None and parse_mapping(text) == revision.mapping


def shown_by_undo(batch: Batch) -> list[str]:
    """The fields that the batch made private, by its mapping or by a row that meets a condition.

    A record that it withdrew for a hidden or malformed row is named by its key.
    """
    if not batch.base_revision:
        return []
    old, new = batch.base_revision.mapping, batch.revision.mapping
    names: list[str] = []
    if batch.changes_mapping:
        files = SourceFile.objects.filter(batch__project=batch.project_id)
        alike = files.values_list("format", "filled_fields", "inner_fields").distinct()
        names += made_private(old, new, list(alike))
    if old.project.search_documents and not new.project.search_documents:
        hid = batch.entries.filter(previous__version__extras__has_key=SEARCHED).exists()
        names += [_("the text of documents, in the search")] * hid
    if new.deciding_fields:
        names += dict.fromkeys(_closed(batch, old, new))
    withheld = batch.problems.filter(code="withheld-picture", entry__outcome=Outcome.CHANGED)
    withheld = withheld.exclude(entry__previous__problems__code="withheld-picture")
    names += [field or "image" for field in withheld.values_list("field", flat=True).distinct()]
    misread = batch.entries.filter(
        outcome=Outcome.WITHDRAWN, problems__code__in=("hidden-row", "malformed-row")
    )
    names += misread.order_by("id").values_list("record__key", flat=True)[:_KEYS_NAMED]
    names += _removed_personal_data(batch, names)
    return list({field_key(name): name for name in names}.values())


def _closed(batch: Batch, old: Mapping, new: Mapping) -> Iterator[str]:
    """The fields that were public before the batch, and that a condition hides after it."""
    entries = batch.entries.filter(
        stands=True, outcome__in=_TAKEN_DOWN, row__isnull=False, previous__version__isnull=False
    )
    if not batch.changes_mapping:
        entries = entries.exclude(row=F("previous__published_row"))
    rows = entries.values_list("previous__published_row__stored_cells", "row__stored_cells")
    for was, now in rows.iterator(CHUNK):
        yield from closed_by_conditions(old, decode(was), new, decode(now))


def _removed_personal_data(batch: Batch, named: list[str]) -> list[str]:
    """A phrase for each field, unless `named`, whose personal data the batch took off all pages."""
    warnings = Problem.objects.filter(
        batch__in=Batch.objects.filter(project=batch.project_id),
        code="personal-data",
        entry__outcome__in=ACCEPTED_OUTCOMES,
    )
    still_public = public_warnings(batch.project, "personal-data")
    changed = batch.entries.filter(stands=True, outcome__in=_TAKEN_DOWN)
    # By version, since a held-back row leaves its record public without warnings.
    removed = warnings.filter(entry__version__in=changed.values("previous__version"))
    removed = removed.exclude(detail__in=still_public.values("detail"))
    written = text_written_in((batch.base_revision or batch.revision).mapping)
    found = removed.values_list("field", "detail").distinct().iterator()
    fields = {field for field, detail in found if detail not in written}.difference(named)
    return [_("personal data in “%(field)s”") % {"field": field} for field in sorted(fields)]
