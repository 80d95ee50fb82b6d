"""Decides each row's outcome from how its key stands."""

from dataclasses import dataclass
from typing import NamedTuple

from catalog.content import Content
from catalog.records.versions import digest_of
from importers.mapping import Mapped
from importers.models import Absence, Outcome
from importers.problems import Problem

_TITLE_LENGTH = 300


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
class Draft:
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
    content: Content | None = None
    # False for a row that must not become its key's latest.
    may_stand: bool = True


def has_error(problems: list[Problem]) -> bool:
    return any(problem.is_error for problem in problems)


def for_row(before: KeyState, row: int, mapped: Mapped, problems: list[Problem]) -> Draft:
    title = " / ".join(mapped.content.values_of("title"))[:_TITLE_LENGTH]
    if before.absence == Absence.LIBRARIAN:
        problems = [Problem("withdrawn"), *problems]
    if has_error(problems):
        return _held(before, title, row, problems)
    draft = Draft(before, Outcome.UNCHANGED, title, row, problems, published_row=row)
    draft.rule_ids = " ".join(mapped.rule_ids)
    if before.version and before.digest == digest_of(mapped.content):
        draft.version = before.version
    else:
        draft.outcome = Outcome.CHANGED if before.version else Outcome.NEW
        draft.content = mapped.content
    return draft


def for_absence(before: KeyState, absence: Absence) -> Draft:
    outcome = Outcome.WITHDRAWN if before.version else Outcome.DROPPED
    return Draft(
        before, outcome, before.title, before.row, [], before.published_row, absence=absence
    )


def for_exposed(before: KeyState, row: int | None, problems: list[Problem]) -> Draft:
    """Takes the record away, until a row or a mapping can make it again."""
    return Draft(before, Outcome.WITHDRAWN, before.title, row, problems, before.published_row)


def _held(before: KeyState, title: str, row: int, problems: list[Problem]) -> Draft:
    """The row becomes the key's latest, and whatever is public stays."""
    draft = Draft(before, Outcome.HELD, title or before.title, row, problems)
    if any(problem.code == "long-value" for problem in problems):
        draft.may_stand = False
    elif before.absence != Absence.SOURCE:
        draft.published_row = before.published_row
        draft.version, draft.rule_ids, draft.absence = (
            before.version,
            before.rule_ids,
            before.absence,
        )
    return draft
