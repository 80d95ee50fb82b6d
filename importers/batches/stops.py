"""The warnings that stop `--publish` and scheduled harvests until a person has seen them."""

from collections.abc import Iterator
from functools import cache, lru_cache, partial

from django.db.models import Exists, OuterRef, QuerySet

from catalog.files.media.text import searched_texts
from catalog.models import Project
from catalog.records.items import contents_of
from catalog.support import bulk
from importers import problems
from importers.batches.staging.key_states import CHUNK
from importers.batches.summary import PlacedProblem, placed
from importers.checks.inside import bare, numbers_in
from importers.checks.personal import personal_data_in
from importers.checks.text import garbled_text_in
from importers.mapping import Mapping, parse_mapping
from importers.mapping.privacy import closed_by_conditions
from importers.models import ACCEPTED_OUTCOMES, Batch, Holding, Outcome, Problem, Upgrade
from importers.projects.state import published_batches
from importers.rows.nodes import decode

_PERSONAL, _GARBLED, _DOUBT = "personal-data", "garbled-text", "doubtful-draft"
_OF_THE_FILES = ("lost-field", "new-sheet", "new-column", "new-flag")


def unseen(batch: Batch) -> Iterator[PlacedProblem]:
    """The warnings that a person must confirm: a changed layout, new personal or garbled text."""
    yield from placed(batch.problems.filter(code__in=_OF_THE_FILES).order_by("id"))
    yield from _new_doubts(batch)
    yield from unheeded_marks(batch)
    yield from _newly_public(batch, _PERSONAL)
    # An undo reads no file, and only brings back text that was public before.
    if batch.kind != Batch.Kind.REVERT:
        yield from _newly_public(batch, _GARBLED)


def cause_to_stop(batch: Batch) -> str:
    """The first such warning as a message, or "" if the batch may be published unseen."""
    if not (first := next(unseen(batch), None)):
        return ""
    return ": ".join(filter(None, [first.file, first.key, first.problem.message]))


def public_warnings(project: Project, code: str) -> QuerySet[Problem]:
    """The warnings with this code about the project's public records."""
    return Problem.objects.filter(
        Exists(Holding.objects.filter(entry=OuterRef("entry"))),
        batch__in=Batch.objects.filter(project=project),
        code=code,
        entry__outcome__in=ACCEPTED_OUTCOMES,
    )


def text_written_in(mapping: Mapping) -> str:
    """The mapping's defaults and templates, which a person wrote to be public."""
    return "\n".join(rule.default or rule.template or "" for rule in mapping.rules)


def unheeded_marks(batch: Batch) -> Iterator[PlacedProblem]:
    """The rows that a pending repair's mapping would hide, but this import would newly show."""
    upgrade = Upgrade.objects.filter(project=batch.project_id).first() if batch.upload_id else None
    if not (upgrade and (text := upgrade.findings.get("mended"))):
        return
    if published_batches(batch.project).filter(kind="repair").exists():
        return
    own, mended = batch.revision.mapping, parse_mapping(text)

    def closed(stored: str | None) -> set[str]:
        row = decode(stored or "[]")
        return set(closed_by_conditions(own, row, mended, row) if stored else ())

    entries = batch.entries.filter(stands=True, outcome__in=(Outcome.NEW, Outcome.CHANGED))
    rows = entries.order_by("id").values_list(
        *("row__file__name", "row__number", "record__key", "id", "previous__version"),
        *("row__stored_cells", "previous__published_row__stored_cells"),
    )
    for file, number, key, entry, is_public, now, was in rows.iterator(CHUNK):
        if (fields := closed(now)) and not (is_public and fields <= closed(was)):
            problem = problems.Problem("unheeded-mark", detail=batch.project.slug)
            yield PlacedProblem(problem, file, number, key, entry)


def _new_doubts(batch: Batch) -> Iterator[PlacedProblem]:
    """The draft's doubts, but for those that a person has published in spite of."""
    accepted = Problem.objects.filter(batch__in=published_batches(batch.project), code=_DOUBT)
    doubts = batch.problems.filter(code=_DOUBT).exclude(detail__in=accepted.values("detail"))
    return iter(placed(doubts.order_by("id")))


def _newly_public(batch: Batch, code: str) -> Iterator[PlacedProblem]:
    """The warnings with this code whose text no public record of the project shows yet."""
    warnings = batch.problems.filter(
        code=code, entry__stands=True, entry__outcome__in=(Outcome.NEW, Outcome.CHANGED)
    ).exclude(detail__in=public_warnings(batch.project, code).values("detail"))
    find = personal_data_in if code == _PERSONAL else garbled_text_in
    written = text_written_in(batch.revision.mapping)
    already = cache(partial(_public_numbers, batch.project))
    searched = lru_cache(maxsize=1000)(lambda text: set(map(bare, numbers_in(text))))
    for some in bulk.chunks(placed(warnings.order_by("id")), CHUNK):
        # A held-back row leaves its record public without warnings, so the page itself is read.
        entries = batch.entries.filter(id__in=[each.entry for each in some])
        version_of = dict(entries.values_list("id", "previous__version"))
        contents = contents_of(list(filter(None, version_of.values())))
        shown = {
            version: {found for line in content.lines for found in find(line.value)}
            for version, content in contents.items()
        }
        for each in some:
            found, version = each.problem.detail, version_of[each.entry or 0]
            if code == _PERSONAL and (inside := problems.InText.of(found)):
                texts = searched_texts(contents[version]) if version else []
                public = [already(inside.is_searched), *map(searched, texts)]
                if not any(bare(inside.number) in numbers for numbers in public):
                    yield each
            elif found not in shown.get(version, ()) and found not in written:
                yield each


def _public_numbers(project: Project, is_searched: bool) -> set[str]:
    """The personal data that is public. What only a file holds is less so than what is searched."""
    details = public_warnings(project, _PERSONAL).values_list("detail", flat=True).distinct()
    found = (problems.InText.of(each) or problems.InText(each, "", True, "") for each in details)
    return {bare(each.number) for each in found if each.is_searched or not is_searched}
