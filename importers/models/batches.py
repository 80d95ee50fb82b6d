"""Batches, with the source rows that they read and an entry for each."""

from typing import Any, ClassVar, Protocol

import msgspec
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from catalog.models import BULK_POINTER, Project, Record, Version
from importers import problems
from importers.corrections.overlay import Correction
from importers.models.projects import MappingRevision, Upload
from importers.rows.nodes import Node, decode

_INDEXED_POINTER: dict[str, Any] = {**BULK_POINTER, "db_index": True}


class _Kind(Protocol):
    """What the models need to know of a kind of batch."""

    label: ClassVar[Any]
    takes_mapping_edits: bool
    remaps: bool


# Every kind of batch by its name. The classes in `importers.batches.kinds` fill it at start-up.
BATCH_KINDS: dict[str, _Kind] = {}


def kind_choices() -> list[tuple[str, Any]]:
    """A function, so that a new kind needs no migration."""
    return [(name, kind.label) for name, kind in BATCH_KINDS.items()]


class Batch(models.Model):
    class Kind(models.TextChoices):
        """The kinds that other code asks for by name. `BATCH_KINDS` has them all."""

        IMPORT = "import"
        MERGE = "merge"
        PICTURES = "pictures"
        HARVEST = "harvest"
        DEFAULT = "default"
        REVERT = "revert"

    class State(models.TextChoices):
        STAGING = "staging", pgettext_lazy("state of a batch", "staging")
        FAILED = "failed", pgettext_lazy("state of a batch", "failed")
        STAGED = "staged", pgettext_lazy("state of a batch", "staged")
        PUBLISHED = "published", pgettext_lazy("state of a batch", "published")
        UNDONE = "undone", pgettext_lazy("state of a batch", "undone")
        DISCARDED = "discarded", pgettext_lazy("state of a batch", "discarded")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=kind_choices)
    state = models.CharField(max_length=10, choices=State, default=State.STAGING)
    failure = models.TextField(blank=True)

    # What was asked for: enough to stage the batch again.
    revision = models.ForeignKey(MappingRevision, models.PROTECT, related_name="+")
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, related_name="batches")
    complete = models.BooleanField(default=False)
    request = models.JSONField(default=dict)

    # The project's state when it was staged.
    base_revision = models.ForeignKey(MappingRevision, models.PROTECT, null=True, related_name="+")
    base_moves = models.IntegerField(default=0)

    # Entries by outcome, and rows by the elements they fill.
    counts = models.JSONField(default=dict)
    completeness = models.JSONField(default=dict)

    author = models.CharField(max_length=150, blank=True)
    created = models.DateTimeField(auto_now_add=True)
    staged_at = models.DateTimeField(null=True)
    published_by = models.CharField(max_length=150, blank=True)
    published_at = models.DateTimeField(null=True)
    # The project's `moves` once it was published, which orders batches whatever the clock did.
    published_move = models.IntegerField(null=True)
    undone_by = models.CharField(max_length=150, blank=True)
    undone_at = models.DateTimeField(null=True)
    discarded_by = models.CharField(max_length=150, blank=True)
    discarded_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("batch")
        verbose_name_plural = _("batches")

    def __str__(self) -> str:
        return f"{self.pk}"

    @property
    def staging_stamp(self) -> str:
        """A text that differs at each staging, so that what is published is what was previewed."""
        return self.staged_at.isoformat() if self.staged_at else ""

    @property
    def changes_mapping(self) -> bool:
        return self.revision_id != self.base_revision_id

    @property
    def takes_mapping_edits(self) -> bool:
        return BATCH_KINDS[self.kind].takes_mapping_edits

    @property
    def remaps(self) -> bool:
        return self.changes_mapping or BATCH_KINDS[self.kind].remaps


class SourceFile(models.Model):
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="files")
    # Its path within the upload.
    name = models.TextField()
    format = models.CharField(max_length=10)
    choices = models.JSONField(default=dict)
    fields = models.JSONField(default=list)
    filled_fields = models.JSONField(default=list)
    # [[outer, inner], ...] for the fields that are part of another's running text. Null while
    # the file waits to be read again by `migrate`.
    inner_fields = models.JSONField(null=True)


class SourceRow(models.Model):
    file = models.ForeignKey(SourceFile, related_name="rows", **_INDEXED_POINTER)
    number = models.IntegerField()
    # Its tree as JSON text, private fields included.
    stored_cells = models.TextField()

    @property
    def tree(self) -> Node:
        return decode(self.stored_cells)


class CorrectedRow(models.Model):
    """Says how a source row differs from its file. The row itself holds the corrected cells.

    Each correction makes a new row, so entries, undo and remapping need know nothing of them.
    """

    row = models.OneToOneField(SourceRow, primary_key=True, related_name="layers", **BULK_POINTER)
    # The batch that wrote the row, which its file's batch need not be.
    batch = models.ForeignKey(Batch, related_name="+", **_INDEXED_POINTER)
    record = models.ForeignKey(Record, null=True, related_name="+", **_INDEXED_POINTER)
    # The row as its file has it. That of a record added by hand is empty.
    stored_cells = models.TextField()
    stored_corrections = models.TextField()
    has_conflict = models.BooleanField()
    # No file has its key, so a complete import does not withdraw it.
    is_added = models.BooleanField()

    @property
    def source(self) -> Node:
        return decode(self.stored_cells)

    @property
    def corrections(self) -> list[Correction]:
        return msgspec.json.decode(self.stored_corrections, type=list[Correction])


class Outcome(models.TextChoices):
    NEW = "new", pgettext_lazy("outcome", "new")
    CHANGED = "changed", pgettext_lazy("outcome", "changed")
    UNCHANGED = "unchanged", pgettext_lazy("outcome", "unchanged")
    REPEATED = "repeated", pgettext_lazy("outcome", "repeated")
    HELD = "held", pgettext_lazy("outcome", "held back")
    WITHDRAWN = "withdrawn", pgettext_lazy("outcome", "withdrawn")
    # Left out by the mapping's `only_if`. Its public record, if any, has a withdrawal beside it.
    EXCLUDED = "excluded", pgettext_lazy("outcome", "excluded")
    # Gone from the source without ever having been public.
    DROPPED = "dropped", pgettext_lazy("outcome", "dropped")


ROW_OUTCOMES = (Outcome.NEW, Outcome.CHANGED, Outcome.UNCHANGED, Outcome.REPEATED, Outcome.HELD)
# Those that a summary counts, in its order.
COUNTED_OUTCOMES = (*ROW_OUTCOMES, Outcome.WITHDRAWN, Outcome.EXCLUDED)
ACCEPTED_OUTCOMES = (Outcome.NEW, Outcome.CHANGED, Outcome.UNCHANGED)
PUBLIC_CHANGES = (Outcome.NEW, Outcome.CHANGED, Outcome.WITHDRAWN)


class Absence(models.TextChoices):
    """Why a key is to stay out of the catalogue."""

    NONE = ""
    # Until it is in a file again.
    SOURCE = "source"
    # Until a librarian reinstates it.
    LIBRARIAN = "librarian"


class Entry(models.Model):
    """One row's outcome in a batch, and its key's state once the batch is published."""

    batch = models.ForeignKey(Batch, related_name="entries", **BULK_POINTER)
    record = models.ForeignKey(Record, null=True, related_name="+", **BULK_POINTER)
    outcome = models.CharField(max_length=10, choices=Outcome)
    title = models.TextField()
    # Whether publishing makes it its key's current entry. Not for a repeat, duplicate or no key.
    stands = models.BooleanField()
    # The key's current entry when this was staged.
    previous = models.ForeignKey("self", null=True, related_name="+", **BULK_POINTER)
    # The key's latest row, and the last that was published. They differ while one is held back.
    row = models.ForeignKey(SourceRow, null=True, related_name="+", **BULK_POINTER)
    published_row = models.ForeignKey(SourceRow, null=True, related_name="+", **BULK_POINTER)
    version = models.ForeignKey(Version, null=True, related_name="+", **BULK_POINTER)
    # The rule behind each of the version's lines, separated by spaces.
    rule_ids = models.TextField()
    absence = models.CharField(max_length=10, choices=Absence)

    class Meta:
        indexes = [
            models.Index(fields=["batch", "record"], name="entry_by_record"),
            models.Index(fields=["batch", "outcome", "id"], name="entry_by_outcome"),
        ]


class Holding(models.Model):
    """A key's current entry. Publishing points it at a batch's entry; undo points it back."""

    record = models.OneToOneField(Record, primary_key=True, related_name="+", **BULK_POINTER)
    entry = models.ForeignKey(Entry, related_name="+", **BULK_POINTER)

    class Meta:
        indexes = [models.Index(fields=["entry"], name="holding_by_entry")]


class Problem(models.Model):
    batch = models.ForeignKey(Batch, related_name="problems", **BULK_POINTER)
    # About one row, or else about the whole file named here.
    entry = models.ForeignKey(Entry, null=True, related_name="problems", **_INDEXED_POINTER)
    file_name = models.TextField()
    code = models.CharField(max_length=30)
    field = models.TextField()
    detail = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["batch", "code"], name="problem_by_code")]

    @property
    def plain(self) -> problems.Problem:
        """The problem without its place, in the form that knows its wording and severity."""
        return problems.Problem(self.code, self.field, self.detail)
