"""Warns of the rows that, once published, will be one object with another project's record."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import msgspec
from django.db import connection
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from catalog.links.same_object import holders
from catalog.links.same_object.joining import Joiner
from catalog.links.same_object.marks import hash_of, marks_of
from catalog.models import Project
from catalog.models.same_object import SameObject
from catalog.support import bulk
from catalog.support.workers import shared_out
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.rows import Staging
from importers.models import ACCEPTED_OUTCOMES, Batch, Outcome
from importers.problems import Problem

_READ_AT_ONCE, _HASHES_AT_ONCE = 250, 100_000
_JOB_RECORDS, _JOB_CHARACTERS = 4000, 2_000_000
_STAGED = """
    SELECT e.id, e.record_id, v.link, p.lines FROM importers_entry e
    JOIN catalog_version v ON v.id = e.version_id JOIN catalog_packedlines p ON p.id = v.id
    WHERE e.batch_id = %s AND e.outcome = %s AND e.id > %s AND e.stands ORDER BY e.id LIMIT %s
"""
_ENTRIES = """
    SELECT record_id, id, outcome, version_id FROM importers_entry
    WHERE batch_id = {batch} AND record_id {{among}} AND stands
"""
_lines = msgspec.json.Decoder(list[tuple[str, str, str] | None]).decode

# A new version's entry, record, link and packed lines.
_Staged = tuple[int, int, str, str]


def note_already_listed(staging: Staging) -> None:
    batch = staging.batch
    if not holders.has_others(batch.project_id):
        return
    staging.progress(_("Looking for the same objects in other projects"), 0, None)
    preview, names = _Preview(batch), dict(Project.objects.values_list("id", "name"))
    done: set[int] = set()
    for some in bulk.chunks(sorted(preview.candidates()), CHUNK):
        joined = (records for records in preview.objects_around(some) if len(records) > 1)
        objects = {
            each.number: records
            for records in joined
            for each in records
            if each.project == batch.project_id and each.number not in done
        }
        done.update(objects)
        problems = []
        for number, entry, outcome, _version in sorted(preview.entries(objects)):
            if outcome in ACCEPTED_OUTCOMES:
                # The warning is stored, so it gives no title: that record may be withdrawn later.
                others = (each for each in objects[number] if each.number != number)
                detail = "、".join(f"{names[each.project]} /item/{each.number}/" for each in others)
                problems.append((entry, "", Problem("already-listed", "", detail)))
        staging.writer.note(problems)


class _Preview(Joiner):
    """Joins the records as they will be once the batch is published."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        # The new and changed records that hold each hash, if another project holds it too.
        self._staged: dict[int, list[int]] = defaultdict(list)
        for held in bulk.chunks(_staged_hashes(batch), _HASHES_AT_ONCE):
            met = holders.held_elsewhere({hashed for _number, hashed in held}, batch.project_id)
            for number, hashed in held if met else ():
                if hashed in met and len(self._staged[hashed]) <= holders.MAX_RECORDS:
                    self._staged[hashed].append(number)

    def candidates(self) -> set[int]:
        """The records that are joined already, or that the batch's marks may join or set free."""
        entries = self._batch.entries.values_list("record", flat=True)
        joined = entries.filter(Exists(SameObject.objects.filter(record=OuterRef("record"))))
        found = set(joined).union(*self._staged.values())
        replaced = entries.filter(outcome__in=(Outcome.CHANGED, Outcome.WITHDRAWN))
        for some in bulk.chunks(replaced.iterator(CHUNK), CHUNK):
            lost = {hashed for _number, hashed in holders.held_by(some)}
            found.update(*holders.held_elsewhere(lost, self._batch.project_id).values())
        return found

    def entries(self, numbers: Collection[int]) -> list[tuple[int, int, str, int | None]]:
        """The record, id, outcome and version of the entries that these records will stand on."""
        return bulk.select_among(_ENTRIES.format(batch=self._batch.pk), numbers)

    def other_versions(self, numbers: Collection[int]) -> Mapping[int, int | None]:
        return {number: version for number, *_entry, version in self.entries(numbers)}

    def holders(self, hashes: Collection[int]) -> Mapping[int, list[int]]:
        found = dict(super().holders(hashes))
        for hashed in self._staged.keys() & hashes:
            found[hashed] = list({*found.get(hashed, ()), *self._staged[hashed]})
        return found


def read_hashes(versions: list[_Staged]) -> list[tuple[int, int]]:
    """Each (record, hash). It reads no more of a version than its marks need."""
    return [
        (number, hash_of(mark))
        for _entry, number, link, lines in versions
        for mark in marks_of(link, filter(None, _lines(lines)))
    ]


def _staged_hashes(batch: Batch) -> Iterator[tuple[int, int]]:
    jobs = bulk.chunks_by_weight(_staged(batch), _JOB_RECORDS, _JOB_CHARACTERS, lambda v: len(v[3]))
    with shared_out(read_hashes, ((None, job) for job in jobs)) as results:
        for _note, held in results:
            yield from held


def _staged(batch: Batch) -> Iterator[_Staged]:
    with connection.cursor() as cursor:
        for outcome in (Outcome.NEW, Outcome.CHANGED):
            after = 0
            while True:
                cursor.execute(_STAGED, [batch.pk, outcome.value, after, _READ_AT_ONCE])
                if not (rows := cursor.fetchall()):
                    break
                after = rows[-1][0]
                yield from rows
