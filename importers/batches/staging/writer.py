"""Writes a batch's entries, versions and problems, and removes them again."""

from collections import Counter
from collections.abc import Iterable, Sequence

from django.db import transaction
from django.db.models import Model, QuerySet

from catalog.models import PackedLines, Record, Version
from catalog.records.versions import write_stored
from catalog.support import bulk
from importers.batches.staging.outcomes import PendingEntry
from importers.batches.staging.verdicts import Verdict
from importers.models import Batch, CorrectedRow, Entry, Holding, Outcome, SourceFile, SourceRow
from importers.models import Problem as StoredProblem
from importers.problems import Problem

_DETAIL_LENGTH = 500
_WORTH_MEASURING = 1000
_ENTRY_COLUMNS = (
    *("id", "batch_id", "record_id", "outcome", "title", "stands", "previous_id"),
    *("row_id", "published_row_id", "version_id", "rule_ids", "absence"),
)


class EntryWriter:
    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.completeness: Counter[str] = Counter()
        self._unmeasured = 0

    def tally(self, verdicts: Iterable[Verdict]) -> None:
        patterns = Counter([each.filled for each in verdicts if not each.excluded_by])
        for filled, count in patterns.items():
            self.completeness.update(dict.fromkeys(["rows", *filled.split()], count))

    @transaction.atomic(savepoint=False)
    def write(self, pending: Sequence[PendingEntry]) -> None:
        versions = iter(write_stored([entry.content for entry in pending if entry.content]))
        entries = list(zip(bulk.reserve_ids(Entry, len(pending)), pending, strict=True))
        batch = self.batch.pk
        rows = [
            (
                *(entry_id, batch, entry.before.record, str(entry.outcome), entry.title),
                *(entry.may_stand and entry.before.record is not None, entry.before.entry),
                *(entry.row, entry.published_row),
                next(versions) if entry.content else entry.version,
                *(entry.rule_ids, str(entry.absence)),
            )
            for entry_id, entry in entries
        ]
        bulk.insert(Entry, _ENTRY_COLUMNS, rows)
        self._unmeasured += len(rows)
        self.note_rows((entry_id, each) for entry_id, entry in entries for each in entry.problems)

    def refresh_statistics(self) -> None:
        if self._unmeasured >= _WORTH_MEASURING:
            bulk.refresh_statistics(
                Record, Version, PackedLines, Entry, Holding, SourceRow, StoredProblem
            )
        self._unmeasured = 0

    def note_rows(self, problems: Iterable[tuple[int, Problem]]) -> None:
        self._note((entry, "", problem) for entry, problem in problems)

    def note_file(self, name: str, problems: Iterable[Problem]) -> None:
        self._note((None, name, problem) for problem in problems)

    def _note(self, problems: Iterable[tuple[int | None, str, Problem]]) -> None:
        batch = self.batch.pk
        rows = [
            (batch, entry, name, code, field, detail[:_DETAIL_LENGTH])
            for entry, name, (code, field, detail) in problems
        ]
        if rows:
            with transaction.atomic(savepoint=False):
                bulk.insert(
                    StoredProblem,
                    ("batch_id", "entry_id", "file_name", "code", "field", "detail"),
                    rows,
                )


def refresh_statistics_after(batch: Batch, *changed: type[Model]) -> None:
    if sum(batch.counts.values()) >= _WORTH_MEASURING:
        bulk.refresh_statistics(*changed)


def delete_own_versions(entries: QuerySet[Entry]) -> None:
    """Deletes the versions written for entries that were never published."""
    versions = entries.filter(outcome__in=(Outcome.NEW, Outcome.CHANGED)).values("version")
    PackedLines.objects.filter(id__in=versions).delete()
    Version.objects.filter(id__in=versions).delete()


@transaction.atomic
def clear(batch: Batch) -> None:
    """Deletes all that staging wrote, but for the numbers it gave."""
    delete_own_versions(batch.entries.all())
    batch.problems.all().delete()
    batch.entries.all().delete()
    SourceRow.objects.filter(file__in=SourceFile.objects.filter(batch=batch)).delete()
    corrected = CorrectedRow.objects.filter(batch=batch)
    SourceRow.objects.filter(id__in=corrected.values("row")).delete()
    corrected.delete()
    batch.files.all().delete()
