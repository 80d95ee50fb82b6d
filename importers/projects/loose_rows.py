"""The held-back rows that no key stands on: without a key, with another row's, or malformed."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, QuerySet

from catalog.models import Project
from importers.models import CorrectedRow, Entry, Holding, Outcome, SourceFile
from importers.projects.state import published_batches

_CHUNK = 200


def loose_entries(project: Project) -> QuerySet[Entry]:
    """The latest published upload's held-back rows that have no record, even if corrected."""
    files = SourceFile.objects.filter(batch=OuterRef("pk")).exclude(name="")
    latest = published_batches(project).filter(Exists(files)).order_by("published_move").last()
    stood_on = Holding.objects.filter(record=OuterRef("record"), entry__row=OuterRef("row"))
    held = Entry.objects.filter(batch=latest.pk if latest else 0, outcome=Outcome.HELD)
    return held.filter(~Exists(stood_on), stands=False, row__isnull=False)


def unmended(project: Project, entries: QuerySet[Entry]) -> Iterator[Entry]:
    """The entries whose rows have not been corrected, in order, with their files and records."""
    mends = published_batches(project).filter(kind="correct")
    # A mended row is a copy, which keeps the place of its original.
    copies = CorrectedRow.objects.filter(batch__in=mends)
    mended = set(copies.values_list("row__file", "row__number"))
    entries = entries.select_related("row__file", "record").order_by("id")
    entries = entries.defer("row__stored_cells", "row__file__fields", "row__file__filled_fields")
    after = 0
    while some := list(entries.filter(id__gt=after)[:_CHUNK]):
        yield from (e for e in some if e.row and (e.row.file_id, e.row.number) not in mended)
        after = some[-1].pk
