"""The kind of batch that mends what an earlier release got wrong."""

from django.db.models import Q
from django.utils.translation import pgettext_lazy

from catalog.support import bulk
from importers.batches.kinds.base import BatchKind
from importers.batches.staging.corrected_rows import Layers, corrected_among
from importers.batches.staging.entries import for_exposed
from importers.batches.staging.key_states import CHUNK, key_states_of, numbered_key_states
from importers.batches.staging.rows import Staging, stage_edited
from importers.models import Absence, Entry, SourceFile
from importers.readers import Row
from importers.repairs.faults import misread_rows


class Repair(BatchKind):
    """Withdraws the rows that were misread, and maps all the others again."""

    name = "repair"
    label = pgettext_lazy("kind of batch", "repair after an upgrade")
    takes_mapping_edits = True
    remaps = True

    def stage(self, staging: Staging) -> None:
        batch = staging.batch
        faults = misread_rows(batch.project, batch.request["last_batch"], staging.mapper.mapping)
        staged: set[str] = set()
        gone = {}
        for entry, cause, problems, swallowed in faults:
            assert entry.record
            assert entry.published_row
            absence = Absence.SOURCE if cause == "swallowed" else ""
            gone[entry.record.key] = list(problems), absence
            for rows in bulk.chunks(swallowed, CHUNK):
                _restore(staging, entry.published_row.file, rows, staged)
        for keys in bulk.chunks([key for key in gone if key not in staged], CHUNK):
            states = key_states_of(batch.project, keys).values()
            staging.writer.write([for_exposed(each, each.row, *gone[each.key]) for each in states])


def _restore(staging: Staging, file: SourceFile, rows: list[Row], staged: set[str]) -> None:
    """Stages the swallowed rows whose keys nothing later has dealt with, and notes the keys."""
    by_key = {staging.mapper.key_of(row.tree, file.format): row for row in rows}
    states = numbered_key_states(staging.batch.project, [*by_key.keys() - staged])
    entries = Entry.objects.filter(id__in=[each.entry or 0 for each in states.values()])
    is_later = Q(row__file__batch__gt=file.batch_id) | (~Q(absence="") & ~Q(batch=file.batch_id))
    overtaken = set(entries.filter(is_later).values_list("id", flat=True))
    corrected = corrected_among([each.row for each in states.values() if each.row])
    edited = []
    for key, before in states.items():
        if before.entry not in overtaken:
            row, kept = by_key[key], corrected.get(before.row or 0)
            layers = kept.over(row.tree) if kept else Layers(row.tree)
            edited.append((before._replace(absence=""), file, row.number, layers))
            staged.add(key)
    stage_edited(staging, edited)
