"""Reads and writes source rows together with the corrections that lie over them."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, Self

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from catalog.models import Project
from catalog.support import bulk
from importers.corrections import overlay
from importers.corrections.overlay import Correction
from importers.corrections.rebasing import rebased
from importers.models import Batch, CorrectedRow, Holding, SourceRow
from importers.problems import Problem
from importers.rows.nodes import Cells, Node, encode
from importers.rows.patches import Patch

_QUOTED_LENGTH = 200


class Layers(NamedTuple):
    """A row as its file has it, and what librarians have made of it."""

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
        message = _("It now says “%(theirs)s”, and the correction says “%(ours)s”.")
        return [
            Problem(
                "correction-conflict",
                each.field,
                f"{message % _both(self.source.cells, each)} {_outcome(each)}",
            )
            for each in self.conflicts
        ]

    def changed(self, patch: Patch, author: str) -> Self:
        corrections = overlay.revised(self.source, self.corrections, patch, author)
        return self._replace(corrections=corrections)

    def over(self, source: Node) -> "Layers":
        """For a row that a file brings. It takes the place of one that was typed in.

        Pictures added by hand stay even then, since no file can bring them.
        """
        before = self.source.cells
        kept = [each for each in self.corrections if before or each.field == overlay.PICTURES]
        return Layers(source, rebased(before, source.cells, kept))


def layers_of(row: SourceRow) -> Layers:
    return corrected_among([row.pk]).get(row.pk) or Layers(row.tree)


def corrected_among(row_ids: Collection[int]) -> dict[int, Layers]:
    """At most a chunk of ids."""
    found = CorrectedRow.objects.filter(row__in=row_ids)
    return {each.pk: Layers(each.source, each.corrections, each.is_added) for each in found}


def conflicts_among(row_ids: Collection[int]) -> dict[int, list[Problem]]:
    conflicting = CorrectedRow.objects.filter(row__in=row_ids, has_conflict=True)
    return {each.pk: Layers(each.source, each.corrections).problems for each in conflicting}


def live_corrections(project: Project) -> QuerySet[CorrectedRow]:
    """Those of the rows that the project's keys stand on now."""
    standing = Holding.objects.filter(record=OuterRef("record"), entry__row=OuterRef("row"))
    own = Batch.objects.filter(project=project, state=Batch.State.PUBLISHED)
    live = CorrectedRow.objects.filter(Exists(standing), batch__in=own)
    # A row whose last correction was taken back is noted too, since its batch wrote it.
    return live.exclude(stored_corrections="[]")


def given_keys(project: Project) -> QuerySet[CorrectedRow]:
    """Those of rows from files that had no key of their own."""
    return live_corrections(project).filter(is_added=True).exclude(stored_cells="[]")


def note_layers(batch: Batch, rows: Iterable[tuple[int, int | None, Layers]]) -> None:
    """For (row, record, layers). Call it in the transaction that writes the rows."""
    bulk.insert(
        CorrectedRow,
        (
            *("row_id", "batch_id", "record_id", "stored_cells"),
            *("stored_corrections", "has_conflict", "is_added"),
        ),
        [
            (
                *(row, batch.pk, record, encode(layers.source)),
                *(bulk.as_json(layers.corrections), bool(layers.conflicts), layers.is_added),
            )
            for row, record, layers in rows
        ],
    )


def _outcome(correction: Correction) -> str:
    edits = set(correction.values) - set(correction.was)
    if correction.placed is None or edits <= set(correction.placed):
        return _("The correction stays.")
    return _("Not all of the correction could be placed, so look at the record.")


def _both(source: Cells, correction: Correction) -> dict[str, str]:
    sides = {"theirs": overlay.values_of(source, correction.field), "ours": correction.values}
    return {side: "、".join(filter(None, each))[:_QUOTED_LENGTH] for side, each in sides.items()}
