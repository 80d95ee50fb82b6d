"""What a backup holds, for both the writer and the reader."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from msgspec import Struct

FORMAT = 1
MANIFEST = "unioncat-backup.json"
FILES = "files/"
# Of the data folder. The rest is derived from these and the database.
KEPT = ("secret_key", "uploads", "images", "media")

Migration = tuple[str, str]


class Table(Struct):
    columns: list[str]
    rows: int


class Manifest(Struct):
    format: int
    migrations: list[Migration] = []
    tables: dict[str, Table] = {}


def member_for(table: str) -> str:
    return f"tables/{table}.jsonl"


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def models_after(migrations: Collection[Migration]) -> dict[str, type[Model]]:
    """By table, as they were then: a later release must still read an earlier one's backup."""
    return {each._meta.db_table: each for each in _models(migrations) if each._meta.managed}


def _models(migrations: Collection[Migration]) -> list[type[Model]]:
    loader = MigrationLoader(None)
    state = loader.project_state([each for each in migrations if each in loader.graph.nodes])
    models = state.apps.get_models(include_auto_created=True)
    return [model for model in models if not model._meta.proxy]
