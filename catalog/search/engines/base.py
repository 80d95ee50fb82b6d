"""What a search engine must do. tests/catalog/search/test_contract.py holds every engine to it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple, Protocol

from catalog.search.clauses import Between, Clause, Combined, Terms

# The field that holds each document's `title_group`.
GROUP = "title_group"

_RAREST_TRAITS = 8
_MOST_WALKED = 10_000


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
    # If not 0, hits come with their groups, and may stop short of `limit` once this many groups
    # are among them.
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

    position: IndexPosition

    def search(self, request: Request) -> Hits: ...

    def spellings(self, prefixes: Sequence[str], limit: int) -> list[list[str]]:
        """For each prefix, the commonest `spelling` terms. Some may be of removed documents."""

    def similar(self, traits: Sequence[tuple[str, str]], among: Clause, limit: int) -> list[int]:
        """Documents with these (field, term) pairs, where a rare term counts for more."""

    def versions(self) -> Iterator[tuple[int, int]]:
        """Every document's number and version, by number."""


class Writer(Protocol):
    """Changes an index. Nothing that it is given shows unless it commits."""

    def remove(self, numbers: Sequence[int]) -> None: ...

    def add(self, documents: Iterable[bytes]) -> None:
        """Adds documents, each an encoded JSON object as `documents` makes them."""

    def take_back(self, numbers: Sequence[int]) -> None:
        """Drops the documents that this writer has added for these records, to add them anew."""

    def commit(self, position: IndexPosition) -> None: ...


class Engine(Protocol):
    def snapshot(self, expected: IndexPosition | None = None) -> Snapshot:
        """Opens the index. Raises NoIndex if it is missing, damaged or of another format.

        If the last snapshot was at the `expected` position, it may briefly be reused unchecked.
        """

    def writer(self, *, afresh: bool = False) -> AbstractContextManager[Writer]:
        """With `afresh`, builds beside the live index, and the commit swaps them."""

    def is_intact(self) -> bool:
        """Checks the whole index, which may take a while."""


def is_browsing(clause: Clause) -> bool:
    """Whether the clause has only filters, and no typed text."""
    if isinstance(clause, Combined):
        return not (clause.should or clause.must_not) and all(map(is_browsing, clause.must))
    return isinstance(clause, Terms | Between)


def rarest_shared(counts: Mapping[tuple[str, str], int]) -> list[tuple[str, str]]:
    """The rarest traits that another record shares. Common ones would be slow to search."""
    shared = sorted((count, trait) for trait, count in counts.items() if count > 1)[:_RAREST_TRAITS]
    walked = accumulate((count for count, _trait in shared), initial=0)
    return [each[1] for each, n in zip(shared, walked, strict=False) if n < _MOST_WALKED]
