"""Lays over an upload's rows what librarians have corrected, before or in its own preview."""

from collections.abc import Sequence

from importers.batches.staging import outcomes
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import (
    Layers,
    corrected_among,
    given_keys,
    live_corrections,
)
from importers.batches.staging.incoming_rows import IncomingRow
from importers.batches.staging.key_states import key_states_of
from importers.corrections.overlay import PICTURES
from importers.models import SourceFile
from importers.rows.nodes import Node
from importers.rows.values import field_key


class CarriedCorrections:
    def __init__(self, staging: Staging) -> None:
        self._staging, self._project = staging, staging.batch.project
        self._has_corrections = live_corrections(self._project).exists()
        # A row that was given its key by hand is known again only by all that it says.
        self._given_keys = {
            tuple(each.source.cells): each.corrections for each in given_keys(self._project)
        }
        # What a librarian has mended in this batch's own preview, by file and row.
        self.mends = {
            (each["file"], each["row"]): each for each in staging.batch.request.get("mends", ())
        }

    def with_mend(self, layers: Layers, file: SourceFile, number: int) -> Layers:
        mend = self.mends.get((file.name, number))
        return layers.changed(mend["changes"], mend["author"]) if mend else layers

    def mended(self, row: Node, file: SourceFile, number: int) -> Layers | None:
        earlier = self._given_keys.get(tuple(row.cells)) if self._given_keys else None
        if not earlier and (file.name, number) not in self.mends:
            return None
        layers = self.with_mend(Layers(row, earlier or ()), file, number)
        keys = {self._staging.mapper.key_of(each, file.format) for each in (row, layers.tree)}
        return layers._replace(is_added=len(keys) > 1)

    def carry(self, rows: Sequence[IncomingRow]) -> None:
        """Gives each row the corrections of the row that its key stands on."""
        if not self._has_corrections:
            return
        states = key_states_of(self._project, [row.key for row in rows if row.key])
        earlier = corrected_among([each.row for each in states.values() if each.row])
        for row in rows:
            state = states.get(row.key)
            if not (state and state.row in earlier) or outcomes.is_cut_short(row.problems):
                continue
            own, kept = row.own_layers, earlier[state.row]
            carried = kept.over(own.source).corrections
            if self.was_typed_in(kept, row):
                carried = [each for each in carried if each.was or each.field == PICTURES]
            mended = {field_key(each.field) for each in own.corrections}
            if carried := [each for each in carried if field_key(each.field) not in mended]:
                row.become(own._replace(corrections=[*carried, *own.corrections]), self._staging)

    def was_typed_in(self, kept: Layers, row: IncomingRow) -> bool:
        """Whether it was added by hand, even if sheets have since been merged into it.

        What was typed then corrects no file, so a file's value simply takes its place.
        """
        return kept.is_added and (
            not kept.source.children
            or self._staging.mapper.key_of(kept.source, row.file.format) == row.key
        )
