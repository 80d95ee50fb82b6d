"""Counts a batch's outcomes and problems, for the commands, their JSON and the workbench."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Case, Count, Min, Q, QuerySet, When
from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from catalog.records.properties import STORED
from importers.models import COUNTED_OUTCOMES, ROW_OUTCOMES, Batch
from importers.models import Problem as StoredProblem
from importers.problems import ERRORS, Problem


class PlacedProblem(NamedTuple):
    """A problem with the file, row and record that it was found in."""

    problem: Problem
    file: str
    row: int | None
    key: str | None
    entry: int | None


@dataclass(frozen=True, slots=True)
class ProblemGroup:
    """The problems of one kind in one field."""

    first: PlacedProblem
    count: int

    @property
    def is_error(self) -> bool:
        return self.first.problem.is_error

    @property
    def is_grave(self) -> bool:
        """Whether the problem keeps something out of the catalogue, or takes something away."""
        return self.is_error or self.first.problem.code in ("lost-field", "still-public")


def place_of(file: str, row: int) -> str:
    return _("%(file)s, row %(row)d") % {"file": file, "row": row}


def placed(problems: QuerySet[StoredProblem]) -> Iterator[PlacedProblem]:
    rows = problems.values_list(
        *("code", "field", "detail", "file_name"),
        *("entry__row__file__name", "entry__row__number", "entry__record__key", "entry"),
    )
    for code, field, detail, file, row_file, row, key, entry in rows.iterator():
        yield PlacedProblem(Problem(code, field, detail), row_file or file, row, key, entry)


def problem_groups(batch: Batch) -> list[ProblemGroup]:
    """The batch's problems in groups: errors, then warnings of a loss, then the commonest."""
    groups = batch.problems.values("code", "field").annotate(first=Min("id"), count=Count("id"))
    counts = {(group["code"], group["field"]): group["count"] for group in groups}
    firsts = StoredProblem.objects.filter(id__in=[group["first"] for group in groups])
    firsts = firsts.order_by("id")
    found = [ProblemGroup(first, counts[first.problem[:2]]) for first in placed(firsts)]
    return sorted(found, key=lambda group: (not group.is_error, not group.is_grave, -group.count))


def errors_first(batch: Batch) -> QuerySet[StoredProblem]:
    is_error = Q(code__in=ERRORS) & (~Q(code="spoilt-identifier") | Q(detail=""))
    return batch.problems.order_by(Case(When(is_error, then=0), default=1), "id")


def examples(batch: Batch, group: ProblemGroup, limit: int = 3) -> list[PlacedProblem]:
    code, field, _detail = group.first.problem
    return list(placed(batch.problems.filter(code=code, field=field).order_by("id")[:limit]))


def counts(batch: Batch | None) -> dict[str, int]:
    stored = batch.counts if batch else {}
    counted = {outcome.value: stored.get(outcome, 0) for outcome in COUNTED_OUTCOMES}
    return {"rows": sum(counted[outcome] for outcome in ROW_OUTCOMES), **counted}


def completeness(batch: Batch) -> dict[str, tuple[int, int]]:
    """For each element and counted property: the rows that have it, and the rows mapped."""
    rows = batch.completeness.get("rows", 0)
    counted = [each.part for each in STORED if each.in_completeness]
    names = [*ELEMENTS, *counted] if rows else []
    return {name: (batch.completeness.get(name, 0), rows) for name in names}


def encodings(batch: Batch) -> list[str]:
    """The encodings that the batch's text files were read in."""
    files = batch.files.filter(choices__has_key="encoding").order_by()
    return sorted(files.values_list("choices__encoding", flat=True).distinct())


def json_summary(batch: Batch | None) -> dict[str, Any]:
    """What `--json` prints. `batch` is None when a mapping was saved with no records to change."""
    return {
        "batch": batch.pk if batch else None,
        "state": batch.state if batch else Batch.State.PUBLISHED,
        **counts(batch),
        "encodings": encodings(batch) if batch else [],
        "problems": [_json_group(group) for group in problem_groups(batch)] if batch else [],
    }


def _json_group(group: ProblemGroup) -> dict[str, Any]:
    problem, file, row, key, _entry = group.first
    return {
        "severity": problem.severity,
        "code": problem.code,
        "file": file,
        "row": row,
        "key": key,
        "field": problem.field,
        "message": problem.message,
        "count": group.count,
    }
