"""Stages the withdrawals that an OAI-PMH reply asks for.

Those are its deleted items, and the components that a finding aid in it no longer has.
"""

from functools import cached_property

from catalog.support import bulk
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.picture_sources import MERGE_KIND
from importers.batches.staging.upload_reader import ReadRow
from importers.models import Absence, Holding, SourceFile
from importers.readers import Row
from importers.readers.dialect import XmlDialect, declared
from importers.readers.nested.envelopes import OAI_IDENTIFIER
from importers.rows.nodes import decode, flat_row
from importers.standards.ead import Ead
from importers.standards.oai_dc import OaiDc


class Deletions:
    def __init__(self, staging: Staging) -> None:
        self._batch, self._mapper, self._writer = staging.batch, staging.mapper, staging.writer
        self.keys: dict[str, None] = {}
        # Only the header of a deleted item is left, which reads alike in every dialect.
        header = flat_row([(OAI_IDENTIFIER, "oai:1")])
        self._header_has_key = bool(self._mapper.key_of(header, OaiDc.name))
        # The keys that this batch has had from each item, and the item that is being read.
        self._sent: dict[str, list[str]] = {}
        self._item: tuple[str, SourceFile] | None = None

    def take(self, row: Row) -> None:
        """A deleted item."""
        if key := self._mapper.key_of(row.tree, OaiDc.name):
            self.keys[key] = None
        if not self._header_has_key:
            self._remove(dict(row.cells).get(OAI_IDENTIFIER, ""))

    def see(self, key: str, row: ReadRow) -> None:
        """A row that is not deleted, in its turn among those that are."""
        if key and not self._header_has_key and row.stored.startswith('[["header/'):
            identifier = dict(decode(row.stored).cells).get(OAI_IDENTIFIER, "")
            is_next = not self._item or self._item[0] != identifier or self._item[1] is not row.file
            if is_next and row.file.format == Ead.name and self._batch.kind != MERGE_KIND:
                # An item holds the whole of its finding aid, so only what comes again stays.
                self._remove(identifier)
            self._item = identifier, row.file
            self._sent.setdefault(identifier, []).append(key)
        self.keys.pop(key, None)

    def _remove(self, identifier: str) -> None:
        self._item = None
        if identifier:
            kept = self._keys_by_oai_identifier.get(identifier, ())
            self.keys |= dict.fromkeys([*kept, *self._sent.pop(identifier, ())])

    @cached_property
    def _keys_by_oai_identifier(self) -> dict[str, list[str]]:
        """For keys made of fields that a deleted item lacks. One item may give several records."""
        formats = [dialect.name for dialect in declared(XmlDialect) if dialect.fits_envelopes]
        holdings = Holding.objects.filter(
            record__project=self._batch.project_id, entry__row__file__format__in=formats
        ).exclude(entry__absence=Absence.SOURCE)
        keys: dict[str, list[str]] = {}
        for key, stored in holdings.values_list(
            "record__key", "entry__row__stored_cells"
        ).iterator():
            for field, value in decode(stored).cells:
                if field == OAI_IDENTIFIER:
                    keys.setdefault(value, []).append(key)
        return keys

    def stage(self) -> None:
        for keys in bulk.chunks(self.keys, CHUNK):
            pending = [
                outcomes.for_absence(before, Absence(before.absence or Absence.SOURCE))
                for before in key_states_of(self._batch.project, keys).values()
            ]
            self._writer.write(pending)
