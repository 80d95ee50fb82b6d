"""Which records are parts of which."""

from typing import Any

from django.db import models
from django.db.models import Q

from catalog.models.records import BULK_POINTER, Project, Record

# The `above` of what is part of nothing.
TOP = 0
_INDEXED_POINTER: dict[str, Any] = {**BULK_POINTER, "db_index": True}


class Part(models.Model):
    """One entry in a project's tree: a public record, or a level that has no record.

    Derived from the records by `catalog.links.parts.linking`. A withdrawn record has none.
    """

    # A record's number, or for a level a negative hash of its project and names.
    id = models.BigIntegerField(primary_key=True)
    project = models.ForeignKey(Project, related_name="+", **BULK_POINTER)
    above = models.BigIntegerField()
    # Sorts it among its siblings. Bytes, so that no database's collation has a say.
    rank = models.BinaryField()
    # A level's name, or the start of a record's title.
    name = models.TextField()
    # The `whole_key` of that name, if it has parts and the name is its own.
    key = models.TextField(db_default="")
    is_untitled = models.BooleanField()
    # What the record calls its parent, and what its own parts call it if not by its key.
    parent = models.TextField()
    known_as = models.TextField()
    # Whether it is kept from its parent because that would close a loop.
    is_in_a_loop = models.BooleanField()
    # How many entries lie directly below it, and how many records at any depth.
    parts = models.IntegerField()
    records = models.IntegerField()

    class Meta:
        indexes = [
            models.Index(fields=["project", "above", "rank"], name="part_in_order"),
            models.Index(
                fields=["project", "above", "rank"],
                name="part_with_parts",
                condition=Q(parts__gt=0),
            ),
            models.Index(fields=["key", "-records"], name="whole_by_key", condition=Q(parts__gt=0)),
            models.Index(fields=["project", "parent"], name="part_by_parent"),
            models.Index(fields=["project", "known_as"], name="part_by_known_as"),
            models.Index(fields=["above"], name="part_untitled", condition=Q(is_untitled=True)),
            models.Index(fields=["project"], name="part_in_a_loop", condition=Q(is_in_a_loop=True)),
        ]

    @property
    def is_level(self) -> bool:
        return self.id < 0


class Placing(models.Model):
    """Where a batch put a record among its siblings, if its number does not say so.

    A record's latest placing holds. It is no part of a version, so a moved row is unchanged.
    """

    record = models.ForeignKey(Record, related_name="+", **_INDEXED_POINTER)
    batch = models.BigIntegerField(db_index=True)
    # Digits that sort as text: twelve for a record's number, then a fraction.
    place = models.TextField()
