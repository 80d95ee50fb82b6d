"""What only OAI-PMH replies bring: deletions, and echoes of earlier harvests.

An echo is a record or a deletion that comes again only because two harvests overlap. Taken again,
it would undo whatever has been done to its key since.
"""

from collections.abc import Collection
from functools import cached_property

from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Coalesce

from catalog.support import bulk
from importers.batches.staging.entries import for_absence
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.rows import KeptRows, PendingRow, Staging
from importers.models import Absence, Batch, Entry, Holding, Outcome, SourceFile
from importers.readers.dialect import XmlDialect, declared
from importers.readers.envelopes import OAI_IDENTIFIER
from importers.rows.nodes import Cells, Node, decode, flat_row
from importers.standards.dublin_core import OaiDc
from importers.standards.ead import Ead

_DELETIONS = (Outcome.WITHDRAWN, Outcome.DROPPED)


class Deletions:
    """Withdraws a reply's deleted items, and the components that a finding aid no longer has."""

    def __init__(self, staging: Staging) -> None:
        self._batch, self._mapper, self._writer = staging.batch, staging.mapper, staging.writer
        self.keys: dict[str, None] = {}
        # Only the header of a deleted item is left, which reads alike in every dialect.
        header = flat_row([(OAI_IDENTIFIER, "oai:1")])
        self._header_has_key = bool(self._mapper.key_of(header, OaiDc.name))
        # The keys that this batch has had from each item, and the item that is being read.
        self._sent: dict[str, list[str]] = {}
        self._item: tuple[str, SourceFile] | None = None

    def take(self, header: Node) -> None:
        """Notes a deleted item."""
        if key := self._mapper.key_of(header, OaiDc.name):
            self.keys[key] = None
        if not self._header_has_key:
            self._remove(dict(header.cells).get(OAI_IDENTIFIER, ""))

    def see(self, row: PendingRow) -> None:
        """Notes a row that is not deleted, which cancels an earlier deletion of its key."""
        if row.key and not self._header_has_key and row.stored.startswith('[["header/'):
            identifier = dict(decode(row.stored).cells).get(OAI_IDENTIFIER, "")
            is_next = not self._item or self._item[0] != identifier or self._item[1] is not row.file
            if is_next and row.file.format == Ead.name and self._batch.kind != Batch.Kind.MERGE:
                # An item holds the whole of its finding aid, so only what comes again stays.
                self._remove(identifier)
            self._item = identifier, row.file
            self._sent.setdefault(identifier, []).append(row.key)
        self.keys.pop(row.key, None)

    def stage(self) -> None:
        """Writes the withdrawals that are no echoes. Call it once all rows are read."""
        sent = _last_sent(self._batch, self.keys)
        news = (key for key in self.keys if key not in sent or sent[key] is not None)
        for keys in bulk.chunks(news, CHUNK):
            states = key_states_of(self._batch.project, keys).values()
            self._writer.write([for_absence(s, s.absence or Absence.SOURCE) for s in states])

    def _remove(self, identifier: str) -> None:
        self._item = None
        if identifier:
            kept = self._keys_by_oai_identifier.get(identifier, ())
            self.keys |= dict.fromkeys([*kept, *self._sent.pop(identifier, ())])

    @cached_property
    def _keys_by_oai_identifier(self) -> dict[str, list[str]]:
        """The project's keys by OAI-PMH identifier, which is all that a deleted item has."""
        formats = [dialect.name for dialect in declared(XmlDialect) if dialect.fits_envelopes]
        holdings = Holding.objects.filter(
            record__project=self._batch.project_id, entry__row__file__format__in=formats
        ).exclude(entry__absence=Absence.SOURCE)
        rows = holdings.values_list("record__key", "entry__row__stored_cells")
        keys: dict[str, list[str]] = {}
        for key, stored in rows.iterator():
            for field, value in decode(stored).cells:
                if field == OAI_IDENTIFIER:
                    keys.setdefault(value, []).append(key)
        return keys


def without_echoes(staging: Staging, rows: list[PendingRow]) -> list[PendingRow]:
    """Drops the rows that an overlapping harvest sent before, and restages their kept rows."""
    if not (sent := _last_sent(staging.batch, [row.key for row in rows])):
        return rows
    news = [row for row in rows if sent.get(row.key) != row.own_layers.source.cells]
    states = key_states_of(staging.batch.project, sent.keys() - {row.key for row in news})
    KeptRows(staging, [each for each in states.values() if not each.absence]).stage()
    return news


def _last_sent(batch: Batch, keys: Collection[str]) -> dict[str, Cells | None]:
    """For each key changed since an overlapped harvest: the cells it sent, or None if deleted."""
    latest, overlapped = {}, batch.request.get("overlaps", [])
    for some in bulk.chunks(keys if overlapped else (), CHUNK):
        entries = Entry.objects.filter(
            Q(row__file__batch=F("batch")) | Q(outcome__in=_DELETIONS),
            batch__in=overlapped,
            record__in=batch.project.records.filter(key__in=some),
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
