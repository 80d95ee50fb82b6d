"""Writes and reads many rows several times faster than the ORM. PostgreSQL takes them by COPY."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeVar

import msgspec
from django.db import connection
from django.db.models import Model

T = TypeVar("T")

_SQLITE_PARAMETERS = 999


def chunks(things: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(things)
    while chunk := list(islice(rest, size)):
        yield chunk


def chunks_by_weight(
    things: Iterable[T], size: int, weight: int, weigh: Callable[[T], int]
) -> Iterator[list[T]]:
    """A chunk also ends once it weighs so much. If `things` fails, what it gave still comes."""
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
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
                [table, count],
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
    """Many rows to a statement, which takes half the time of one each."""
    start, marks = f"INSERT INTO {target} VALUES ", f"({', '.join('?' * width)})"
    for count in (_SQLITE_PARAMETERS // width, 1):
        size = count * width
        groups = [cells[at : at + size] for at in range(0, len(cells) - size + 1, size)]
        connection.connection.executemany(start + ", ".join([marks] * count), groups)
        cells = cells[len(groups) * size :]


def select_among(statement: str, ids: Collection[int]) -> list[Any]:
    """Runs SQL with `{among}` after a column. The ORM spends longer on the ids than SQL does."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(statement.format(among="= ANY(%s)"), [list(ids)])
        else:
            among = "IN (SELECT value FROM json_each(%s))"
            cursor.execute(statement.format(among=among), [as_json(list(ids))])
        rows: list[Any] = cursor.fetchall()
        return rows


def refresh_statistics(*models: type[Model]) -> None:
    """After many inserts, or PostgreSQL plans the next queries for tables that were empty."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            tables = ", ".join(model._meta.db_table for model in models)
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {tables}")
