"""Finds a tab's records in order of number, in short steps, until it has enough or times out.

A page starts after a record number, so a late page costs no more than the first.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.expressions import CombinedExpression, RawSQL
from django.utils.functional import Promise

from catalog.models import Project, Record
from catalog.models.same_object import Distinction, SameObject
from catalog.search.clauses import Between, Clause, PhraseQuery, Terms, all_of
from catalog.search.engines.base import Order, Request
from catalog.search.errors import TooComplex, Unavailable
from catalog.search.facets.declared import FACETS
from catalog.search.index import recovery
from catalog.support import bulk
from catalog.text.folding import fold
from catalog.text.tokens import is_word, tokens_of
from importers.models import Batch, CorrectedRow, Entry, Holding, Outcome, Problem

# The most record numbers that are worth checking one by one.
MAX_CANDIDATES = 60_000
# A batch with more entries than this is skipped once later batches have replaced most of them.
LARGE_BATCH = 2_000
# The most numbers that one query of the search index, or of the keys, returns.
WINDOW = 5_000

# Record numbers, or None if there are more than MAX_CANDIDATES.
Numbers = set[int] | None
PAGE_TIMEOUT_SECONDS = 0.8
COUNT_TIMEOUT_SECONDS = 0.25
NUMBERS_PER_STEP = 2_500
RANGE_PER_STEP = 20_000
_NOT_PUBLIC = (Outcome.HELD, Outcome.WITHDRAWN, Outcome.EXCLUDED, Outcome.DROPPED)

# Each step is a condition that picks holdings to check, and the last record number that it covers.
_Steps = Iterator[tuple[Q, int]]


class Candidates:
    """Quick queries for the records that may be on a tab. They give too many, never too few."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._published = Batch.objects.filter(project=project, state=Batch.State.PUBLISHED)

    def all(self) -> Numbers:
        return _if_few(Record.objects.filter(project=self.project).values_list("id", flat=True))

    def with_outcome(self, *outcomes: Outcome) -> Numbers:
        entries = Entry.objects.filter(batch__in=self._batches, outcome__in=outcomes)
        return self._with_superseded(_if_few(entries.values_list("record", flat=True)))

    def with_problem(self, code: str) -> Numbers:
        numbers = self._problems(code).values_list("entry__record", flat=True)
        return self._with_superseded(_if_few(numbers))

    def corrected(self) -> Numbers:
        rows = CorrectedRow.objects.filter(batch__in=self._published)
        return _if_few(rows.values_list("record", flat=True))

    def also_listed(self) -> Numbers:
        joined = SameObject.objects.alias(owner=unindexed("record__project"))
        joined = joined.filter(owner=self.project.pk)
        said = (Distinction.objects.values_list(side, flat=True) for side in ("record", "other"))
        return union(*map(_if_few, (joined.values_list("record", flat=True), *said)))

    def present(self, codes: Iterable[str]) -> set[str]:
        """The problem codes, of those given, that some record of the project currently has."""
        current = Holding.objects.filter(entry=OuterRef("entry"))
        found = {code for code in codes if self._problems(code).filter(Exists(current)).exists()}
        for entries in self._superseded.values():
            found.update(Problem.objects.filter(entry__in=entries).values_list("code", flat=True))
        return found

    def indexed(self, text: str, lacks_picture: bool, after: int) -> list[int]:
        """The next matching public records in the index. Raises Unavailable or TooComplex."""
        clauses: list[Clause] = [Terms("project", (str(self.project.pk),))]
        clauses += [Between("number", after + 1, None)] if after else []
        clauses += FACETS["has_image"].clauses(["0"], {}) if lacks_picture else []
        if tokens := tokens_of(text):
            clauses.append(PhraseQuery(("title",), tokens, prefix=is_word(tokens[-1])))
        request = Request(all_of(*clauses), Order("number"), limit=WINDOW)
        return recovery.read(lambda index: index.search(request)).numbers

    def keyed(self, text: str, after: int, end: int) -> list[int]:
        """The next records whose keys hold the text, up to the number `end`."""
        found = Record.objects.filter(id__gt=after, id__lte=end).filter(key__icontains=text)
        own = found.alias(owner=unindexed("project")).filter(owner=self.project.pk)
        return list(own.order_by("id").values_list("id", flat=True)[:WINDOW])

    def _problems(self, code: str) -> QuerySet[Problem]:
        return Problem.objects.filter(batch__in=self._batches, code=code)

    def _with_superseded(self, numbers: Numbers) -> Numbers:
        return union(numbers, *(set(each.values()) for each in self._superseded.values()))

    @cached_property
    def _batches(self) -> QuerySet[Batch]:
        return self._published.exclude(id__in=list(self._superseded))

    @cached_property
    def _superseded(self) -> dict[int, dict[int, int]]:
        """Maps each large, mostly replaced batch to its still current entries and their records.

        Without this, every earlier import of a collection would be read through again.
        """
        found = {}
        for batch, counts in self._published.values_list("id", "counts"):
            if sum(counts.values()) > LARGE_BATCH and (ends := list(_ends_of(batch))):
                # Only the range is in the query, though other batches' entries may lie in it.
                # With the batch in it too, a database may scan all of the batch's entries.
                holdings = Holding.objects.filter(entry__gte=min(ends), entry__lte=max(ends))
                current = list(
                    holdings.values_list("entry", "record", "entry__batch")[:LARGE_BATCH]
                )
                if len(current) < LARGE_BATCH:
                    found[batch] = {entry: record for entry, record, of in current if of == batch}
        return found


def unindexed(project: str) -> CombinedExpression:
    """The project's column as an expression, so that no query plan scans the whole project."""
    return F(project) + 0


def union(*each: Numbers) -> Numbers:
    known = [numbers for numbers in each if numbers is not None]
    return set[int]().union(*known) if len(known) == len(each) else None


def _if_few(numbers: "QuerySet[Any, Any]") -> Numbers:
    found = list(numbers[: MAX_CANDIDATES + 1])
    return set(filter(None, found)) if len(found) <= MAX_CANDIDATES else None


def _ends_of(batch: int) -> Iterator[int]:
    """The ids of the batch's first and last entry of each outcome, which the index gives fast."""
    for outcome in Outcome:
        ids = Entry.objects.filter(batch=batch, outcome=outcome).values_list("id", flat=True)
        if first := ids.first():
            yield from (first, ids.last() or first)


class Tab(NamedTuple):
    """`condition` says which records are on the tab, and `candidates` where to look for them."""

    label: str | Promise
    lead: str | Promise
    condition: Q
    candidates: Callable[[Candidates], Numbers] = lambda candidates: None
    # Whether all its records are public, and so in the search index.
    is_public: bool = False
    lacks_picture: bool = False


class Found(NamedTuple):
    numbers: list[int]
    # The last record number that was checked, or None if the search came to the end.
    reached: int | None


def matches(folded: str, title: str, key: str | None) -> bool:
    """Whether a record's title or key contains the text, which must be folded already."""
    return folded in fold(title) or folded in fold(key or "")


def find(project: Project, tab: Tab, text: str, after: int, needed: int, wanted: int) -> Found:
    """Finds up to `wanted` records. Those past `needed` only serve the count, and get less time."""
    start, folded = time.monotonic(), fold(text)
    own = Holding.objects.alias(owner=unindexed("record__project")).filter(owner=project.pk)
    rows = own.filter(tab.condition).order_by("record_id")
    numbers: list[int] = []
    reached = None
    for scope, end in _steps(Candidates(project), tab, text, after):
        allowed = PAGE_TIMEOUT_SECONDS if len(numbers) < needed else COUNT_TIMEOUT_SECONDS
        if reached and time.monotonic() - start > allowed:
            return Found(numbers, reached)
        if folded:
            named = rows.filter(scope).values_list("record", "entry__title", "record__key")
            numbers += [number for number, title, key in named if matches(folded, title, key)]
        else:
            numbers += rows.filter(scope).values_list("record", flat=True)[: wanted - len(numbers)]
        if len(numbers) >= wanted:
            return Found(numbers[:wanted], numbers[wanted - 1])
        reached = end
    return Found(numbers, None)


def _steps(among: Candidates, tab: Tab, text: str, after: int) -> _Steps:
    """Takes the cheapest way: a few candidates, else the search index, else a scan by number."""
    if (few := tab.candidates(among)) is not None or (few := among.all()) is not None:
        yield from _by_numbers(few, after)
        return
    if tokens_of(text) or (tab.lacks_picture and not text):
        others: Numbers = set() if tab.is_public else among.with_outcome(*_NOT_PUBLIC)
        if others is not None:
            # If the index fails, the scan below goes on from where it stopped.
            with suppress(Unavailable, TooComplex):
                for scope, end in _by_index(among, tab, text, after, others):
                    yield scope, end
                    after = end
                return
    first = Record.objects.values_list("id", flat=True).first() or 1
    for start in range(max(after, first - 1), _last_number(), RANGE_PER_STEP):
        end = start + RANGE_PER_STEP
        yield Q(record__gt=start, record__lte=end), end


def _by_index(among: Candidates, tab: Tab, text: str, after: int, others: set[int]) -> _Steps:
    end, last = after, _last_number()
    while end < last:
        titled = among.indexed(text, tab.lacks_picture, after)
        # A full window says nothing of the numbers beyond its own last.
        end = titled[-1] if len(titled) == WINDOW else last
        keyed = among.keyed(text, after, end) if text else []
        end = keyed[-1] if len(keyed) == WINDOW else end
        yield from _by_numbers({each for each in (*titled, *keyed, *others) if each <= end}, after)
        after = end


def _last_number() -> int:
    return Record.objects.values_list("id", flat=True).last() or 0


def _by_numbers(numbers: set[int], after: int) -> _Steps:
    for chunk in bulk.chunks(sorted(each for each in numbers if each > after), NUMBERS_PER_STEP):
        yield Q(record__in=_as_subquery(chunk)), chunk[-1]


def _as_subquery(numbers: list[int]) -> RawSQL:
    """The numbers as one parameter. The ORM spends longer on a list than the database does."""
    if connection.vendor == "postgresql":
        return RawSQL("SELECT unnest(%s::bigint[])", [numbers])
    return RawSQL("SELECT value FROM json_each(%s)", [bulk.as_json(numbers)])
