"""Decides each row's outcome from the state of its key."""

from dataclasses import dataclass
from typing import NamedTuple

from catalog.records.versions import StoredContent
from importers.batches.staging.verdicts import Verdict
from importers.models import Absence, Outcome
from importers.problems import Problem


class KeyState(NamedTuple):
    """A key's record and, if a published batch has dealt with it, its current entry."""

    record: int | None = None
    key: str = ""
    entry: int | None = None
    row: int | None = None
    published_row: int | None = None
    version: int | None = None
    digest: str = ""
    rule_ids: str = ""
    absence: str = ""
    title: str = ""


@dataclass(slots=True)
class PendingEntry:
    """An entry to be written. With `content`, a new version is written for it."""

    before: KeyState
    outcome: str
    title: str
    row: int | None
    problems: list[Problem]
    published_row: int | None = None
    version: int | None = None
    rule_ids: str = ""
    absence: str = ""
    content: StoredContent | None = None
    # False for a row that must not become its key's latest.
    may_stand: bool = True


def has_error(problems: list[Problem]) -> bool:
    return any(problem.is_error for problem in problems)


def for_row(before: KeyState, row: int, verdict: Verdict) -> PendingEntry:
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


def for_absence(before: KeyState, absence: Absence) -> PendingEntry:
    outcome = Outcome.WITHDRAWN if before.version else Outcome.DROPPED
    return PendingEntry(
        before, outcome, before.title, before.row, [], before.published_row, absence=absence
    )


def for_exposed(
    before: KeyState, row: int | None, problems: list[Problem], absence: str = ""
) -> PendingEntry:
    """Takes the record away, until a row or a mapping can make it again."""
    return PendingEntry(
        before,
        Outcome.WITHDRAWN,
        before.title,
        row,
        problems,
        before.published_row,
        absence=absence,
    )


def _excluded(before: KeyState, title: str, row: int, problems: list[Problem]) -> PendingEntry:
    """The row becomes the key's latest, so that a later mapping can let it in."""
    entry = PendingEntry(before, Outcome.EXCLUDED, title or before.title, row, [])
    if before.absence != Absence.SOURCE:
        entry.published_row, entry.absence = before.published_row, before.absence
    if is_cut_short(problems):
        # No mapping may publish this row, so its key waits for another.
        entry.absence = entry.absence or Absence.SOURCE
    return entry


def is_cut_short(problems: list[Problem]) -> bool:
    return any(problem.code == "long-value" for problem in problems)


def _held(before: KeyState, title: str, row: int, problems: list[Problem]) -> PendingEntry:
    """The row becomes the key's latest, and whatever is public stays."""
    entry = PendingEntry(before, Outcome.HELD, title or before.title, row, problems)
    if is_cut_short(problems):
        entry.may_stand = False
    elif before.absence != Absence.SOURCE:
        entry.published_row = before.published_row
        entry.version, entry.rule_ids, entry.absence = (
            before.version,
            before.rule_ids,
            before.absence,
        )
    return entry
