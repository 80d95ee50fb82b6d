"""Resolves keys, and warns of titles, that occur more than once in a batch's written entries.

The database finds them, so memory does not grow with the size of the import.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from django.db import connection, transaction
from django.db.models import Count

from catalog.support import bulk
from importers.batches.staging.entries import set_aside
from importers.batches.staging.key_states import CHUNK
from importers.batches.staging.rows import Staging
from importers.batches.summary import place_of
from importers.models import ROW_OUTCOMES, Batch, Entry, Outcome
from importers.models import Problem as StoredProblem
from importers.problems import Problem
from importers.rows.nodes import HIDDEN, decode
from importers.rows.values import field_key

_PLACES_NAMED = 5


class _Twin(NamedTuple):
    """One of several entries with the same key."""

    record: int
    entry: int
    outcome: str
    file: str
    number: int
    fingerprint: int
    is_hidden: bool


def resolve_keys(staging: Staging, *, last_row_wins: bool) -> None:
    """Leaves at most one entry in force for each key. Rows that clash are all held back."""
    batch, key_field = staging.batch, staging.mapper.field_behind("key")
    keyed = batch.entries.filter(record__isnull=False).values("record")
    shared = keyed.annotate(count=Count("id")).filter(count__gt=1).values_list("record", flat=True)
    for records in bulk.chunks(list(shared), CHUNK):
        # The entries that lose, by the outcome that they get. Those under None are deleted.
        losers: dict[Outcome | None, list[_Twin]] = defaultdict(list)
        problems = []
        for _record, twins in groupby(_twins(batch, records), lambda twin: twin.record):
            if len(rivals := _rivals(list(twins), losers, batch, last_row_wins)) > 1:
                losers[Outcome.HELD] += rivals
                problem = Problem("duplicate-key", key_field, _places(rivals))
                problems += [(each.entry, "", problem) for each in rivals]
        with transaction.atomic():
            for outcome, lost in losers.items():
                for some in bulk.chunks((each.entry for each in lost), CHUNK):
                    if outcome:
                        set_aside(some, outcome)
                    else:
                        Entry.objects.filter(id__in=some).delete()
                    if outcome == Outcome.REPEATED:
                        StoredProblem.objects.filter(entry__in=some).delete()
            staging.writer.note(problems)


def _rivals(
    twins: list[_Twin], losers: dict[Outcome | None, list[_Twin]], batch: Batch, last_row_wins: bool
) -> list[_Twin]:
    """Adds one key's repeats and overruled entries to `losers`. Gives the distinct rows left.

    An excluded or hidden row duplicates none, and speaks for its key only if no other row does.
    """
    if not all(twin.is_hidden for twin in twins):
        losers[Outcome.HELD] += [twin for twin in twins if twin.is_hidden]
        twins = [twin for twin in twins if not twin.is_hidden]
    rows = [twin for twin in twins if twin.outcome in ROW_OUTCOMES]
    excluded = [twin for twin in twins if twin.outcome == Outcome.EXCLUDED]
    absences = [twin for twin in twins if twin.outcome not in (*ROW_OUTCOMES, Outcome.EXCLUDED)]
    if batch.upload and twins[-1] in absences:
        # The repository deleted the record after sending it.
        losers[Outcome.REPEATED] += rows
        losers[Outcome.EXCLUDED] += excluded
        return []
    losers[None] += absences
    if excluded and (not rows or (last_row_wins and twins[-1] is excluded[-1])):
        losers[Outcome.REPEATED] += rows
        losers[Outcome.EXCLUDED] += excluded[:-1]
        return []
    losers[Outcome.EXCLUDED] += excluded
    if last_row_wins:
        losers[Outcome.REPEATED] += rows[:-1]
        return rows[-1:]
    distinct: dict[int, _Twin] = {}
    losers[Outcome.REPEATED] += [r for r in rows if distinct.setdefault(r.fingerprint, r) is not r]
    return list(distinct.values())


def _places(rows: list[_Twin]) -> str:
    places = [place_of(row.file, row.number) for row in rows[:_PLACES_NAMED]]
    return "; ".join(places) + ("; …" if len(rows) > _PLACES_NAMED else "")


def _twins(batch: Batch, records: list[int]) -> Iterator[_Twin]:
    entries = batch.entries.filter(record__in=records).order_by("record", "id")
    columns = ("record", "id", "outcome", "row__file__name", "row__number", "row__stored_cells")
    for record, entry, outcome, file, number, stored in entries.values_list(*columns).iterator():
        cells = [(field_key(field), value) for field, value in decode(stored or "[]").cells]
        # Files may order their columns differently; a repeated field's values keep their order.
        cells.sort(key=lambda cell: cell[0])
        is_hidden = outcome == Outcome.HELD and (HIDDEN, "1") in cells
        yield _Twin(record, entry, outcome, file, number, hash(tuple(cells)), is_hidden)


_SAME_TITLES = """
    INSERT INTO importers_problem (batch_id, entry_id, file_name, code, field, detail)
    SELECT batch_id, id, '', 'same-title', %(field)s, title
    FROM importers_entry
    WHERE batch_id = %(batch)s AND outcome IN ('new', 'changed', 'unchanged') AND title <> ''
    AND title IN (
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
