"""Keeps a waiting import from publishing what an earlier release's draft or reader lets through."""

from collections.abc import Iterator
from contextlib import suppress

from django.db.models import Q

from catalog.errors import Refused
from importers.batches import blockers
from importers.batches.lifecycle import restage
from importers.batches.staging.key_states import CHUNK
from importers.batches.summary import PlacedProblem
from importers.mapping import parse_mapping
from importers.mapping.privacy import closed_by_conditions
from importers.models import Batch, Outcome, SourceRow, Upgrade
from importers.problems import Problem
from importers.rows.nodes import decode

# A hidden row, a DSpace item, or what may be a stray quote's work.
_MAY_BE_MISREAD = (
    Q(stored_cells__contains='"@hidden"')
    | Q(stored_cells__contains='["dc.')
    | Q(file__format="csv", stored_cells__contains=r"\n")
)


def restage_misread(upgrade: Upgrade) -> None:
    """Stages again the imports that an earlier release left waiting, and may have misread."""
    waiting = Batch.objects.filter(
        project=upgrade.project,
        id__lte=upgrade.last_batch,
        state=Batch.State.STAGED,
        upload__isnull=False,
    )
    for batch in waiting.order_by("id"):
        assert batch.upload
        is_suspect = SourceRow.objects.filter(_MAY_BE_MISREAD, file__batch=batch).exists()
        # A stale one is read again before it can be published.
        if is_suspect and batch.upload.path.exists() and not blockers.staleness(batch):
            # The batch itself keeps the cause.
            with suppress(Refused):
                restage(batch)


def unheeded_marks(batch: Batch) -> Iterator[PlacedProblem]:
    """An import's rows newly marked sensitive or deleted, which the unrepaired mapping shows."""
    upgrade = Upgrade.objects.filter(project=batch.project_id).first() if batch.upload_id else None
    if not (upgrade and (text := upgrade.findings.get("mended"))) or is_repaired(upgrade):
        return
    own, mended = batch.revision.mapping, parse_mapping(text)

    def closed(stored: str | None) -> set[str]:
        row = decode(stored or "[]")
        return set(closed_by_conditions(own, row, mended, row) if stored else ())

    entries = batch.entries.filter(stands=True, outcome__in=(Outcome.NEW, Outcome.CHANGED))
    rows = entries.order_by("id").values_list(
        *("row__file__name", "row__number", "record__key", "id", "previous__version"),
        *("row__stored_cells", "previous__published_row__stored_cells"),
    )
    for file, number, key, entry, is_public, now, was in rows.iterator(CHUNK):
        if (fields := closed(now)) and not (is_public and fields <= closed(was)):
            problem = Problem("unheeded-mark", detail=batch.project.slug)
            yield PlacedProblem(problem, file, number, key, entry)


def is_repaired(upgrade: Upgrade) -> bool:
    own = Batch.objects.filter(project=upgrade.project_id)
    return own.filter(kind="repair", state=Batch.State.PUBLISHED).exists()
