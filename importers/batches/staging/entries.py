"""Decides each row's outcome from its verdict and the state of its key, and writes the entries."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Model, QuerySet
from msgspec import Struct

from catalog.models import PackedLines, Version
from catalog.records.properties import STORED
from catalog.records.versions import StoredContent, stored_form, write_stored
from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK, KeyState
from importers.mapping import Mapped
from importers.models import Absence, Batch, CorrectedRow, Entry, Outcome, SourceFile, SourceRow
from importers.models import Problem as StoredProblem
from importers.problems import Problem

_TITLE_LENGTH, _DETAIL_LENGTH = 300, 500
_ROWS_BEFORE_STATISTICS = 1000
_COUNTED = [(each.part, each.of) for each in STORED if each.in_completeness]
_ENTRY_COLUMNS = (
    *("id", "batch_id", "record_id", "outcome", "title", "stands", "previous_id"),
    *("row_id", "published_row_id", "version_id", "rule_ids", "absence"),
)
_PROBLEM_COLUMNS = ("batch_id", "entry_id", "file_name", "code", "field", "detail")


class Verdict(Struct, array_like=True, gc=False):
    """A mapped and checked row, cut down to the plain data that is stored. A worker can send it."""

    key: str
    excluded_by: str
    title: str
    content: StoredContent
    rule_ids: str
    # The elements and properties that it fills, separated by spaces.
    filled: str
    problems: list[Problem]


def verdict_on(mapped: Mapped, problems: list[Problem]) -> Verdict:
    content = mapped.content
    filled = [line[0] for line in content.lines]
    filled += [part for part, value_of in _COUNTED if value_of(content)]
    return Verdict(
        mapped.key,
        mapped.excluded_by,
        " / ".join(content.values_of("title"))[:_TITLE_LENGTH],
        stored_form(content),
        " ".join(mapped.rule_ids),
        " ".join(filled),
        problems,
    )


@dataclass(slots=True)
class PendingEntry:
    """An entry to be written. With `content`, a new version is written for it."""

    before: KeyState
    outcome: str
    title: str
    row: int | None
    problems: list[Problem]
    published_row: int | None = None
    absence: str = ""
    version: int | None = None
    rule_ids: str = ""
    content: StoredContent | None = None
    # False for a row that must not become its key's latest.
    may_stand: bool = True


def has_error(problems: list[Problem]) -> bool:
    return any(problem.is_error for problem in problems)


def is_cut_short(problems: list[Problem]) -> bool:
    """Whether the row has lost the end of a value, so that no mapping may ever publish it."""
    return any(problem.code == "long-value" for problem in problems)


def for_row(before: KeyState, row: int, verdict: Verdict) -> PendingEntry:
    """The entry of a source row: excluded, held back, unchanged, changed or new."""
    title, problems = verdict.title, verdict.problems
    if verdict.excluded_by:
        return _excluded(before, title, row, problems)
    if before.absence == Absence.LIBRARIAN:
        problems = [Problem("withdrawn"), *problems]
    if problems and has_error(problems):
        return _held(before, title, row, problems)
    entry = PendingEntry(before, Outcome.UNCHANGED, title, row, problems, published_row=row)
    entry.rule_ids = verdict.rule_ids
    if before.version and before.digest == verdict.content.digest:
        entry.version = before.version
    else:
        entry.outcome = Outcome.CHANGED if before.version else Outcome.NEW
        entry.content = verdict.content
    return entry


def for_absence(before: KeyState, absence: str) -> PendingEntry:
    """The entry of a key that is to stay out of the catalogue, for the reason `absence`."""
    outcome = Outcome.WITHDRAWN if before.version else Outcome.DROPPED
    return PendingEntry(
        before, outcome, before.title, before.row, [], before.published_row, absence
    )


def for_exposed(
    before: KeyState, row: int | None, problems: list[Problem], absence: str = ""
) -> PendingEntry:
    """The entry that withdraws a record because it shows what is now private or excluded."""
    return PendingEntry(
        before, Outcome.WITHDRAWN, before.title, row, problems, before.published_row, absence
    )


def _excluded(before: KeyState, title: str, row: int, problems: list[Problem]) -> PendingEntry:
    """An excluded row's entry. The row is kept, so that a later mapping can publish it."""
    entry = PendingEntry(before, Outcome.EXCLUDED, title or before.title, row, [])
    if before.absence != Absence.SOURCE:
        entry.published_row, entry.absence = before.published_row, before.absence
    if is_cut_short(problems):
        entry.absence = entry.absence or Absence.SOURCE
    return entry


def _held(before: KeyState, title: str, row: int, problems: list[Problem]) -> PendingEntry:
    """A held-back row's entry. The key's public version, if any, stays as it is."""
    entry = PendingEntry(before, Outcome.HELD, title or before.title, row, problems)
    if is_cut_short(problems):
        entry.may_stand = False
    elif before.absence != Absence.SOURCE:
        entry.published_row, entry.absence = before.published_row, before.absence
        entry.version, entry.rule_ids = before.version, before.rule_ids
    return entry


class EntryWriter:
    """Writes one batch's entries, versions and problems in bulk."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.completeness: Counter[str] = Counter()

    def tally(self, verdicts: Iterable[Verdict]) -> None:
        """Counts the rows, and the elements that they fill, towards the batch's completeness."""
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
        self.note((entry_id, "", each) for entry_id, entry in entries for each in entry.problems)

    def note_file(self, name: str, problems: Iterable[Problem]) -> None:
        self.note((None, name, problem) for problem in problems)

    def note(self, problems: Iterable[tuple[int | None, str, Problem]]) -> None:
        """Stores each problem with its entry, or else with the name of its file."""
        batch = self.batch.pk
        rows = [
            (batch, entry, name, code, field, detail[:_DETAIL_LENGTH])
            for entry, name, (code, field, detail) in problems
        ]
        if rows:
            with transaction.atomic(savepoint=False):
                bulk.insert(StoredProblem, _PROBLEM_COLUMNS, rows)


def refresh_statistics(written: int, *tables: type[Model]) -> None:
    """Updates the query planner's statistics, if enough rows were written to matter."""
    if written >= _ROWS_BEFORE_STATISTICS:
        bulk.refresh_statistics(*tables)


def set_aside(entry_ids: list[int], outcome: Outcome) -> None:
    """Changes written entries to this outcome, so that publishing passes them over."""
    for some in bulk.chunks(entry_ids, CHUNK):
        entries = Entry.objects.filter(id__in=some)
        _delete_own_versions(entries)
        entries.update(outcome=outcome, stands=False, version=None, published_row=None, rule_ids="")


@transaction.atomic
def clear(batch: Batch) -> None:
    """Deletes all that staging wrote, except the record numbers that it gave out."""
    _delete_own_versions(batch.entries.all())
    batch.problems.all().delete()
    batch.entries.all().delete()
    SourceRow.objects.filter(file__in=SourceFile.objects.filter(batch=batch)).delete()
    corrected = CorrectedRow.objects.filter(batch=batch)
    SourceRow.objects.filter(id__in=corrected.values("row")).delete()
    corrected.delete()
    batch.files.all().delete()


def _delete_own_versions(entries: QuerySet[Entry]) -> None:
    """Deletes the versions written for entries that were never published."""
    versions = entries.filter(outcome__in=(Outcome.NEW, Outcome.CHANGED)).values("version")
    PackedLines.objects.filter(id__in=versions).delete()
    Version.objects.filter(id__in=versions).delete()
