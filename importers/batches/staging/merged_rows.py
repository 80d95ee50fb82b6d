"""Merges an upload's rows into the rows that their keys stand on."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging import outcomes
from importers.batches.staging.carried_corrections import CarriedCorrections
from importers.batches.staging.context import Staging
from importers.batches.staging.corrected_rows import Layers, corrected_among
from importers.batches.staging.incoming_rows import IncomingRow
from importers.batches.staging.key_states import key_states_of
from importers.corrections.merging import merged
from importers.corrections.rebasing import rebased
from importers.models import Absence, SourceFile, SourceRow
from importers.problems import Problem
from importers.readers import Source
from importers.rows.values import field_key


class Merging:
    def __init__(self, staging: Staging, corrections: CarriedCorrections) -> None:
        self._staging, self._corrections = staging, corrections
        # Each by the name of a file of the upload.
        self._columns: dict[str, list[str] | None] = {}
        self._merged_into: dict[str, set[int]] = {}

    def open(self, name: str, source: Source) -> None:
        """Before its rows are read, while a table's fields are only its headings."""
        self._columns[name] = list(source.fields) if source.tabular else None

    def merge(self, rows: Sequence[IncomingRow]) -> None:
        """At most a chunk of rows."""
        rows = [row for row in rows if row.key]
        states = key_states_of(self._staging.batch.project, [row.key for row in rows])
        ids = {key: s.row for key, s in states.items() if s.row and s.absence != Absence.SOURCE}
        chosen = SourceRow.objects.filter(id__in=ids.values())
        files = SourceFile.objects.in_bulk(set(chosen.values_list("file", flat=True)))
        kept, layers = chosen.in_bulk(), corrected_among(list(ids.values()))
        for row in rows:
            if at := ids.get(row.key):
                try:
                    self._merge(
                        row, layers.get(at) or Layers(kept[at].tree), files[kept[at].file_id]
                    )
                except Refused as refusal:
                    place = _("%(file)s, row %(row)d") % {"file": row.file.name, "row": row.number}
                    raise Refused(f"{place}: {refusal}") from refusal
        new = [row for row in rows if row.key not in ids]
        self._corrections.carry(new)
        for row in new:
            self._note_new(row)

    def close(self) -> None:
        """Each file lists the fields that its rows now have, for later batches to go by."""
        for file in self._staging.batch.files.iterator():
            for pk in sorted(self._merged_into.get(file.name, ())):
                kept = SourceFile.objects.get(pk=pk)
                file.fields = list(dict.fromkeys([*kept.fields, *file.fields]))
                file.filled_fields = list(dict.fromkeys([*kept.filled_fields, *file.filled_fields]))
                pairs = [*(kept.inner_fields or ()), *(file.inner_fields or ())]
                file.inner_fields = list(dict.fromkeys(map(tuple, pairs)))
            file.save()

    def _merge(self, row: IncomingRow, kept: Layers, file: SourceFile) -> None:
        self._require_mergeable(row, kept, file)
        own, columns = row.own_layers, self._columns[row.file.name]
        # A mistyped key that was mended in the preview is no correction of the record it names.
        tree = own.tree if own.is_added else own.source
        source = merged(kept.source, tree, columns)
        corrections = rebased(kept.source.cells, source.cells, kept.corrections)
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

    def _require_mergeable(self, row: IncomingRow, kept: Layers, file: SourceFile) -> None:
        if self._staging.mapper.mapping.file.passthrough and file.format != row.file.format:
            message = _("Under passthrough, %(theirs)s cannot be merged into %(ours)s.")
            raise Refused(message % {"theirs": row.file.format, "ours": file.format})
        if field := kept.source.notes.get("long-value"):
            message = _("“%(field)s” was too long to keep. Shorten it in the source.")
            raise Refused(message % {"field": field})

    def _note_new(self, row: IncomingRow) -> None:
        field = self._staging.mapper.field_behind("key")
        if row.verdict.excluded_by:
            # An excluded row's own problems are not kept.
            self._staging.writer.note_file(row.file.name, [Problem("new-key", field, row.key)])
        else:
            code = "unknown-key" if outcomes.has_error(row.problems) else "new-key"
            row.problems.insert(0, Problem(code, field, row.key))
