"""One entry in full: its source row, its lines with their origins, and what it changes."""

from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from django.utils.translation import ngettext

from catalog.content import REGION, SEARCHED, Content
from catalog.files.media import names, store
from catalog.files.media.text import searched_texts
from catalog.models import Record
from catalog.records.items import contents_of
from catalog.records.properties import REGIONS, STORED
from importers.batches.attachments.finder import map_row
from importers.mapping import Mapper
from importers.mapping.showing import Shown, lines_shown
from importers.models import ACCEPTED_OUTCOMES, Entry, Outcome, SourceRow


class Difference(NamedTuple):
    change: Literal["kept", "added", "removed"]
    # An element, or a stored property's `part`.
    part: str
    text: str


class Inspection(NamedTuple):
    # The row behind `content`, which knows its file and number.
    row: SourceRow | None
    # What the row maps to, even if it is held back. For a withdrawal, what goes.
    content: Content
    lines: list[Shown]
    differences: list[Difference]


def inspect(entry: Entry) -> Inspection:
    previous = entry.previous.version_id if entry.previous else None
    stored = contents_of([version for version in (entry.version_id, previous) if version])
    before = stored.get(previous or 0, Content(()))
    if entry.outcome in (Outcome.WITHDRAWN, Outcome.DROPPED):
        return Inspection(
            entry.published_row, before, [], differences(before, Content(()), entry.record)
        )

    mapping = entry.batch.revision.mapping
    if entry.outcome in ACCEPTED_OUTCOMES:
        row, content = entry.published_row, stored[entry.version_id or 0]
        rule_ids = entry.rule_ids.split()
    else:
        assert entry.row
        row, mapped = entry.row, map_row(Mapper(mapping), entry.row)
        content, rule_ids = mapped.content, mapped.rule_ids
    lines = lines_shown(content, rule_ids, mapping, row.file.format if row else "")
    return Inspection(row, content, lines, differences(before, content, entry.record))


def differences(before: Content, after: Content, record: Record | None = None) -> list[Difference]:
    """What changes. A searched file has the name under which `record` was given it."""
    old, new = _statements(before), _statements(after)
    found: list[Difference] = []
    for tag, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag == "equal":
            found += [Difference("kept", *each) for each in old[i:j]]
        else:
            found += [Difference("removed", *each) for each in old[i:j]]
            found += [Difference("added", *each) for each in new[k:m]]
    return [
        each._replace(text=_as_delivered(record, each.text)) if each.part == SEARCHED else each
        for each in found
    ]


def _as_delivered(record: Record | None, kept: str) -> str:
    count = (store.facts_of(kept) or store.Facts()).pages
    name = (record and names.noted(record.project, record.key, kept)) or kept
    pages = ngettext("%(count)d page", "%(count)d pages", count) % {"count": count}
    return f"{name} ({pages})" if count else name


def _statements(content: Content) -> list[tuple[str, str]]:
    statements = [(line.element, line.text) for line in content.lines]
    for each in STORED:
        if value := each.of(content):
            statements += [(each.part, text) for text in each.statements(value)]
    if region := dict(content.extras).get(REGION):
        statements.append((REGION, str(REGIONS[region])))
    return statements + [(SEARCHED, text.name) for text in searched_texts(content)]
