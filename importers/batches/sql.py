"""Moves holdings and records onto a batch's entries, or back. Run inside a change."""

from django.db import connection

from catalog.models import Change
from importers.models import Batch

_PUBLIC_CHANGE = """
    e.batch_id = %(batch)s AND e.stands AND catalog_record.id = e.record_id
    AND COALESCE(catalog_record.version_id, 0) <> COALESCE({version}, 0)
"""
_PREVIOUS_VERSION = "(SELECT version_id FROM importers_entry WHERE id = e.previous_id)"

_FORWARD = (
    """
    INSERT INTO importers_holding (record_id, entry_id)
    SELECT record_id, id FROM importers_entry WHERE batch_id = %(batch)s AND stands
    ON CONFLICT (record_id) DO UPDATE SET entry_id = excluded.entry_id
    """,
    f"""
    UPDATE catalog_record
    SET version_id = e.version_id, change_id = %(change)s, datestamp = %(datestamp)s
    FROM importers_entry e WHERE {_PUBLIC_CHANGE.format(version="e.version_id")}
    """,
)

# Only the keys that still stand on the batch's entries.
_BACK = (
    f"""
    UPDATE catalog_record
    SET version_id = {_PREVIOUS_VERSION}, change_id = %(change)s, datestamp = %(datestamp)s
    FROM importers_entry e WHERE {_PUBLIC_CHANGE.format(version=_PREVIOUS_VERSION)}
    AND e.id = (SELECT entry_id FROM importers_holding WHERE record_id = e.record_id)
    """,
    """
    DELETE FROM importers_holding WHERE entry_id IN (
        SELECT id FROM importers_entry WHERE batch_id = %(batch)s AND stands AND previous_id IS NULL
    )
    """,
    """
    UPDATE importers_holding SET entry_id = e.previous_id FROM importers_entry e
    WHERE e.batch_id = %(batch)s AND e.stands AND importers_holding.record_id = e.record_id
    AND importers_holding.entry_id = e.id
    """,
)


def move_forward(batch: Batch, change: Change) -> None:
    _run(_FORWARD, batch, change)


def move_back(batch: Batch, change: Change) -> None:
    _run(_BACK, batch, change)


def _run(statements: tuple[str, ...], batch: Batch, change: Change) -> None:
    datestamp = connection.ops.adapt_datetimefield_value(change.datestamp)
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(
                statement, {"batch": batch.pk, "change": change.pk, "datestamp": datestamp}
            )
