"""Finds what undoing a batch would make public again."""

from collections.abc import Iterator

from django.db.models import F

from importers.batches.removed_personal_data import removed_personal_data
from importers.batches.staging.key_states import CHUNK
from importers.mapping import Mapping
from importers.mapping.narrowing import closed_by_conditions, made_private
from importers.models import Batch, Outcome, SourceFile
from importers.rows.nodes import decode
from importers.rows.values import field_key

_TAKEN_DOWN = (Outcome.CHANGED, Outcome.WITHDRAWN)
_KEYS_NAMED = 10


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
    if new.deciding_fields:
        names += dict.fromkeys(_closed(batch, old, new))
    withheld = batch.problems.filter(code="withheld-picture", entry__outcome=Outcome.CHANGED)
    withheld = withheld.exclude(entry__previous__problems__code="withheld-picture")
    names += [field or "image" for field in withheld.values_list("field", flat=True).distinct()]
    misread = batch.entries.filter(
        outcome=Outcome.WITHDRAWN, problems__code__in=("hidden-row", "malformed-row")
    )
    names += misread.order_by("id").values_list("record__key", flat=True)[:_KEYS_NAMED]
    names += removed_personal_data(batch, names)
    return list({field_key(name): name for name in names}.values())


def _closed(batch: Batch, old: Mapping, new: Mapping) -> Iterator[str]:
    entries = batch.entries.filter(
        stands=True, outcome__in=_TAKEN_DOWN, row__isnull=False, previous__version__isnull=False
    )
    if not batch.changes_mapping:
        entries = entries.exclude(row=F("previous__published_row"))
    rows = entries.values_list("previous__published_row__stored_cells", "row__stored_cells")
    for was, now in rows.iterator(CHUNK):
        yield from closed_by_conditions(old, decode(was), new, decode(now))
