"""Describes a batch as text, for the commands to print."""

from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from importers.batches import summary
from importers.batches.inspection import inspect
from importers.batches.summary import PlacedProblem, place_of
from importers.models import Batch, Entry, Outcome
from importers.readers import reading_text

_FILES_LISTED = 15
_SIGNS = {"added": "+", "removed": "-"}


def headline(batch: Batch) -> str:
    return _("Batch %(batch)d (%(kind)s, %(project)s): %(state)s") % {
        "batch": batch.pk,
        "kind": batch.get_kind_display(),
        "project": batch.project.slug,
        "state": batch.get_state_display(),
    }


def tally(batch: Batch) -> str:
    counts = summary.counts(batch)
    excluded = _("; %(excluded)d excluded") % counts if counts["excluded"] else ""
    wording = _(
        "%(rows)d rows: %(new)d new, %(changed)d changed, %(unchanged)d unchanged, "
        "%(repeated)d repeated, %(held)d held back; %(withdrawn)d withdrawn"
    )
    return wording % counts + excluded


def describe(batch: Batch) -> str:
    parts = [[headline(batch), batch.failure or tally(batch)], _files(batch), _completeness(batch)]
    parts.append(list(problem_lines(batch)))
    return "\n\n".join(filter(None, map("\n".join, parts)))


def problem_lines(batch: Batch, *, errors_only: bool = False) -> Iterator[str]:
    for group in summary.problem_groups(batch):
        problem = group.first.problem
        if problem.is_error or not errors_only:
            severity = _("error") if problem.is_error else _("warning")
            yield f"{severity} {problem.code} {problem.field}".rstrip() + f" × {group.count}"
            for example in summary.examples(batch, group):
                yield f"  {place(example)}: {example.problem.message}"


def place(problem: PlacedProblem) -> str:
    if problem.row is None:
        return problem.file
    text = place_of(problem.file, problem.row)
    return f"{text} ({problem.key})" if problem.key else text


def entry_lines(entry: Entry) -> Iterator[str]:
    """An entry's outcome and place, then its changes line by line and its problems."""
    inspection = inspect(entry)
    row = inspection.row
    where = place_of(row.file.name, row.number) if row else ""
    yield f"{entry.get_outcome_display()} {entry.record.key if entry.record else '—'} ({where})"
    origins = {
        (each.line.element, each.line.text): f"{each.rule.id if each.rule else ''} {each.field}"
        for each in inspection.lines
    }
    if entry.outcome in (Outcome.NEW, Outcome.CHANGED):
        for change, part, text in inspection.differences:
            if change in _SIGNS:
                origin = origins.get((part, text), "").strip() if change == "added" else ""
                yield f"  {_SIGNS[change]} {part}: {text}" + (f"  [{origin}]" if origin else "")
    for problem in entry.problems.order_by("id"):
        yield f"  ! {problem.plain.message}"


def _files(batch: Batch) -> list[str]:
    files = batch.files.order_by("id").values_list("name", "format", "choices")
    if files.count() <= _FILES_LISTED:
        return [f"{name}: {reading_text(kind, choices)}" for name, kind, choices in files]
    readings = Counter(reading_text(kind, choices) for _name, kind, choices in files.iterator())
    return [
        _("%(count)d files: %(reading)s") % {"count": count, "reading": reading}
        for reading, count in readings.items()
    ]


def _completeness(batch: Batch) -> list[str]:
    rows = [
        f"  {name:<12}{filled:>9} {filled * 100 // total:>4}%"
        for name, (filled, total) in summary.completeness(batch).items()
    ]
    return [_("Completeness"), *rows] if rows else []
