"""Maps a sample of the rows with a candidate's tables, and judges the pages that come out."""

from collections import Counter
from typing import NamedTuple

import msgspec

from catalog.records.borrowed_titles import needs_a_title
from importers.checks.rows import MAX_KEY_LENGTH
from importers.drafting.profile import Profile, Table
from importers.mapping import Mapped, Mapper, Mapping

_ANY_PROJECT = {"slug": "trial", "name": "trial", "institution": "trial"}
_EXAMPLES = 3


class Pages(NamedTuple):
    """The records that the sample gives. Those that a condition excludes are left out."""

    records: list[Mapped]

    @property
    def titles(self) -> list[str]:
        return [title for each in self.records for title in each.content.values_of("title")[:1]]

    @property
    def untitled(self) -> float:
        """The share of the records that have no title, nor a parent to borrow one from."""
        borrowing = sum(needs_a_title(each.content) for each in self.records)
        return 1 - self._share(len(self.titles) + borrowing)

    @property
    def alike(self) -> float:
        """The share of the records that repeat the commonest title."""
        most = max(Counter(self.titles).values(), default=1)
        return (most - 1) / max(1, len(self.records))

    @property
    def good(self) -> float:
        """The share of the records that have a title, and a key of their own."""
        titled = (each.key for each in self.records if each.content.values_of("title"))
        return self._share(len({key for key in titled if 0 < len(key) <= MAX_KEY_LENGTH}))

    def _share(self, count: int) -> float:
        return count / len(self.records) if self.records else 1


def tried(profile: Profile, tables: Table) -> Pages:
    mapper = Mapper(msgspec.convert({"format": 1, "project": _ANY_PROJECT, **tables}, Mapping))
    mapped = (mapper.map(row.tree, row.format) for row in profile.trial_rows)
    return Pages([each for each in mapped if not each.excluded_by])


def examples(texts: list[str]) -> list[str]:
    """A few of the texts, from the start, the middle and the end."""
    given = list(dict.fromkeys(filter(None, texts)))
    places = sorted({at * (len(given) - 1) // (_EXAMPLES - 1) for at in range(_EXAMPLES)})
    return [given[at] for at in places] if given else []
