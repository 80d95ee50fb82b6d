"""Writes and reads many rows several times faster than the ORM. PostgreSQL takes them by COPY."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, TypeVar

import msgspec
from django.db import connection, transaction
from django.db.models import Model

T = TypeVar("T")

_SQLITE_PARAMETERS = 999
_HURRIED_LOG_BYTES = 48_000_000


def chunks(things: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(things)
    while chunk := list(islice(rest, size)):
        yield chunk


def chunks_by_weight(
    things: Iterable[T], size: int, weight: int, weigh: Callable[[T], int]
) -> Iterator[list[T]]:
    """Ends each chunk at `size` or `weight`. If `things` raises, a last chunk comes first."""
    chunk: list[T] = []
    weighed = 0
    try:
        for thing in things:
            chunk.append(thing)
            weighed += weigh(thing)
            if len(chunk) >= size or weighed >= weight:
                yield chunk
                chunk, weighed = [], 0
    except Exception:
        if chunk:
            yield chunk
        raise
    if chunk:
        yield chunk


def as_json(value: object) -> str:
    """A value as `insert` needs it for a JSON column."""
    return msgspec.json.encode(value).decode()


def reserve_ids(model: type[Model], count: int) -> Sequence[int]:
    """Ascending, unused ids. Insert them in the same transaction."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # As a subquery, the name is looked up once.
            sequence = "(SELECT pg_get_serial_sequence(%s, 'id')::regclass)"
            cursor.execute(
                f"SELECT nextval({sequence}) FROM generate_series(1, %s)", [table, count]
            )
            return [number for (number,) in cursor.fetchall()]
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
        (last,) = cursor.fetchone() or (0,)
        return range(last + 1, last + 1 + count)


def insert(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    names = ", ".join(map(connection.ops.quote_name, columns))
    target = f"{model._meta.db_table} ({names})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            _insert_into_sqlite(target, len(columns), list(chain.from_iterable(rows)))


def _insert_into_sqlite(target: str, width: int, cells: list[object]) -> None:
    """Inserts many rows with each statement, which takes half the time of one at a time."""
    start, marks = f"INSERT INTO {target} VALUES ", f"({', '.join('?' * width)})"
    for count in (_SQLITE_PARAMETERS // width, 1):
        size = count * width
        groups = [cells[at : at + size] for at in range(0, len(cells) - size + 1, size)]
        connection.connection.executemany(start + ", ".join([marks] * count), groups)
        cells = cells[len(groups) * size :]


def select_among(statement: str, ids: Collection[int] | Collection[str]) -> list[Any]:
    """Runs SQL with `{among}` after a column. The ORM spends longer on the ids than SQL does."""
    with connection.cursor() as cursor:
        cursor.execute(*_among(statement, ids))
        rows: list[Any] = cursor.fetchall()
        return rows


def delete_among(model: type[Model], column: str, ids: Collection[int]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(*_among(f"DELETE FROM {model._meta.db_table} WHERE {column} {{among}}", ids))


def _among(statement: str, ids: Collection[object]) -> tuple[str, list[Any]]:
    if connection.vendor == "postgresql":
        return statement.format(among="= ANY(%s)"), [list(ids)]
    return statement.format(among="IN (SELECT value FROM json_each(%s))"), [as_json(list(ids))]


def refresh_statistics(*models: type[Model]) -> None:
    """Call it after many inserts, or PostgreSQL plans its queries as if the tables were empty."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            tables = ", ".join(model._meta.db_table for model in models)
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {tables}")


@contextmanager
def joining_whole_tables() -> Iterator[None]:
    """Turns off nested loops for a statement that reads whole tables. With outdated statistics,
    PostgreSQL may expect one row, and scan the tables again for each of thousands."""
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL enable_nestloop = off; SET LOCAL jit = off")
        yield


@contextmanager
def many_commits() -> Iterator[None]:
    """Within the block, SQLite does not wait for the disk at a commit, and checkpoints less often.

    A power cut may then lose the last commits, but each whole. The next ordinary one secures them.
    """
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        pages = _HURRIED_LOG_BYTES // cursor.execute("PRAGMA page_size").fetchone()[0]
        hurried = {"synchronous": "NORMAL", "wal_autocheckpoint": pages}
        before = {name: cursor.execute(f"PRAGMA {name}").fetchone()[0] for name in hurried}
        try:
            for name, value in hurried.items():
                cursor.execute(f"PRAGMA {name} = {value}")
            yield
        finally:
            for name, value in before.items():
                cursor.execute(f"PRAGMA {name} = {value}")
