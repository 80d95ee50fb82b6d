"""Stages records again from the source rows that earlier batches brought."""

from collections.abc import Iterator, Sequence

from django.db import transaction

from importers.batches import outcomes
from importers.batches.ledger import Ledger
from importers.batches.outcomes import Draft, Standing
from importers.batches.permalinks import key_change_refusal
from importers.batches.shelf import Shelf
from importers.batches.standings import numbered_standings
from importers.checks import checked
from importers.findings import Finding
from importers.mapping import Mapped, Mapper
from importers.models import Absence, SourceFile, SourceRow

KEY_ERRORS = ("missing-key", "long-key")


class KeptRowStaging:
    def __init__(self, ledger: Ledger, shelf: Shelf) -> None:
        self._ledger = ledger
        self._batch = ledger.batch
        self._shelf = shelf
        self._mapper = Mapper(self._batch.revision.mapping)
        self._rows: dict[int, SourceRow] = {}
        self._files: dict[int, SourceFile] = {}

    def stage(self, standings: Sequence[Standing]) -> list[SourceFile]:
        """Stages one chunk of keys, and gives the files that their rows came from."""
        self._load({row for each in standings for row in (each.row, each.published_row) if row})
        drafts = [draft for before in standings for draft in self._drafts(before)]
        self._ledger.write(drafts)
        return list(self._files.values())

    def published_again(self, standings: Sequence[Standing]) -> dict[str, Draft]:
        """By key, those whose published row still makes a record. Nothing is written."""
        self._load({each.published_row for each in standings if each.published_row})
        return {each.key: draft for each in standings if (draft := self._from_published(each))}

    def _load(self, row_ids: set[int]) -> None:
        self._rows = SourceRow.objects.in_bulk(row_ids)
        files = SourceFile.objects.select_related("batch__upload")
        self._files = files.in_bulk({row.file_id for row in self._rows.values()})

    def _map(self, row_id: int) -> tuple[Mapped, list[Finding]]:
        row = self._rows[row_id]
        file = self._files[row.file_id]
        assert file.batch.upload
        mapped = self._shelf.map(self._mapper, row.cells, file.format, file.batch.upload, file.name)
        return mapped, checked(mapped, self._mapper)

    def _drafts(self, before: Standing) -> Iterator[Draft]:
        assert before.row
        mapped, findings = self._map(before.row)
        self._ledger.tally(mapped.content)
        if mapped.key != before.key:
            yield from self._rekeyed(before, before.row, mapped, findings)
            return
        falls_back = before.published_row != before.row and outcomes.has_error(findings)
        draft = self._from_published(before) if falls_back else None
        yield draft or outcomes.for_row(before, before.row, mapped, findings)

    def _from_published(self, before: Standing) -> Draft | None:
        if not before.published_row:
            return None
        mapped, findings = self._map(before.published_row)
        if outcomes.has_error(findings):
            return None
        findings.append(Finding("correction-held"))
        draft = outcomes.for_row(before, before.published_row, mapped, findings)
        draft.row = before.row
        return draft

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
