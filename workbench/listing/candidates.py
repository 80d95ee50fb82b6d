"""Quick ways to the numbers of the records that may be on a tab. Each may name too many."""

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

# So many records can be looked at one by one.
FEW = 60_000
# A batch is asked whether later ones have replaced it if it has more entries than this.
LARGE = 2_000
WINDOW = 5_000

# None stands for more than a few.
Numbers = set[int] | None


class Candidates:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._published = Batch.objects.filter(project=project, state=Batch.State.PUBLISHED)

    def all(self) -> Numbers:
        return _few(Record.objects.filter(project=self.project).values_list("id", flat=True))

    def with_outcome(self, *outcomes: Outcome) -> Numbers:
        entries = Entry.objects.filter(batch__in=self._batches, outcome__in=outcomes)
        return self._with_remnants(_few(entries.values_list("record", flat=True)))

    def with_problem(self, code: str) -> Numbers:
        return self._with_remnants(
            _few(self._problems(code).values_list("entry__record", flat=True))
        )

    def corrected(self) -> Numbers:
        rows = CorrectedRow.objects.filter(batch__in=self._published)
        return _few(rows.values_list("record", flat=True))

    def present(self, codes: Iterable[str]) -> set[str]:
        """Exactly those of the problems that some record has now."""
        standing = Holding.objects.filter(entry=OuterRef("entry"))
        found = {code for code in codes if self._problems(code).filter(Exists(standing)).exists()}
        for remnant in self._remnants.values():
            found.update(Problem.objects.filter(entry__in=remnant).values_list("code", flat=True))
        return found

    def indexed(self, text: str, lacks_picture: bool, after: int) -> list[int]:
        """The next public records in the search index. Raises Unavailable or TooComplex."""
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

    def _with_remnants(self, numbers: Numbers) -> Numbers:
        return either(numbers, *(set(each.values()) for each in self._remnants.values()))

    @cached_property
    def _batches(self) -> QuerySet[Batch]:
        return self._published.exclude(id__in=list(self._remnants))

    @cached_property
    def _remnants(self) -> dict[int, dict[int, int]]:
        """For each large batch that little is left of: its standing entries, and their records.

        Otherwise every earlier import of a collection would be read through again.
        """
        found = {}
        for batch, counts in self._published.values_list("id", "counts"):
            if sum(counts.values()) > LARGE and (ends := list(_ends_of(batch))):
                # By the range alone, which another project's entries may share: with the batch
                # in the query, a database may start from its entries.
                holdings = Holding.objects.filter(entry__gte=min(ends), entry__lte=max(ends))
                standing = list(holdings.values_list("entry", "record", "entry__batch")[:LARGE])
                if len(standing) < LARGE:
                    found[batch] = {entry: record for entry, record, of in standing if of == batch}
        return found


def unindexed(project: str) -> CombinedExpression:
    """Keeps a database from starting at the project, and reading all its records each step."""
    return F(project) + 0


def either(*each: Numbers) -> Numbers:
    known = [numbers for numbers in each if numbers is not None]
    return set[int]().union(*known) if len(known) == len(each) else None


def _few(numbers: "QuerySet[Any, Any]") -> Numbers:
    found = list(numbers[: FEW + 1])
    return set(filter(None, found)) if len(found) <= FEW else None


def _ends_of(batch: int) -> Iterator[int]:
    """Its first and last entry of each outcome, which is how entries are indexed."""
    for outcome in Outcome:
        ids = Entry.objects.filter(batch=batch, outcome=outcome).values_list("id", flat=True)
        if first := ids.first():
            yield from (first, ids.last() or first)
