"""Decides each row's outcome from how its key stands."""

from dataclasses import dataclass
from typing import NamedTuple

from catalog.content import Content
from catalog.versions import digest_of
from importers.findings import Finding
from importers.mapping import Mapped
from importers.models import Absence, Outcome

_TITLE_LENGTH = 300


class Standing(NamedTuple):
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

    before: Standing
    outcome: str
    title: str
    row: int | None
    findings: list[Finding]
    published_row: int | None = None
    version: int | None = None
    rule_ids: str = ""
    absence: str = ""
    content: Content | None = None
    # False for a row that must not become its key's latest.
    may_stand: bool = True


def has_error(findings: list[Finding]) -> bool:
    return any(finding.is_error for finding in findings)


def for_row(before: Standing, row: int, mapped: Mapped, findings: list[Finding]) -> Draft:
    title = " / ".join(mapped.content.values_of("title"))[:_TITLE_LENGTH]
    if before.absence == Absence.LIBRARIAN:
        findings = [Finding("withdrawn"), *findings]
    if has_error(findings):
        return _held(before, title, row, findings)
    draft = Draft(before, Outcome.UNCHANGED, title, row, findings, published_row=row)
    draft.rule_ids = " ".join(mapped.rule_ids)
    if before.version and before.digest == digest_of(mapped.content):
        draft.version = before.version
    else:
        draft.outcome = Outcome.CHANGED if before.version else Outcome.NEW
        draft.content = mapped.content
    return draft


def for_absence(before: Standing, absence: Absence) -> Draft:
    outcome = Outcome.WITHDRAWN if before.version else Outcome.DROPPED
    return Draft(
        before, outcome, before.title, before.row, [], before.published_row, absence=absence
    )


def for_exposed(before: Standing, row: int | None, findings: list[Finding]) -> Draft:
    """Takes the record away, until a row or a mapping can make it again."""
    return Draft(before, Outcome.WITHDRAWN, before.title, row, findings, before.published_row)


def _held(before: Standing, title: str, row: int, findings: list[Finding]) -> Draft:
    """The row becomes the key's latest, and whatever is public stays."""
    draft = Draft(before, Outcome.HELD, title or before.title, row, findings)
    if any(finding.code == "long-value" for finding in findings):
        draft.may_stand = False
    elif before.absence != Absence.SOURCE:
        draft.published_row = before.published_row
        draft.version, draft.rule_ids, draft.absence = (
            before.version,
            before.rule_ids,
            before.absence,
        )
    return draft
