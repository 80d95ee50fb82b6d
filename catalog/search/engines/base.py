"""What a search engine must do. tests/catalog/search/test_contract.py holds every engine to it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from catalog.search.query.clauses import Clause

# Every document has one value of this field. See index/title_groups.py.
GROUP = "title_group"


class IndexPosition(NamedTuple):
    """The last change that an index holds."""

    change: int = 0
    token: str = ""


class Order(NamedTuple):
    field: str
    descending: bool = False


@dataclass(frozen=True, slots=True)
class Request:
    clause: Clause
    # None orders by score times the document's `weight`.
    order: Order | None = None
    offset: int = 0
    limit: int = 0
    # The fields to count by value, and how many of the most frequent are wanted. None is all.
    sizes: Mapping[str, int | None] = field(default_factory=dict)
    # If not 0, hits come with their groups, and may stop short of `limit` once they have so many.
    groups_wanted: int = 0


class Hits(NamedTuple):
    total: int
    numbers: list[int]
    # By field, then by value. Every count is exact.
    counts: dict[str, dict[str, int]]
    # The group of each of `numbers`, if asked for.
    groups: Sequence[int] = ()


class Snapshot(Protocol):
    """An index, open for reading. Its methods raise Unavailable, or NoIndex if it is damaged."""

    @property
    def position(self) -> IndexPosition: ...

    def search(self, request: Request) -> Hits: ...

    def spellings(self, prefixes: Sequence[str], limit: int) -> list[list[str]]:
        """For each prefix, the commonest `spelling` terms. Some may be of removed documents."""

    def similar(self, traits: Sequence[tuple[str, str]], among: Clause, limit: int) -> list[int]:
        """Documents with these (field, term) pairs, where a rare term counts for more."""

    def versions(self) -> Iterator[tuple[int, int]]:
        """Every document's number and version, by number."""


class Writer(Protocol):
    """What it is given stays invisible for good if it never commits."""

    def remove(self, numbers: Sequence[int]) -> None: ...

    def add(self, documents: Iterable[bytes]) -> None:
        """Each is a JSON object, as index/documents.py makes them."""

    def commit(self, position: IndexPosition) -> None: ...


class Engine(Protocol):
    def snapshot(self, expected: IndexPosition | None = None) -> Snapshot:
        """Raises NoIndex if the index is missing, damaged or of another format.

        If the last snapshot was at the `expected` position, it may briefly be given unchecked.
        """

    def writer(self, *, afresh: bool = False) -> AbstractContextManager[Writer]:
        """With `afresh`, builds beside the live index, and the commit swaps them."""

    def is_intact(self) -> bool:
        """Checks the whole index, which may take a while."""
