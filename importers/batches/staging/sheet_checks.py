"""Watches the sheets of an upload's workbooks: those that are new, and those left unread."""

from contextlib import suppress
from functools import cached_property

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.context import Staging
from importers.batches.staging.key_states import untouched_key_states
from importers.models import Batch, SourceFile
from importers.problems import Problem
from importers.readers import Source, field_key


class SheetChecks:
    def __init__(self, staging: Staging) -> None:
        self._batch, self._mapper, self._writer = staging.batch, staging.mapper, staging.writer
        self._is_named = bool(staging.mapper.mapping.read_options.sheets)
        # For each key in a sheet that is not read: that file and sheet.
        self._unread: dict[str, tuple[str, str]] = {}
        # The files of which one sheet is read, under a name that is new.
        self._alone: dict[str, str] = {}

    def look_at(self, name: str, source: Source) -> None:
        """Call it once a workbook's chosen sheets are read, and before it is closed."""
        if not self._is_named:
            further = [each.name for each in source.other_sheets if each.is_chosen]
            for sheet in (source.choices["sheet"], *further):
                if field_key(sheet) in self._read_before:
                    continue
                if further:
                    self._writer.note_file(name, [Problem("new-sheet", detail=sheet)])
                elif self._read_before:
                    self._alone[name] = sheet
        for other in source.other_sheets if self._batch.complete else ():
            matters = other.has_records or field_key(other.name) in self._read_before
            if not other.is_chosen and (matters or self._is_named):
                # A sheet that nobody asked for need not be a table that can be read.
                with suppress(Refused):
                    keys = (self._mapper.key_of(r.cells, source.format) for r in other.open().rows)
                    self._unread.update((key, (name, other.name)) for key in keys)

    def finish(self) -> None:
        """Call it once all entries are written."""
        if self._alone:
            # A sheet that holds records of the project's has only been renamed.
            known = self._batch.entries.filter(previous__isnull=False)
            renamed = set(known.values_list("row__file__name", flat=True).distinct())
            for name, sheet in self._alone.items():
                if name not in renamed:
                    self._writer.note_file(name, [Problem("new-sheet", detail=sheet)])
        for states in untouched_key_states(self._batch, from_files=True) if self._unread else ():
            for state in states:
                if state.version and state.key in self._unread:
                    raise _would_withdraw(*self._unread[state.key], state.key)

    @cached_property
    def _read_before(self) -> set[str]:
        files = SourceFile.objects.filter(
            batch__project=self._batch.project_id,
            batch__state=Batch.State.PUBLISHED,
            choices__has_key="sheet",
        )
        return {field_key(each["sheet"]) for each in files.values_list("choices", flat=True)}


def _would_withdraw(name: str, sheet: str, key: str) -> Refused:
    message = _(
        "%(file)s: the sheet “%(sheet)s” is not read, but holds public records, such as %(key)s. "
        "A complete import would withdraw them, and is refused. Have that sheet read too, or "
        "import the file as a partial update."
    )
    return Refused(message % {"file": name, "sheet": sheet, "key": key})
