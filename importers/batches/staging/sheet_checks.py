"""Watches the sheets of an upload's tables: what is new in them, and what is left unread."""

from contextlib import suppress
from functools import cached_property

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.batches.staging.context import Staging
from importers.batches.staging.key_states import untouched_key_states
from importers.models import Batch, SourceFile
from importers.problems import Problem
from importers.readers import Source
from importers.rows.values import field_key


class SheetChecks:
    def __init__(self, staging: Staging) -> None:
        self._batch, self._mapper, self._writer = staging.batch, staging.mapper, staging.writer
        self._is_named = bool(staging.mapper.mapping.read_options.sheets)
        self._published = SourceFile.objects.filter(
            batch__project=self._batch.project_id, batch__state=Batch.State.PUBLISHED
        )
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
            was_read = field_key(other.name) in self._read_before
            if not other.is_chosen and (other.has_records or was_read or self._is_named):
                # A sheet that nobody asked for need not be a table that can be read.
                with suppress(Refused):
                    for row in other.open().rows:
                        keys = [self._mapper.key_of(row.tree, source.format)]
                        if was_read and not keys[0]:
                            # The key's column has been renamed, and may be any of them.
                            keys = [value for _field, value in row.cells]
                        self._unread.update(dict.fromkeys(keys, (name, other.name)))

    def look_at_columns(self, name: str, source: Source) -> None:
        """A published heading, such as 名稱, would also publish a new 捐贈者/名稱."""
        known = self._mapper.mapping.read_options.known_keys if source.shared_headings else ()
        for heading, fuller in source.shared_headings.items():
            is_public = self._mapper.privacy.publishes(heading, source.format)
            if is_public and field_key(heading) in self._fields_before:
                new = (each for each in fuller if field_key(each) not in self._fields_before)
                unnamed = (each for each in new if field_key(each) not in known)
                self._writer.note_file(name, [Problem("new-column", each) for each in unnamed])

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
        choices = self._published.filter(choices__has_key="sheet").values_list("choices", flat=True)
        return {field_key(each["sheet"]) for each in choices}

    @cached_property
    def _fields_before(self) -> set[str]:
        fields = self._published.values_list("fields", flat=True)
        return {field_key(name) for names in fields.iterator() for name in names}


def _would_withdraw(name: str, sheet: str, key: str) -> Refused:
    message = _(
        "%(file)s: the sheet “%(sheet)s” is not read, but holds public records, such as %(key)s. "
        "A complete import would withdraw them, and is refused. Have that sheet read too, or "
        "import the file as a partial update."
    )
    return Refused(message % {"file": name, "sheet": sheet, "key": key})
