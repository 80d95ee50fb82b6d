"""People, and the records that name them. docs/people.md says how the tables fit together."""

from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.derived.years.spans import span_text
from catalog.models.records import BULK_POINTER, Record

_INDEXED_POINTER: dict[str, Any] = BULK_POINTER | {"db_index": True, "related_name": "+"}


class PersonQuerySet(models.QuerySet["Person"]):
    def public(self) -> Self:
        return self.filter(records__gt=0)


class Person(models.Model):
    """An authority's person, or the bearer of a name that none identifies. Never deleted.

    People who are one form a tree, whose root has the page and the facts of them all.
    """

    class By(models.TextChoices):
        """What put a person under another."""

        STAFF = "staff"
        # Two authorities list one person.
        AUTHORITY = "authority"
        # A name's records are all of an authority's person.
        NAME = "name"
        # A person has left an authority, and another has the records.
        LEAVING = "leaving"

    # "name:KEY", or an authority's id such as "dila:A000294". Null if nothing leads here by itself.
    origin = models.CharField(max_length=700, null=True, blank=True, unique=True)
    merged_into = models.ForeignKey("self", null=True, **BULK_POINTER, related_name="+")
    merged_by = models.CharField(max_length=9, choices=By, db_default="")
    note = models.TextField(db_default="")

    # The rest is derived, and but for `root` and `is_named` is filled only for a root.
    root = models.ForeignKey("self", **_INDEXED_POINTER)
    # Whether a public record has this very name for certain, so that it confirms doubtful ones.
    is_named = models.BooleanField(db_default=False)
    name = models.TextField(db_default="")
    key = models.TextField(db_default="", db_index=True)
    # One on each line: the other names, the keys of all names, and the authorities' addresses.
    other_names = models.TextField(db_default="")
    keys = models.TextField(db_default="")
    addresses = models.TextField(db_default="")
    born = models.IntegerField(null=True)
    died = models.IntegerField(null=True)
    dynasty = models.TextField(db_default="")
    era_from = models.IntegerField(null=True)
    era_to = models.IntegerField(null=True)
    authorities = models.IntegerField(db_default=0)
    # How many public records name the person, and how many of those as a maker.
    records = models.IntegerField(db_default=0)
    made = models.IntegerField(db_default=0)
    strokes_order = models.TextField(db_default="")

    objects = PersonQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=fields, name=name, condition=models.Q(records__gt=0))
            for name, fields in [
                ("person_by_records", ["-records", "id"]),
                ("person_by_strokes", ["strokes_order"]),
            ]
        ]

    def __str__(self) -> str:
        told_by = self.life or self.dynasty
        return f"{self.name}（{told_by}）" if told_by else self.name

    def get_absolute_url(self) -> str:
        return person_path(self.pk)

    @property
    def life(self) -> str:
        if self.born is None and self.died is None:
            return ""
        first, last = (span_text(year, year) if year else "" for year in (self.born, self.died))
        return f"{first or '?'}–{last}"

    @property
    def about(self) -> int:
        return self.records - self.made


def person_path(number: int) -> str:
    return f"/people/{number}/"


class AuthorityEntry(models.Model):
    """What one loaded file says of one person."""

    # The file's name.
    source = models.TextField(db_index=True)
    person = models.ForeignKey(Person, **_INDEXED_POINTER)
    # One on each line. The first name is the heading.
    names = models.TextField()
    addresses = models.TextField()
    born = models.IntegerField(null=True)
    died = models.IntegerField(null=True)
    dynasty = models.TextField()
    # Years in which the person was alive at some time.
    era_from = models.IntegerField(null=True)
    era_to = models.IntegerField(null=True)

    @property
    def heading(self) -> str:
        return self.names.partition("\n")[0]


class AuthorityName(models.Model):
    """Leads from a name's key to a person who bears it. Derived from the entries."""

    key = models.TextField(db_index=True)
    person = models.ForeignKey(Person, **_INDEXED_POINTER)
    is_heading = models.BooleanField()


class Naming(models.Model):
    """A public record names a person. Derived from the record's lines, and in their order."""

    record = models.ForeignKey(Record, **_INDEXED_POINTER)
    # The root, and the member of its tree that the name led to.
    person = models.ForeignKey(Person, **_INDEXED_POINTER)
    member = models.ForeignKey(Person, **BULK_POINTER, related_name="+")
    role = models.CharField(max_length=11)
    # "made" or "about" for the one naming by which the record counts for the person.
    counts_as = models.CharField(max_length=5)
    name = models.TextField()
    key = models.TextField(db_index=True)
    # False if it was read as a name only because the site knows such a person.
    is_certain = models.BooleanField()
    born = models.IntegerField(null=True)
    died = models.IntegerField(null=True)


class PossibleName(models.Model):
    """Text of a public record that may turn out to be a name, once such a person is known."""

    record = models.ForeignKey(Record, **_INDEXED_POINTER)
    key = models.TextField(db_index=True)


class PersonEdit(models.Model):
    """One decision by staff, with what is needed to undo it."""

    class Kind(models.TextChoices):
        MERGE = "merge", _("Merged")
        DETACH = "detach", _("Split apart")
        SPLIT = "split", _("Split off as another person")
        TAKE_OFF = "take_off", _("Records taken off")
        DIFFER = "differ", _("Marked as different people")
        NOTE = "note", _("Note edited")

    kind = models.CharField(max_length=8, choices=Kind)
    # Who stays, and who is merged in, split off or told apart.
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")
    other = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    # The names and record numbers, as the log shows them.
    summary = models.TextField()
    # The note that it replaced, and the new one.
    before = models.TextField()
    after = models.TextField()
    author = models.TextField()
    made_at = models.DateTimeField(auto_now_add=True)
    undone_by = models.TextField(blank=True)
    undone_at = models.DateTimeField(null=True)


class Reassignment(models.Model):
    """Staff have said that a name is not the edit's person, but its `other`, or else nobody."""

    edit = models.ForeignKey(PersonEdit, models.CASCADE, related_name="reassignments")
    key = models.TextField(db_index=True)
    # Null if it holds wherever the name would lead to that person.
    record = models.ForeignKey(Record, null=True, **_INDEXED_POINTER)
