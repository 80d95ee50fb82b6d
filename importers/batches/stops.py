"""The warnings that stop `--publish` and scheduled harvests until a person has seen them."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef

from catalog.records.items import contents_of
from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK
from importers.batches.summary import PlacedProblem, placed
from importers.checks.personal import personal_data_in
from importers.checks.text import garbled_text_in
from importers.models import ACCEPTED_OUTCOMES, Batch, Holding, Outcome, Problem
from importers.repairs.waiting import unheeded_marks

_PERSONAL, _GARBLED = "personal-data", "garbled-text"
_OF_THE_FILES = ("lost-field", "new-sheet", "new-column", "new-flag")


def unseen(batch: Batch) -> Iterator[PlacedProblem]:
    """The warnings of a loss, and of something that is about to be public for the first time."""
    yield from placed(batch.problems.filter(code__in=_OF_THE_FILES).order_by("id"))
    yield from unheeded_marks(batch)
    yield from _newly_public(batch, _PERSONAL)
    # An undo reads no file, and only brings back text that was public before.
    if batch.kind != "revert":
        yield from _newly_public(batch, _GARBLED)


def cause_to_stop(batch: Batch) -> str:
    """The first such warning as a message, or "" if the batch may be published unseen."""
    if not (first := next(unseen(batch), None)):
        return ""
    return ": ".join(filter(None, [first.file, first.key, first.problem.message]))


def _newly_public(batch: Batch, code: str) -> Iterator[PlacedProblem]:
    """The warnings with this code whose text no public record of the project shows yet."""
    is_current = Holding.objects.filter(entry=OuterRef("entry"))
    in_public_records = Problem.objects.filter(
        Exists(is_current),
        batch__in=Batch.objects.filter(project=batch.project_id),
        code=code,
        entry__outcome__in=ACCEPTED_OUTCOMES,
    )
    warnings = batch.problems.filter(
        code=code, entry__stands=True, entry__outcome__in=(Outcome.NEW, Outcome.CHANGED)
    ).exclude(detail__in=in_public_records.values("detail"))
    find = personal_data_in if code == _PERSONAL else garbled_text_in
    rules = batch.revision.mapping.rules
    written = "\n".join(rule.default or rule.template or "" for rule in rules)
    for some in bulk.chunks(placed(warnings.order_by("id")), CHUNK):
        # A held-back row leaves its record public without warnings, so the page itself is read.
        entries = batch.entries.filter(id__in=[each.entry for each in some])
        version_of = dict(entries.values_list("id", "previous__version"))
        shown = {
            version: {found for line in content.lines for found in find(line.value)}
            for version, content in contents_of(list(filter(None, version_of.values()))).items()
        }
        for each in some:
            found, public = each.problem.detail, shown.get(version_of[each.entry or 0], ())
            # What the mapping itself says, such as the archive's own address, a person has written.
            if found not in public and found not in written:
                yield each
