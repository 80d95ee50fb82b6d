"""Stages the withdrawals that an OAI-PMH reply asks for.

Those are its deleted items, and the components that a finding aid in it no longer has.
"""

from functools import cached_property

from django.db.models import QuerySet

from catalog.support import bulk
from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.key_states import CHUNK, key_states_of, untouched_key_states
from importers.batches.staging.picture_sources import MERGE_KIND
from importers.models import Absence, Holding, SourceRow, decode_cells
from importers.readers import Row
from importers.readers.dialects.base import XmlDialect, declared
from importers.readers.dialects.ead import Ead
from importers.readers.dialects.oai_dc import OaiDc
from importers.readers.nested.envelopes import OAI_IDENTIFIER


class Deletions:
    def __init__(self, staging: Staging) -> None:
        self._batch, self._mapper, self._writer = staging.batch, staging.mapper, staging.writer
        self.keys: dict[str, None] = {}

    def take(self, row: Row) -> None:
        # Only its header is left, which reads alike in every dialect.
        if key := self._mapper.map(row.cells, OaiDc.name).key:
            self.keys[key] = None
        else:
            identifier = dict(row.cells).get(OAI_IDENTIFIER, "")
            self.keys |= dict.fromkeys(self._keys_by_oai_identifier.get(identifier, ()))

    @cached_property
    def _keys_by_oai_identifier(self) -> dict[str, list[str]]:
        """For keys made of fields that a deleted item lacks. One item may give several records."""
        formats = [dialect.name for dialect in declared(XmlDialect) if dialect.fits_envelopes]
        holdings = Holding.objects.filter(
            record__project=self._batch.project_id, entry__row__file__format__in=formats
        )
        keys: dict[str, list[str]] = {}
        for key, cells in holdings.values_list(
            "record__key", "entry__row__stored_cells"
        ).iterator():
            for field, value in decode_cells(cells):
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
        if self._batch.kind != MERGE_KIND:
            self._stage_dropped_components()

    def _stage_dropped_components(self) -> None:
        """An item holds the whole of its finding aid."""
        files = self._batch.files.filter(format=Ead.name)
        if not (sent := set(_items_of(SourceRow.objects.filter(file__in=files)).values())):
            return
        for states in untouched_key_states(self._batch, from_files=True):
            items = _items_of(SourceRow.objects.filter(id__in=[each.row for each in states]))
            dropped = [each for each in states if each.row and items.get(each.row) in sent]
            self._writer.write([outcomes.for_absence(each, Absence.SOURCE) for each in dropped])


def _items_of(rows: QuerySet[SourceRow]) -> dict[int, str]:
    """The OAI-PMH identifier of each row that is a level of a harvested finding aid."""
    found = {}
    for row, stored in rows.values_list("id", "stored_cells").iterator(CHUNK):
        cells = dict(decode_cells(stored))
        if "unit/@key" in cells and OAI_IDENTIFIER in cells:
            found[row] = cells[OAI_IDENTIFIER]
    return found
