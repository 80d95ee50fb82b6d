"""Warns of what is missing, new or unused in a batch's files: fields, sheets and attachments."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cached_property

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from importers.batches.attachments.listings import Delivery
from importers.batches.staging.key_states import untouched_key_states
from importers.batches.staging.rows import Staging
from importers.checks import FieldCheck
from importers.drafting import audience, sensitive
from importers.mapping import Mapping
from importers.models import Batch, Holding, Outcome, SourceFile
from importers.problems import Problem
from importers.projects.state import published_files
from importers.readers import Source
from importers.readers.named_fields import plain_name
from importers.rows.paths import fields_behind
from importers.rows.values import field_key
from importers.standards.registry import is_foreseen


class FieldChecks:
    """Notes the fields that are missing or unlisted. A table is judged by its own header.

    XML and JSON leave out what is empty, and often come one record to a file, so those files are
    pooled and judged together.
    """

    def __init__(self, staging: Staging) -> None:
        self._batch, self._writer = staging.batch, staging.writer
        self._check = FieldCheck(staging.mapper.mapping)
        self._pooled_fields: dict[str, None] = {}
        self._first_pooled = ""
        self._reported: set[Problem] = set()

    def before_reading(self, name: str, source: Source) -> None:
        """Refuses a file in a format that the mapping cannot take, or a table without the key."""
        self._check.require_format(name, source.format)
        if source.tabular:
            self._check.require_key(name, source.fields)

    def after_reading(self, file: SourceFile, source: Source, rows: int) -> None:
        if source.tabular:
            missing = self._missing(file.fields, anywhere=True)
            unlisted = self._check.unlisted(file.filled_fields, file.format)
            self._writer.note_file(file.name, [*missing, *map(self._flagged, unlisted)])
        elif rows:
            self.pool(file)
            if rows > 1:
                self._check.require_key(file.name, source.fields)

    def pool(self, file: SourceFile) -> None:
        """Warns of the file's new unlisted fields. `close_pool` warns of those in no file."""
        self._first_pooled = self._first_pooled or file.name
        self._pooled_fields.update(dict.fromkeys(file.fields))
        unlisted = self._check.unlisted(file.filled_fields, file.format, file.inner_fields or ())
        fresh = [problem for problem in unlisted if problem not in self._reported]
        self._reported.update(fresh)
        self._writer.note_file(file.name, [*map(self._flagged, fresh)])

    def require_pooled_key(self) -> None:
        if self._first_pooled:
            self._check.require_key(self._first_pooled, self._pooled_fields)

    def close_pool(self) -> None:
        if self._first_pooled:
            missing = self._missing(self._pooled_fields, anywhere=False)
            self._writer.note_file(self._first_pooled, missing)

    def _missing(self, fields: Collection[str], *, anywhere: bool) -> Iterator[Problem]:
        # A merge is meant to bring only some of the fields.
        for problem in self._check.missing(fields) if self._batch.kind != Batch.Kind.MERGE else ():
            published = self._published_anywhere if anywhere else self._published_behind_batch
            if field_key(problem.field) in published:
                yield problem._replace(code="lost-field")
            elif not is_foreseen(problem.field, fields):
                yield problem

    def _flagged(self, unlisted: Problem) -> Problem:
        """Makes a new unlisted field a `new-flag` if it may mark whole rows as private."""
        name = unlisted.field
        is_flag = sensitive.is_flag(plain_name(name)) or audience.names_a_flag(plain_name(name))
        if is_flag and self._filled_before and field_key(name) not in self._filled_before:
            return unlisted._replace(code="new-flag")
        return unlisted

    @cached_property
    def _filled_before(self) -> set[str]:
        return _keys_in(published_files(self._batch.project))

    @cached_property
    def _published_anywhere(self) -> set[str]:
        holdings = Holding.objects.filter(
            record__project=self._batch.project_id, entry__version__isnull=False
        )
        files = holdings.values("entry__published_row__file")
        return _keys_in(SourceFile.objects.filter(id__in=files))

    @cached_property
    def _published_behind_batch(self) -> set[str]:
        entries = self._batch.entries.filter(previous__version__isnull=False)
        # A record that is leaving, such as one marked as deleted, has no field to lose.
        entries = entries.exclude(outcome__in=(Outcome.WITHDRAWN, Outcome.EXCLUDED))
        files = entries.values("previous__published_row__file")
        return _keys_in(SourceFile.objects.filter(id__in=files))


def published_but_lacking(project: Project, mapping: Mapping, fields: Collection[str]) -> list[str]:
    """The mapped fields that published files have filled, and that are not among these."""
    if not (missing := [problem.field for problem in FieldCheck(mapping).missing(fields)]):
        return []
    filled = _keys_in(published_files(project))
    return [name for name in missing if not filled.isdisjoint(fields_behind(name))]


def _keys_in(files: QuerySet[SourceFile], column: str = "filled_fields") -> set[str]:
    """The keys of all the field names that the files list in one column."""
    lists = files.values_list(column, flat=True)
    return {field_key(name) for names in lists.iterator() for name in names}


class SheetChecks:
    """Notes the sheets and columns that are new, and watches the sheets that are left unread."""

    def __init__(self, staging: Staging) -> None:
        self._batch, self._mapper, self._writer = staging.batch, staging.mapper, staging.writer
        self._is_named = bool(staging.mapper.mapping.read_options.sheets)
        self._published = published_files(self._batch.project)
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
        """Warns where a published heading, such as 名稱, would also publish a new 捐贈者/名稱."""
        known = self._mapper.mapping.read_options.known_keys if source.shared_headings else ()
        for heading, fuller in source.shared_headings.items():
            is_public = self._mapper.privacy.publishes(heading, source.format)
            if is_public and field_key(heading) in self._fields_before:
                new = (each for each in fuller if field_key(each) not in self._fields_before)
                unnamed = (each for each in new if field_key(each) not in known)
                self._writer.note_file(name, [Problem("new-column", each) for each in unnamed])

    def finish(self) -> None:
        """Refuses to withdraw records of an unread sheet. Call it once all entries are written."""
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
        return _keys_in(self._published, "fields")


def _would_withdraw(name: str, sheet: str, key: str) -> Refused:
    message = _(
        "%(file)s: the sheet “%(sheet)s” is not read, but holds public records, such as %(key)s. "
        "A complete import would withdraw them, and is refused. Have that sheet read too, or "
        "import the file as a partial update."
    )
    return Refused(message % {"file": name, "sheet": sheet, "key": key})


def note_unused(staging: Staging, delivery: Delivery) -> None:
    """Warns of each delivered file that holds no records, and that no mapped row has named."""
    finders = (staging.delivered_images, staging.kept_images)
    takes_media = "media" in staging.mapper.mapping.record.templates()
    others = set(delivery.others)
    for path in (*delivery.others, *delivery.attachments):
        name = delivery.name_of(path)
        if any(path in finder.named for finder in finders):
            continue
        if unusable := staging.kept_images.passed_over.get(path):
            code, cause = unusable
            staging.writer.note_file(name, [Problem(code, detail=f"{name}: {cause}")])
        elif path in others or (not takes_media and path in delivery.media):
            staging.writer.note_file(name, [Problem("file-passed-over", detail=name)])
        else:
            staging.writer.note_file(name, [Problem("unused-file", detail=name)])
