"""Joins an upload's rows with what their keys have already: corrections, or the whole kept row."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.corrected_rows import (
    Layers,
    corrected_among,
    given_keys,
    live_corrections,
    require_whole,
)
from importers.batches.staging.entries import has_error, is_cut_short
from importers.batches.staging.key_states import key_states_of
from importers.batches.staging.rows import PendingRow, Staging
from importers.batches.summary import place_of
from importers.corrections.merging import merged
from importers.corrections.overlay import PICTURES
from importers.corrections.rebasing import rebased
from importers.models import Absence, SourceFile, SourceRow
from importers.problems import Problem
from importers.readers import Source
from importers.rows.nodes import Node
from importers.rows.values import field_key


class CarriedCorrections:
    """Lays over new rows what librarians have corrected, earlier or in this batch's preview."""

    def __init__(self, staging: Staging) -> None:
        self._staging, self._project = staging, staging.batch.project
        self._has_corrections = live_corrections(self._project).exists()
        # A row that was given its key by hand is known again only by all that it says.
        self._given_keys = {
            tuple(each.source.cells): each.corrections for each in given_keys(self._project)
        }
        # What a librarian has mended in this batch's own preview, by file and row.
        self._mends = {
            (each["file"], each["row"]): each for each in staging.batch.request.get("mends", ())
        }

    def with_mend(self, layers: Layers, file: SourceFile, number: int) -> Layers:
        mend = self._mends.get((file.name, number))
        return layers.changed(mend["changes"], mend["author"]) if mend else layers

    def mended(self, row: Node, file: SourceFile, number: int) -> Layers | None:
        """The row with a key given by hand, or with its changes in the preview, if any."""
        earlier = self._given_keys.get(tuple(row.cells)) if self._given_keys else None
        if not earlier and (file.name, number) not in self._mends:
            return None
        layers = self.with_mend(Layers(row, earlier or ()), file, number)
        keys = {self._staging.mapper.key_of(each, file.format) for each in (row, layers.tree)}
        return layers._replace(is_added=len(keys) > 1)

    def carry(self, rows: Sequence[PendingRow]) -> None:
        """Copies each key's existing corrections onto its new row, and maps that row again."""
        if not self._has_corrections:
            return
        states = key_states_of(self._project, [row.key for row in rows if row.key])
        earlier = corrected_among([each.row for each in states.values() if each.row])
        for row in rows:
            state = states.get(row.key)
            if not (state and state.row in earlier) or is_cut_short(row.verdict.problems):
                continue
            own, kept = row.own_layers, earlier[state.row]
            carried = kept.over(own.source).corrections
            if self.was_typed_in(kept, row):
                carried = [each for each in carried if each.was or each.field == PICTURES]
            mended = {field_key(each.field) for each in own.corrections}
            if carried := [each for each in carried if field_key(each.field) not in mended]:
                row.become(own._replace(corrections=[*carried, *own.corrections]), self._staging)

    def was_typed_in(self, kept: Layers, row: PendingRow) -> bool:
        """Whether the kept row was added by hand, even if sheets have since been merged into it.

        What was typed corrects no file, so a file's value simply takes its place.
        """
        return kept.is_added and (
            not kept.source.children
            or self._staging.mapper.key_of(kept.source, row.file.format) == row.key
        )


class Merging:
    """Under `--merge`, puts each new row's fields into its key's current source row."""

    def __init__(self, staging: Staging, corrections: CarriedCorrections) -> None:
        self._staging, self._corrections = staging, corrections
        # By a file's name: its headings, if it is a table, and the kept files that it merged into.
        self._columns: dict[str, list[str] | None] = {}
        self._merged_into: dict[str, set[int]] = {}

    def open(self, name: str, source: Source) -> None:
        """Notes a table's headings. Call it before the rows are read, which may add fields."""
        self._columns[name] = list(source.fields) if source.tabular else None

    def merge(self, rows: Sequence[PendingRow]) -> None:
        """Merges at most a chunk of rows. One without a kept row is taken as a new record."""
        rows = [row for row in rows if row.key]
        states = key_states_of(self._staging.batch.project, [row.key for row in rows])
        ids = {key: s.row for key, s in states.items() if s.row and s.absence != Absence.SOURCE}
        chosen = SourceRow.objects.filter(id__in=ids.values())
        files = SourceFile.objects.in_bulk(set(chosen.values_list("file", flat=True)))
        kept, layers = chosen.in_bulk(), corrected_among(list(ids.values()))
        for row in rows:
            if at := ids.get(row.key):
                own = layers.get(at) or Layers(kept[at].tree)
                try:
                    self._merge(row, own, files[kept[at].file_id])
                except Refused as refusal:
                    raise Refused(f"{place_of(row.file.name, row.number)}: {refusal}") from refusal
        new = [row for row in rows if row.key not in ids]
        self._corrections.carry(new)
        for row in new:
            self._note_new(row)

    def close(self) -> None:
        """Adds the kept rows' fields to each file's lists, which later batches go by."""
        for file in self._staging.batch.files.iterator():
            for pk in sorted(self._merged_into.get(file.name, ())):
                kept = SourceFile.objects.get(pk=pk)
                file.fields = list(dict.fromkeys([*kept.fields, *file.fields]))
                file.filled_fields = list(dict.fromkeys([*kept.filled_fields, *file.filled_fields]))
                pairs = [*(kept.inner_fields or ()), *(file.inner_fields or ())]
                file.inner_fields = list(dict.fromkeys(map(tuple, pairs)))
            file.save()

    def _merge(self, row: PendingRow, kept: Layers, file: SourceFile) -> None:
        if self._staging.mapper.mapping.file.passthrough and file.format != row.file.format:
            message = _("Under passthrough, %(theirs)s cannot be merged into %(ours)s.")
            raise Refused(message % {"theirs": row.file.format, "ours": file.format})
        require_whole(kept.source)
        own, columns = row.own_layers, self._columns[row.file.name]
        # A mistyped key that was mended in the preview is no correction of the record it names.
        tree = own.tree if own.is_added else own.source
        source = merged(kept.source, tree, columns)
        corrections = list(rebased(kept.source, source, kept.corrections))
        if self._corrections.was_typed_in(kept, row):
            given = set(map(field_key, [*(columns or ()), *dict(tree.cells)]))
            corrections = [c for c in corrections if c.was or field_key(c.field) not in given]
        layers = Layers(source, corrections, kept.is_added)
        if not own.is_added:
            layers = self._corrections.with_mend(layers, row.file, row.number)
        row.become(layers, self._staging)
        if row.verdict.key != row.key:
            raise Refused(_("Merging this row would change the key “%(key)s”.") % {"key": row.key})
        self._merged_into.setdefault(row.file.name, set()).add(file.pk)

    def _note_new(self, row: PendingRow) -> None:
        field = self._staging.mapper.field_behind("key")
        if row.verdict.excluded_by:
            # An excluded row's own problems are not kept.
            self._staging.writer.note_file(row.file.name, [Problem("new-key", field, row.key)])
        else:
            code = "unknown-key" if has_error(row.verdict.problems) else "new-key"
            row.verdict.problems.insert(0, Problem(code, field, row.key))
