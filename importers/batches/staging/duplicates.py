"""Settles keys and titles that occur more than once, after all rows are staged.

The database finds them, so memory does not grow with the size of the import.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from django.db import connection, transaction
from django.db.models import Count
from django.utils.translation import gettext as _

from catalog.support import bulk
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.writer import EntryWriter, delete_own_versions
from importers.models import ROW_OUTCOMES, Batch, Entry, Outcome
from importers.models import Problem as StoredProblem
from importers.problems import Problem
from importers.rows.nodes import HIDDEN, decode
from importers.rows.values import field_key

_PLACES_NAMED = 5


class _Twin(NamedTuple):
    record: int
    entry: int
    outcome: str
    file: str
    number: int
    fingerprint: int
    is_hidden: bool


def settle_keys(writer: EntryWriter, key_field: str, *, last_row_wins: bool) -> None:
    """Identical rows are repeats. Different rows with one key are all held back.

    An excluded or hidden row duplicates none, and speaks for its key only if no other row does.
    """
    keyed = writer.batch.entries.filter(record__isnull=False).values("record")
    shared = keyed.annotate(count=Count("id")).filter(count__gt=1).values_list("record", flat=True)
    for records in bulk.chunks(list(shared), CHUNK):
        verdicts = _Verdicts(writer.batch, key_field, last_row_wins)
        for _record, twins in groupby(_twins(writer.batch, records), lambda twin: twin.record):
            verdicts.judge(list(twins))
        verdicts.write(writer)


def _twins(batch: Batch, records: list[int]) -> Iterator[_Twin]:
    entries = batch.entries.filter(record__in=records).order_by("record", "id")
    columns = ("record", "id", "outcome", "row__file__name", "row__number", "row__stored_cells")
    for record, entry, outcome, file, number, stored in entries.values_list(*columns).iterator():
        cells = [(field_key(field), value) for field, value in decode(stored or "[]").cells]
        # Files may order their columns differently; a repeated field's values keep their order.
        cells.sort(key=lambda cell: cell[0])
        is_hidden = outcome == Outcome.HELD and (HIDDEN, "1") in cells
        yield _Twin(record, entry, outcome, file, number, hash(tuple(cells)), is_hidden)


class _Verdicts:
    def __init__(self, batch: Batch, key_field: str, last_row_wins: bool) -> None:
        self._last_row_wins = last_row_wins
        self._batch = batch
        self._key_field = key_field
        self._repeated: list[int] = []
        self._void: list[int] = []
        self._hidden: list[int] = []
        self._excluded: list[int] = []
        self._held: list[tuple[int, Problem]] = []

    def judge(self, twins: list[_Twin]) -> None:
        if not all(twin.is_hidden for twin in twins):
            self._hidden += [twin.entry for twin in twins if twin.is_hidden]
            twins = [twin for twin in twins if not twin.is_hidden]
        rows = [twin for twin in twins if twin.outcome in ROW_OUTCOMES]
        excluded = [twin.entry for twin in twins if twin.outcome == Outcome.EXCLUDED]
        absences = [
            twin.entry for twin in twins if twin.outcome not in (*ROW_OUTCOMES, Outcome.EXCLUDED)
        ]
        if self._batch.upload and twins[-1].entry in absences:
            # The repository deleted the record after sending it.
            self._repeated += [row.entry for row in rows]
            self._excluded += excluded
            return
        self._void += absences
        if excluded and (not rows or (self._last_row_wins and twins[-1].entry == excluded[-1])):
            self._repeated += [row.entry for row in rows]
            self._excluded += excluded[:-1]
            return
        self._excluded += excluded
        if self._last_row_wins:
            self._repeated += [row.entry for row in rows[:-1]]
            return
        distinct: dict[int, _Twin] = {}
        for row in rows:
            if distinct.setdefault(row.fingerprint, row) is not row:
                self._repeated.append(row.entry)
        if len(distinct) > 1:
            problem = Problem("duplicate-key", self._key_field, _places(list(distinct.values())))
            self._held += [(row.entry, problem) for row in distinct.values()]

    @transaction.atomic
    def write(self, writer: EntryWriter) -> None:
        set_aside(self._repeated, Outcome.REPEATED)
        set_aside(self._excluded, Outcome.EXCLUDED)
        set_aside([*self._hidden, *(entry for entry, _problem in self._held)], Outcome.HELD)
        for some in bulk.chunks(self._repeated, CHUNK):
            StoredProblem.objects.filter(entry__in=some).delete()
        for some in bulk.chunks(self._void, CHUNK):
            Entry.objects.filter(id__in=some).delete()
        writer.note_rows(self._held)


def set_aside(entry_ids: list[int], outcome: Outcome) -> None:
    for some in bulk.chunks(entry_ids, CHUNK):
        entries = Entry.objects.filter(id__in=some)
        delete_own_versions(entries)
        entries.update(outcome=outcome, stands=False, version=None, published_row=None, rule_ids="")


def _places(rows: list[_Twin]) -> str:
    places = [
        _("%(file)s, row %(row)d") % {"file": row.file, "row": row.number}
        for row in rows[:_PLACES_NAMED]
    ]
    return "; ".join(places) + ("; …" if len(rows) > _PLACES_NAMED else "")


_SAME_TITLES = """
    INSERT INTO importers_problem (batch_id, entry_id, file_name, code, field, detail)
    SELECT batch_id, id, '', 'same-title', %(field)s, title
    FROM importers_entry
    WHERE batch_id = %(batch)s AND outcome IN ('new', 'changed', 'unchanged') AND title IN (
        SELECT title FROM (
            SELECT title FROM importers_entry WHERE batch_id = %(batch)s AND version_id IS NOT NULL
            UNION ALL
            SELECT e.title
            FROM catalog_record r
            JOIN importers_holding h ON h.record_id = r.id
            JOIN importers_entry e ON e.id = h.entry_id
            WHERE r.project_id = %(project)s AND r.change_id IS NOT NULL
            AND e.version_id IS NOT NULL AND NOT EXISTS (
                SELECT 1 FROM importers_entry own
                WHERE own.batch_id = %(batch)s AND own.record_id = r.id
            )
        ) titles GROUP BY title HAVING COUNT(*) > 1
    )
    ORDER BY id
"""


def note_same_titles(batch: Batch, title_field: str) -> None:
    """Warns of titles that the project's records would share once the batch is published."""
    with bulk.joining_whole_tables(), connection.cursor() as cursor:
        cursor.execute(
            _SAME_TITLES, {"field": title_field, "batch": batch.pk, "project": batch.project_id}
        )
