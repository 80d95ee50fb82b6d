"""Reports on the fields of the files behind a batch."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from importers.batches.ledger import Ledger
from importers.checks import FieldCheck
from importers.findings import Finding
from importers.models import Holding, SourceFile
from importers.readers import field_key


class Survey:
    """A table is judged by its own header.

    XML and JSON leave out what is empty, and often come one record to a file, so those files are
    pooled and judged together.
    """

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._batch = ledger.batch
        self.check = FieldCheck(ledger.batch.revision.mapping)
        self.pooled_fields: dict[str, None] = {}
        self.first_pooled = ""
        self._reported: set[Finding] = set()

    def add_table(self, file: SourceFile) -> None:
        missing = self._marking_losses(self.check.missing(file.fields), anywhere=True)
        unlisted = self.check.unlisted(file.filled_fields, file.format)
        self._ledger.note_file(file.name, [*missing, *unlisted])

    def pool(self, file: SourceFile) -> None:
        self.first_pooled = self.first_pooled or file.name
        self.pooled_fields.update(dict.fromkeys(file.fields))
        unlisted = self.check.unlisted(file.filled_fields, file.format, file.inner_fields or ())
        fresh = [finding for finding in unlisted if finding not in self._reported]
        self._reported.update(fresh)
        self._ledger.note_file(file.name, fresh)

    def close_pool(self) -> None:
        if self.first_pooled:
            missing = self.check.missing(self.pooled_fields)
            self._ledger.note_file(self.first_pooled, self._marking_losses(missing, anywhere=False))

    def _marking_losses(self, missing: Iterable[Finding], *, anywhere: bool) -> Iterator[Finding]:
        for finding in missing:
            published = self._published_anywhere if anywhere else self._published_behind_batch
            lost = field_key(finding.field) in published
            yield finding._replace(code="lost-field") if lost else finding

    @cached_property
    def _published_anywhere(self) -> set[str]:
        holdings = Holding.objects.filter(
            record__project=self._batch.project_id, entry__version__isnull=False
        )
        return _filled_in(holdings.values("entry__published_row__file"))

    @cached_property
    def _published_behind_batch(self) -> set[str]:
        entries = self._batch.entries.filter(previous__version__isnull=False)
        return _filled_in(entries.values("previous__published_row__file"))


def _filled_in(file_ids: Iterable[Any]) -> set[str]:
    files = SourceFile.objects.filter(id__in=file_ids).values_list("filled_fields", flat=True)
    return {field_key(name) for names in files.iterator() for name in names}
