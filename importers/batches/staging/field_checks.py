"""Reports on the fields of the files behind a batch."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

from catalog.models import Project
from importers.batches.staging.writer import EntryWriter
from importers.checks import FieldCheck
from importers.drafting import audience, sensitive
from importers.mapping import Mapping
from importers.models import Batch, Holding, Outcome, SourceFile
from importers.problems import Problem
from importers.readers.dialect import is_foreseen
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

_MOST_REMEMBERED = 200


class FieldChecks:
    """Notes the fields that are missing or unlisted. A table is judged by its own header.

    XML and JSON leave out what is empty, and often come one record to a file, so those files are
    pooled and judged together.
    """

    def __init__(self, writer: EntryWriter, *, expects_all: bool = True) -> None:
        self._expects_all = expects_all
        self._writer = writer
        self._batch = writer.batch
        self.check = FieldCheck(writer.batch.revision.mapping)
        self.pooled_fields: dict[str, None] = {}
        self.first_pooled = ""
        self._reported: set[Problem] = set()
        self._judged: set[tuple[object, ...]] = set()

    def add_table(self, file: SourceFile) -> None:
        missing = self._missing(file.fields, anywhere=True)
        unlisted = self.check.unlisted(file.filled_fields, file.format)
        self._writer.note_file(file.name, [*missing, *map(self._flagged, unlisted)])

    def pool(self, file: SourceFile) -> None:
        self.first_pooled = self.first_pooled or file.name
        # Files of one record each mostly have the same fields, which need judging only once.
        inner = tuple(map(tuple, file.inner_fields or ()))
        alike = (file.format, tuple(file.fields), tuple(file.filled_fields), inner)
        if alike in self._judged:
            return
        if len(self._judged) < _MOST_REMEMBERED:
            self._judged.add(alike)
        self.pooled_fields.update(dict.fromkeys(file.fields))
        unlisted = self.check.unlisted(file.filled_fields, file.format, file.inner_fields or ())
        fresh = [problem for problem in unlisted if problem not in self._reported]
        self._reported.update(fresh)
        self._writer.note_file(file.name, [*map(self._flagged, fresh)])

    def close_pool(self) -> None:
        if self.first_pooled:
            missing = self._missing(self.pooled_fields, anywhere=False)
            self._writer.note_file(self.first_pooled, missing)

    def _missing(self, fields: Collection[str], *, anywhere: bool) -> Iterator[Problem]:
        for problem in self.check.missing(fields) if self._expects_all else ():
            published = self._published_anywhere if anywhere else self._published_behind_batch
            if field_key(problem.field) in published:
                yield problem._replace(code="lost-field")
            elif not is_foreseen(problem.field, fields):
                yield problem

    def _flagged(self, unlisted: Problem) -> Problem:
        """An unlisted field stays private, but a new flag may ask the same for its whole row."""
        name = unlisted.field
        is_flag = sensitive.is_flag(name) or audience.names_a_flag(name)
        if is_flag and self._filled_before and field_key(name) not in self._filled_before:
            return unlisted._replace(code="new-flag")
        return unlisted

    @cached_property
    def _filled_before(self) -> set[str]:
        batches = Batch.objects.filter(project=self._batch.project_id, state=Batch.State.PUBLISHED)
        return _filled_in(SourceFile.objects.filter(batch__in=batches).values("id"))

    @cached_property
    def _published_anywhere(self) -> set[str]:
        holdings = Holding.objects.filter(
            record__project=self._batch.project_id, entry__version__isnull=False
        )
        return _filled_in(holdings.values("entry__published_row__file"))

    @cached_property
    def _published_behind_batch(self) -> set[str]:
        entries = self._batch.entries.filter(previous__version__isnull=False)
        # A record that is leaving, such as one marked as deleted, has no field to lose.
        entries = entries.exclude(outcome__in=(Outcome.WITHDRAWN, Outcome.EXCLUDED))
        return _filled_in(entries.values("previous__published_row__file"))


def published_but_lacking(project: Project, mapping: Mapping, fields: Collection[str]) -> list[str]:
    """The mapped fields that published files have filled, and that are not among these."""
    if not (missing := [problem.field for problem in FieldCheck(mapping).missing(fields)]):
        return []
    files = SourceFile.objects.filter(batch__project=project, batch__state=Batch.State.PUBLISHED)
    filled = _filled_in(files.values("id"))
    return [name for name in missing if not filled.isdisjoint(fields_behind(name))]


def _filled_in(file_ids: Iterable[Any]) -> set[str]:
    files = SourceFile.objects.filter(id__in=file_ids).values_list("filled_fields", flat=True)
    return {field_key(name) for names in files.iterator() for name in names}
