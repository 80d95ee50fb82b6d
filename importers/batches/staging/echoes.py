"""Passes over what a harvest brings only because it overlaps earlier ones.

Taken again, such a record or deletion would undo whatever has been done to its key since.
"""

from collections.abc import Collection

from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Coalesce

from catalog.models import Record
from catalog.support import bulk
from importers.batches.staging.context import Staging
from importers.batches.staging.from_kept_rows import KeptRowStaging
from importers.batches.staging.incoming_rows import IncomingRow
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.models import Entry, Holding, Outcome
from importers.rows.nodes import Cells, decode

_DELETIONS = (Outcome.WITHDRAWN, Outcome.DROPPED)


class Echoes:
    def __init__(self, staging: Staging) -> None:
        self._project, self._kept_rows = staging.batch.project, KeptRowStaging(staging)
        self._overlapped = staging.batch.request.get("overlaps", [])

    def without_rows(self, rows: list[IncomingRow]) -> list[IncomingRow]:
        """The others' keys are staged as they stand, so that they do not count as missing."""
        if not (sent := self._superseded([row.key for row in rows])):
            return rows
        news = [row for row in rows if sent.get(row.key) != row.own_layers.source.cells]
        states = key_states_of(self._project, sent.keys() - {row.key for row in news})
        self._kept_rows.stage([each for each in states.values() if not each.absence])
        return news

    def without_deletions(self, keys: dict[str, None]) -> dict[str, None]:
        sent = self._superseded(keys)
        return {key: None for key in keys if key not in sent or sent[key] is not None}

    def _superseded(self, keys: Collection[str]) -> dict[str, Cells | None]:
        """For keys that have changed since: the cells that last came, or None for a deletion."""
        latest = {}
        for some in bulk.chunks(keys if self._overlapped else (), CHUNK):
            records = Record.objects.filter(project=self._project, key__in=some)
            entries = Entry.objects.filter(
                Q(row__file__batch=F("batch")) | Q(outcome__in=_DELETIONS),
                batch__in=self._overlapped,
                record__in=records,
                stands=True,
            ).order_by("batch__published_move")
            for key, outcome, stored, is_current in entries.values_list(
                "record__key",
                "outcome",
                Coalesce("row__layers__stored_cells", "row__stored_cells"),
                Exists(Holding.objects.filter(record=OuterRef("record"), entry=OuterRef("pk"))),
            ):
                latest[key] = None if outcome in _DELETIONS else decode(stored).cells, is_current
        return {key: cells for key, (cells, is_current) in latest.items() if not is_current}
