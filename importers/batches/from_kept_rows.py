"""Stages records again from the source rows that earlier batches brought."""

from collections.abc import Iterator, Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches import outcomes
from importers.batches.ledger import Ledger
from importers.batches.outcomes import Draft, Standing
from importers.batches.shelf import Shelf
from importers.batches.standings import numbered_standings
from importers.checks import checked
from importers.findings import Finding
from importers.mapping import Mapped, Mapper
from importers.models import Absence, SourceFile, SourceRow, decode_cells

KEY_ERRORS = ("missing-key", "long-key")


def key_change_refusal() -> Refused:
    return Refused(
        _("[record]: “key” cannot change once records are published: permalinks would break.")
    )


class KeptRowStaging:
    def __init__(self, ledger: Ledger, shelf: Shelf) -> None:
        self._ledger = ledger
        self._batch = ledger.batch
        self._shelf = shelf
        self._mapper = Mapper(self._batch.revision.mapping)
        self._rows: dict[int, tuple[int, str]] = {}
        self._files: dict[int, SourceFile] = {}

    def stage(self, standings: Sequence[Standing]) -> list[SourceFile]:
        """Stages one chunk of keys, and gives the files that their rows came from."""
        self._load({row for each in standings for row in (each.row, each.published_row) if row})
        drafts = [draft for before in standings for draft in self._drafts(before)]
        self._ledger.write(drafts)
        return list(self._files.values())

    def _load(self, row_ids: set[int]) -> None:
        rows = SourceRow.objects.filter(id__in=row_ids).values_list("id", "file", "stored_cells")
        self._rows = {row: (file, cells) for row, file, cells in rows}
        files = SourceFile.objects.select_related("batch__upload")
        self._files = files.in_bulk({file for file, _cells in self._rows.values()})

    def _map(self, row: int) -> tuple[Mapped, list[Finding]]:
        file_id, cells = self._rows[row]
        file = self._files[file_id]
        assert file.batch.upload
        find_image = self._shelf.finder(file.batch.upload, file.name)
        mapped = self._mapper.map(decode_cells(cells), file.format, find_image)
        return mapped, checked(mapped, self._mapper)

    def _drafts(self, before: Standing) -> Iterator[Draft]:
        assert before.row
        mapped, findings = self._map(before.row)
        self._ledger.tally(mapped.content)
        if mapped.key != before.key:
            yield from self._rekeyed(before, before.row, mapped, findings)
            return
        draft = outcomes.for_row(before, before.row, mapped, findings)
        published = before.published_row
        if published and published != before.row and outcomes.has_error(findings):
            mapped, findings = self._map(published)
            if not outcomes.has_error(findings):
                findings.append(Finding("correction-held"))
                draft = outcomes.for_row(before, published, mapped, findings)
                draft.row = before.row
        yield draft

    def _rekeyed(
        self, before: Standing, row: int, mapped: Mapped, findings: list[Finding]
    ) -> Iterator[Draft]:
        """A row that has only ever been held back may still take another key."""
        if before.published_row:
            raise key_change_refusal()
        yield outcomes.for_absence(before, Absence.SOURCE)
        if findings and findings[0].code in KEY_ERRORS:
            yield outcomes.for_row(Standing(), row, mapped, findings)
        elif self._batch.upload is None:
            with transaction.atomic():
                renamed = numbered_standings(self._batch.project, [mapped.key])[mapped.key]
            yield outcomes.for_row(renamed, row, mapped, findings)
