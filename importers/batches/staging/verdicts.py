"""A mapped and checked row, cut down to what is stored: plain data, which a worker can send."""

from msgspec import Struct

from catalog.records.properties import STORED
from catalog.records.versions import StoredContent, stored_form
from importers.mapping import Mapped
from importers.problems import Problem

_TITLE_LENGTH = 300
_COUNTED = [(each.part, each.of) for each in STORED if each.in_completeness]


class Verdict(Struct, array_like=True, gc=False):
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
