"""Reads the current state of a project's keys, a chunk at a time."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from django.db import connection, transaction
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project, Record
from catalog.support import bulk
from importers.models import Batch

CHUNK = 2000

_SELECT = """
    SELECT r.id, r.key, e.id, e.row_id, e.published_row_id, e.version_id, COALESCE(v.digest, ''),
           COALESCE(e.rule_ids, ''), COALESCE(e.absence, ''), COALESCE(e.title, '')
    FROM catalog_record r
    LEFT JOIN importers_holding h ON h.record_id = r.id
    LEFT JOIN importers_entry e ON e.id = h.entry_id
    LEFT JOIN catalog_version v ON v.id = e.version_id
"""
_NOT_ADDED = """
    AND NOT EXISTS (SELECT 1 FROM importers_correctedrow c WHERE c.row_id = e.row_id AND c.is_added)
"""


class KeyState(NamedTuple):
    """A key's record and, if a published batch has dealt with it, its current entry."""

    record: int | None = None
    key: str = ""
    entry: int | None = None
    row: int | None = None
    published_row: int | None = None
    version: int | None = None
    digest: str = ""
    rule_ids: str = ""
    absence: str = ""
    title: str = ""


def _select(condition: str, parameters: Sequence[str | int]) -> list[KeyState]:
    with connection.cursor() as cursor:
        cursor.execute(f"{_SELECT} WHERE {condition}", parameters)
        return [KeyState(*row) for row in cursor.fetchall()]


def key_states_of(project: Project, keys: Collection[str]) -> dict[str, KeyState]:
    """The states of those keys that have a record."""
    found: dict[str, KeyState] = {}
    for some in bulk.chunks(keys, CHUNK):
        condition = f"r.project_id = %s AND r.key IN ({', '.join(['%s'] * len(some))})"
        found.update((each.key, each) for each in _select(condition, [project.pk, *some]))
    return found


def unknown_key_refusal(project: Project, key: str) -> Refused:
    message = _("The project “%(slug)s” has no record with the key “%(key)s”.")
    return Refused(message % {"slug": project.slug, "key": key})


@transaction.atomic(savepoint=False)
def numbered_key_states(project: Project, keys: Sequence[str]) -> dict[str, KeyState]:
    """The states of all the keys. A key that has no record yet gets one, and so its number."""
    found = key_states_of(project, keys)
    new = [key for key in dict.fromkeys(keys) if key not in found]
    numbers = dict(zip(new, bulk.reserve_ids(Record, len(new)), strict=True))
    rows = [(number, project.pk, key) for key, number in numbers.items()]
    bulk.insert(Record, ("id", "project_id", "key"), rows)
    return found | {key: KeyState(number, key) for key, number in numbers.items()}


def untouched_key_states(
    batch: Batch, *, from_files: bool = False, withdrawn_too: bool = False
) -> Iterator[list[KeyState]]:
    """Chunks of the project's keys that are not absent, and that the batch has no entry for.

    `from_files` leaves out those that were added by hand. `withdrawn_too` adds the absent ones that
    could be reinstated.
    """
    wanted = "e.absence = ''" + " OR e.published_row_id IS NOT NULL" * withdrawn_too
    condition = f"""
        r.project_id = %s AND r.key > %s AND ({wanted}) AND NOT EXISTS (
            SELECT 1 FROM importers_entry own WHERE own.batch_id = %s AND own.record_id = r.id
        ) {_NOT_ADDED * from_files} ORDER BY r.key LIMIT {CHUNK}
    """
    after = ""
    while chunk := _select(condition, [batch.project_id, after, batch.pk]):
        after = chunk[-1].key
        yield chunk
