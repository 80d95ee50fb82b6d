"""Reads and writes source rows together with the corrections that lie over them."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, Self

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support import bulk
from importers.corrections import overlay
from importers.corrections.overlay import Correction
from importers.corrections.rebasing import rebased
from importers.models import Batch, CorrectedRow, Holding, SourceRow
from importers.problems import Problem
from importers.projects.state import published_batches
from importers.readers.limits import MAX_VALUE_CHARACTERS
from importers.rows.nodes import Cells, Node, encode
from importers.rows.patches import Patch

_QUOTED_LENGTH = 200


class Layers(NamedTuple):
    """A row as its file has it, with the librarians' corrections. `tree` is the two combined."""

    source: Node
    corrections: Sequence[Correction] = ()
    is_added: bool = False

    @property
    def tree(self) -> Node:
        return overlay.corrected(self.source, self.corrections) if self.corrections else self.source

    @property
    def conflicts(self) -> list[Correction]:
        return overlay.in_conflict(self.source.cells, self.corrections)

    @property
    def problems(self) -> list[Problem]:
        return [_conflict_warning(self.source.cells, each) for each in self.conflicts]

    def changed(self, patch: Patch, author: str) -> Self:
        corrections = overlay.revised(self.source, self.corrections, patch, author)
        return self._replace(corrections=corrections)

    def over(self, source: Node) -> "Layers":
        """Carries the corrections over to `source`, the same key's row in a newer file.

        Pictures added by hand always stay, since no file can bring them.
        """
        kept = [c for c in self.corrections if self.source.cells or c.field == overlay.PICTURES]
        return Layers(source, list(rebased(self.source, source, kept)))


def layers_of(row: SourceRow) -> Layers:
    return corrected_among([row.pk]).get(row.pk) or Layers(row.tree)


def corrected_among(row_ids: Collection[int]) -> dict[int, Layers]:
    """The layers of those rows that have any. Takes at most a chunk of ids."""
    found = CorrectedRow.objects.filter(row__in=row_ids)
    return {each.pk: Layers(each.source, each.corrections, each.is_added) for each in found}


def conflicts_among(row_ids: Collection[int]) -> dict[int, list[Problem]]:
    conflicting = CorrectedRow.objects.filter(row__in=row_ids, has_conflict=True)
    return {each.pk: Layers(each.source, each.corrections).problems for each in conflicting}


def live_corrections(project: Project) -> QuerySet[CorrectedRow]:
    """The corrections of each key's current source row."""
    standing = Holding.objects.filter(record=OuterRef("record"), entry__row=OuterRef("row"))
    live = CorrectedRow.objects.filter(Exists(standing), batch__in=published_batches(project))
    # A row whose last correction was taken back is noted too, since its batch wrote it.
    return live.exclude(stored_corrections="[]")


def given_keys(project: Project) -> QuerySet[CorrectedRow]:
    """The live corrections that gave a file's row a key by hand."""
    return live_corrections(project).filter(is_added=True).exclude(stored_cells="[]")


def note_layers(batch: Batch, rows: Iterable[tuple[int, int | None, Layers]]) -> None:
    """Stores each (row, record, layers). Call it in the transaction that writes the rows."""
    columns = ("row_id", "batch_id", "record_id", "stored_cells", "stored_corrections")
    values = [
        (
            *(row, batch.pk, record, encode(layers.source), bulk.as_json(layers.corrections)),
            *(bool(layers.conflicts), layers.is_added),
        )
        for row, record, layers in rows
    ]
    bulk.insert(CorrectedRow, (*columns, "has_conflict", "is_added"), values)


def require_whole(row: Node) -> None:
    """Refuses to change a row that has lost the end of a value."""
    if field := row.notes.get("long-value"):
        message = _("“%(field)s” was too long to keep. Shorten it in the source.")
        raise Refused(message % {"field": field})


def require_short_values(changes: Patch, prefix: str = "") -> None:
    for field, values in changes.items():
        if any(len(value) > MAX_VALUE_CHARACTERS for value in values):
            message = _("The value in “%(field)s” is longer than %(detail)s characters.")
            facts = {"field": field, "detail": f"{MAX_VALUE_CHARACTERS:,}"}
            raise Refused(prefix + message % facts)


def _conflict_warning(source: Cells, correction: Correction) -> Problem:
    sides = {"theirs": overlay.values_of(source, correction.field), "ours": correction.values}
    quoted = {side: "、".join(filter(None, each))[:_QUOTED_LENGTH] for side, each in sides.items()}
    message = _("It now says “%(theirs)s”, and the correction says “%(ours)s”.") % quoted
    edits = set(correction.values) - set(correction.was)
    if correction.placed is None or edits <= set(correction.placed):
        result = _("The correction stays.")
    else:
        result = _("Not all of the correction could be placed, so look at the record.")
    return Problem("correction-conflict", correction.field, f"{message} {result}")
