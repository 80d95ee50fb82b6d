"""Links the records that a change has touched.

Each kind of link has a `clue_of`, which reads a record's content without the database, and an
`Update`. That takes the records and their clues a chunk at a time, with None for the clue of a
withdrawn record, and at its `finish` names the other records whose documents it has outdated.
"""

from collections.abc import Iterable, Sequence

from django.db import connection
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog.content import Content
from catalog.links.changed import Changed
from catalog.links.parts import linking as parts
from catalog.links.people import linking as people
from catalog.links.same_object import linking as same_object
from catalog.models import Change, Record, Relinked
from catalog.records.items import CHUNK, contents_of
from catalog.support import bulk
from catalog.support.progress import Progress, silent

# Raise this when the same records would be linked differently. `migrate` then links them all again.
LINKS_FORMAT = 2

_READ_AT_ONCE = 250

Clues = tuple[list[people.Clue | None], list[parts.Clue | None], list[same_object.Clue | None]]


class Linker:
    """Links the records of one change, inside its transaction. It takes them in order of number."""

    def __init__(self, change: Change, records: QuerySet[Record]) -> None:
        self.change, self.records = change, records
        self._people, self._parts = people.Update(), parts.Update()
        self._objects = same_object.Update()
        self._last, self._is_finished = 0, False

    def take(self, changed: Sequence[Changed], clues: Clues) -> None:
        """For a caller that has read the records anyway."""
        self._people.take(changed, clues[0])
        self._parts.take(changed, clues[1])
        self._objects.take(changed, clues[2])
        self._last = changed[-1].number

    def finish(self, progress: Progress = silent) -> None:
        """Reads the records that it has not been given, and notes whose documents are outdated."""
        if self._is_finished:
            return
        rest = self.records.filter(pk__gt=self._last).order_by("id")
        columns, done = rest.values_list("id", "project", "key", "version"), 0
        for rows in bulk.chunks(columns.iterator(CHUNK), _READ_AT_ONCE):
            contents = contents_of([row[-1] for row in rows if row[-1]])
            clues = clues_of([contents[row[-1]] if row[-1] else None for row in rows])
            self.take([Changed(*row[:-1]) for row in rows], clues)
            progress(_("Linking"), done := done + len(rows), None)
        for update in (self._people, self._parts, self._objects):
            reindex(self.change, update.finish())
        self._is_finished = True


def link_again(change: Change, numbers: Iterable[int]) -> None:
    """Links and indexes records that have not changed, after a decision that bears on them."""
    reindex(change, numbers)
    relinked = Relinked.objects.filter(change=change).values("record")
    Linker(change, Record.objects.filter(pk__in=relinked)).finish()


def reindex(change: Change, numbers: Iterable[int]) -> None:
    """Has the index make these records' documents again, though the records have not changed."""
    with connection.cursor() as cursor:
        for some in bulk.chunks(numbers, CHUNK):
            cursor.executemany(
                "INSERT INTO catalog_relinked (record_id, change_id) VALUES (%s, %s) "
                "ON CONFLICT (record_id) DO UPDATE SET change_id = excluded.change_id",
                [(number, change.pk) for number in some],
            )


def clues_of(contents: Sequence[Content | None]) -> Clues:
    return (
        [people.clue_of(each) if each else None for each in contents],
        [parts.clue_of(each) if each else None for each in contents],
        [same_object.clue_of(each) if each else None for each in contents],
    )
