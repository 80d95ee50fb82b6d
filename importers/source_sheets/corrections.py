"""A row for each correction, so that the contributor can mend the master file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import IO

import msgspec
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.formats import sheets
from catalog.models import Project
from catalog.support import bulk
from catalog.support.progress import Progress, silent
from importers.batches.staging.corrected_rows import live_corrections
from importers.corrections.overlay import PICTURES, Correction, in_conflict, values_of
from importers.models import Batch, CorrectedRow

_CHUNK = 500

# A record's corrections after each published batch that wrote its row, newest first.
_History = list[tuple[datetime | None, list[Correction]]]


def write_corrections(project: Project, file: IO[bytes], progress: Progress = silent) -> None:
    if not live_corrections(project).exists():
        raise Refused(_("There is nothing to export: the project has no corrections."))
    header = [
        *(_("Key"), _("File"), _("Row"), _("Field"), _("What the file says"), _("Corrected value")),
        *(_("Corrected by"), _("Corrected on"), _("Remark")),
    ]
    sheets.write_xlsx(header, _rows(project, progress), file)


def _rows(project: Project, progress: Progress) -> Iterator[sheets.Row]:
    live = live_corrections(project).order_by("row__file", "row__number", "pk")
    total, done = live.count(), 0
    for some in bulk.chunks(live.values_list("pk", flat=True).iterator(_CHUNK), _CHUNK):
        progress(_("Exporting"), done, total)
        rows = CorrectedRow.objects.select_related("row__file", "record").in_bulk(some)
        histories = _histories([each.record_id for each in rows.values()])
        for each in some:
            yield from _rows_of(rows[each], histories[rows[each].record_id])
        done += len(some)


def _rows_of(layers: CorrectedRow, history: _History) -> Iterator[sheets.Row]:
    source, file = layers.source.cells, layers.row.file.name
    place = (layers.record.key if layers.record else "", file, layers.row.number if file else None)
    for each in layers.corrections:
        if each.field == PICTURES:
            continue
        remark = "" if file else _("Added by hand: no file has this record.")
        if in_conflict(source, [each]):
            message = _("In conflict: the file said “%(was)s” when this was corrected.")
            remark = message % {"was": _joined(each.was)}
        values = (_joined(values_of(source, each.field)), _joined(each.values))
        yield (*place, each.field, *values, each.author, _made(each, history), remark)


def _histories(records: list[int | None]) -> dict[int | None, _History]:
    written = CorrectedRow.objects.filter(record__in=records).order_by("-batch__published_move")
    columns = ("record", "batch__state", "batch__published_at", "stored_corrections")
    found: dict[int | None, _History] = defaultdict(list)
    for record, state, when, stored in written.values_list(*columns):
        if state == Batch.State.PUBLISHED:
            found[record].append((when, msgspec.json.decode(stored, type=list[Correction])))
    return found


def _made(correction: Correction, history: _History) -> str:
    """When the correction was first published. Later batches only carry it along."""
    made = None
    for when, corrections in history:
        if (correction.field, correction.values) not in [(c.field, c.values) for c in corrections]:
            break
        made = when
    return f"{timezone.localtime(made):%Y-%m-%d %H:%M}" if made else ""


def _joined(values: Sequence[str]) -> str:
    return "\n".join(filter(None, values))
