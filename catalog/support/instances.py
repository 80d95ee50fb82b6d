"""Reads model instances without the time that the ORM takes to compile a query."""

from collections.abc import Collection
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model

from catalog.support import bulk

M = TypeVar("M", bound=Model)


def instances_among(model: type[M], ids: Collection[int]) -> list[M]:
    """The columns and their conversions come from the model, so it may gain or reorder fields."""
    return _instances(model, bulk.select_among(_query_of(model)[0] + " WHERE id {among}", ids))


def all_instances(model: type[M]) -> dict[int, M]:
    """Of a small table, by id."""
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(_query_of(model)[0])
        return {each.pk: each for each in _instances(model, cursor.fetchall())}


def _instances(model: type[M], rows: list[Any]) -> list[M]:
    _statement, attributes, conversions = _query_of(model)
    database, instances = connections[DEFAULT_DB_ALIAS], []
    for row in map(list, rows):
        for place, column, convert in conversions:
            row[place] = convert(row[place], column, database)
        instances.append(model.from_db(DEFAULT_DB_ALIAS, attributes, row))
    return instances


@cache
def _query_of(model: type[Model]) -> tuple[str, list[str], list[tuple[int, Any, Any]]]:
    database = connections[DEFAULT_DB_ALIAS]
    table, fields = model._meta.db_table, model._meta.concrete_fields
    names = ", ".join(database.ops.quote_name(str(field.column)) for field in fields)
    conversions = [
        (place, column, convert)
        for place, column in enumerate(field.get_col(table) for field in fields)
        for convert in database.ops.get_db_converters(column) + column.get_db_converters(database)
    ]
    statement = f"SELECT {names} FROM {table}"
    return statement, [field.attname for field in fields], conversions
