"""Which records of different projects are of one object, and which staff say are not."""

from django.db import models

from catalog.models.records import BULK_POINTER, Record


class RecordByMark(models.Model):
    """A mark's hash and then a public record's number, packed into the id.

    Nearly every record has two marks, and a table of ids alone is by far the quickest to write.
    """


class MarkByRecord(models.Model):
    """The same the other way round, to find the marks that a record had before a change."""


class SameObject(models.Model):
    """A public record whose object another project lists too."""

    record = models.OneToOneField(Record, primary_key=True, related_name="+", **BULK_POINTER)
    # The lowest number among the object's records, and that record's row of results.
    first = models.BigIntegerField(db_index=True)
    title_group = models.BigIntegerField(db_index=True)


class Distinction(models.Model):
    """A librarian of `record`'s project has said that `other` is another object."""

    record = models.ForeignKey(Record, models.PROTECT, related_name="+", db_index=False)
    other = models.ForeignKey(Record, models.PROTECT, related_name="+")
    author = models.CharField(max_length=150, blank=True)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["record", "other"], name="one_distinction_per_pair")
        ]
