"""Links the records that a change has touched. Workers help to read them.

Each kind of link has a `clue_of`, which reads a record's content without the database, and an
`Update`. That takes the records and their clues a chunk at a time, with None for the clue of a
withdrawn record, and at its `finish` names the other records whose documents it has outdated.
"""

from collections.abc import Iterable, Iterator

from django.db import connection
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog.links.changed import Changed
from catalog.links.parts import linking as parts
from catalog.links.people import linking as people
from catalog.links.same_object import linking as same_object
from catalog.models import Change, Record, Relinked
from catalog.records.items import CHUNK, VersionRow, contents_in, version_rows
from catalog.support import bulk
from catalog.support.progress import Progress, silent
from catalog.support.workers import shared_out

# Raise this when the same records would be linked differently. `migrate` then links them all again.
LINKS_FORMAT = 1

_FETCHED_AT_ONCE = 250
_JOB_RECORDS, _JOB_CHARACTERS = 1000, 800_000

_Clues = tuple[list[people.Clue | None], list[parts.Clue | None], list[same_object.Clue | None]]


def link(change: Change, records: QuerySet[Record], progress: Progress = silent) -> None:
    """Brings these records' links up to date. Call it inside the change's transaction."""
    of_people, of_parts, of_objects = people.Update(), parts.Update(), same_object.Update()
    total, done = records.count(), 0
    chunks = bulk.chunks_by_weight(_read(records), _JOB_RECORDS, _JOB_CHARACTERS, _characters)
    jobs = (([each for each, _ in chunk], [version for _, version in chunk]) for chunk in chunks)
    with shared_out(read_clues, jobs) as results:
        for changed, (names, places, marks) in results:
            of_people.take(changed, names)
            of_parts.take(changed, places)
            of_objects.take(changed, marks)
            done += len(changed)
            progress(_("Linking"), done, total)
    for update in (of_people, of_parts, of_objects):
        reindex(change, update.finish())


def link_again(change: Change, numbers: Iterable[int]) -> None:
    """Links and indexes records that have not changed, after a decision that bears on them."""
    reindex(change, numbers)
    relinked = Relinked.objects.filter(change=change).values("record")
    link(change, Record.objects.filter(pk__in=relinked))


def reindex(change: Change, numbers: Iterable[int]) -> None:
    """Has the index make these records' documents again, though the records have not changed."""
    with connection.cursor() as cursor:
        for some in bulk.chunks(numbers, CHUNK):
            cursor.executemany(
                "INSERT INTO catalog_relinked (record_id, change_id) VALUES (%s, %s) "
                "ON CONFLICT (record_id) DO UPDATE SET change_id = excluded.change_id",
                [(number, change.pk) for number in some],
            )


def read_clues(job: list[VersionRow | None]) -> _Clues:
    by_version = contents_in(filter(None, job))
    contents = [version and by_version[version[0]] for version in job]
    return (
        [people.clue_of(each) if each else None for each in contents],
        [parts.clue_of(each) if each else None for each in contents],
        [same_object.clue_of(each) if each else None for each in contents],
    )


def _read(records: QuerySet[Record]) -> Iterator[tuple[Changed, VersionRow | None]]:
    columns = records.order_by("change", "id").values_list("id", "project", "key", "version")
    for rows in bulk.chunks(columns.iterator(CHUNK), _FETCHED_AT_ONCE):
        versions = {each[0]: each for each in version_rows([row[-1] for row in rows if row[-1]])}
        for number, project, key, version in rows:
            yield Changed(number, project, key), versions[version] if version else None


def _characters(record: tuple[Changed, VersionRow | None]) -> int:
    return len(record[1][1]) if record[1] else 0
