"""Quick queries for the records that may be on a tab. They can give too many, never too few."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet
from django.db.models.expressions import CombinedExpression

from catalog.models import Project, Record
from catalog.search.engines.base import Order, Request
from catalog.search.facets.declared import FACETS
from catalog.search.index import recovery
from catalog.search.query.clauses import Between, Clause, PhraseQuery, Terms, all_of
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


class Candidates:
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
