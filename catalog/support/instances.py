"""Reads model instances by id, without the time that the ORM takes to compile a query."""

from collections.abc import Collection
from typing import TypeVar

from django.db import connection
from django.db.models import Model

from catalog.support import bulk

M = TypeVar("M", bound=Model)


def instances_among(model: type[M], ids: Collection[int]) -> list[M]:
    """The columns and their conversions come from the model, so it may gain or reorder fields."""
    table, fields = model._meta.db_table, model._meta.concrete_fields
    columns = [field.get_col(table) for field in fields]
    names = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    rows = list(
        map(list, bulk.select_among(f"SELECT {names} FROM {table} WHERE id {{among}}", ids))
    )
    for place, column in enumerate(columns):
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(
            connection
        ):
            for row in rows:
                row[place] = convert(row[place], column, connection)
    attributes = [field.attname for field in fields]
    return [model.from_db(connection.alias, attributes, row) for row in rows]
