"""Restores a backup. All of it is checked before anything is touched."""

import os
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile

import msgspec
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import DateTimeField, Field, JSONField, Model, UUIDField
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search.index import sync
from catalog.support import bulk, presence
from catalog.support.atomic_files import whole_file
from catalog.support.locks import ALL_PROJECTS, PRUNER, PUBLISHER, lock
from catalog.support.progress import Progress
from catalog.support.readiness import restore_mark
from unioncat.backup import layout
from unioncat.backup.layout import Manifest, Table
from unioncat.management.commands import migrate

_CHUNK = 5000
_SIGNS_OF_USE = ("catalog_project", "auth_user")


def restore(path: Path, progress: Progress, *, replace: bool = False) -> None:
    if presence.is_present(presence.JOB_RUNNER):
        raise Refused(_("The site is being served. Stop the server, and then restore."))
    with (
        _checked(path, progress) as (archive, manifest),
        lock(PRUNER),
        lock(ALL_PROJECTS),
        lock(PUBLISHER),
    ):
        was_interrupted = restore_mark().exists()
        if not (replace or was_interrupted) and _is_in_use():
            raise Refused(
                _("This site has projects or users already. Add --replace to overwrite them.")
            )
        with restore_mark().open("wb") as mark:
            os.fsync(mark.fileno())
        _restore_files(archive, progress)
        if was_interrupted or not set(layout.applied_migrations()) <= set(manifest.migrations):
            _drop_tables()
        _migrate_to(manifest.migrations)
        _restore_tables(archive, manifest, progress)
        upgrade = migrate.Command()
        upgrade.finishes_a_restore = True
        call_command(upgrade, verbosity=0)
        # They name batches by number, and the numbers may now mean others.
        shutil.rmtree(settings.DATA_DIR / "jobs", ignore_errors=True)
        sync.rebuild_or_leave_for_later(progress)
        restore_mark().unlink()


@contextmanager
def _checked(path: Path, progress: Progress) -> Iterator[tuple[ZipFile, Manifest]]:
    progress(_("Checking the backup"), 0, None)
    damaged = Refused(_("%(path)s is damaged, or is not a backup.") % {"path": path})
    try:
        archive = ZipFile(path)
    except BadZipFile:
        raise damaged from None
    with archive:
        try:
            manifest = msgspec.json.decode(archive.read(layout.MANIFEST), type=Manifest)
            known = MigrationLoader(None).graph.nodes
            if manifest.format > layout.FORMAT or not all(map(known.get, manifest.migrations)):
                message = _("%(path)s is from a later release of unioncat. Upgrade first.")
                raise Refused(message % {"path": path})
            if archive.testzip() or not _is_complete(archive, manifest):
                raise damaged
        except (BadZipFile, KeyError, EOFError, zlib.error, msgspec.DecodeError):
            raise damaged from None
        yield archive, manifest


def _is_complete(archive: ZipFile, manifest: Manifest) -> bool:
    tables = layout.models_after(manifest.migrations)
    return (
        bool(tables)
        and tables.keys() == manifest.tables.keys()
        and set(archive.namelist()).issuperset(map(layout.member_for, tables))
        and all(name.parts[0] in layout.KEPT and ".." not in name.parts for name in _files(archive))
    )


def _files(archive: ZipFile) -> list[PurePosixPath]:
    names = (name for name in archive.namelist() if name.startswith(layout.FILES))
    return [PurePosixPath(name.removeprefix(layout.FILES)) for name in names if name[-1] != "/"]


def _is_in_use() -> bool:
    with connection.cursor() as cursor:
        for table in set(connection.introspection.table_names()).intersection(_SIGNS_OF_USE):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def _restore_files(archive: ZipFile, progress: Progress) -> None:
    names = _files(archive)
    for done, name in enumerate(names):
        target = settings.DATA_DIR / name
        target.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(f"{layout.FILES}{name}") as member, whole_file(target) as copy:
            shutil.copyfileobj(member, copy)
        progress(_("Copying files"), done, len(names))
    (settings.DATA_DIR / "secret_key").chmod(0o600)


def _drop_tables() -> None:
    """Found by their names, since a migration that was killed may not have noted its tables."""
    ours = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    with connection.schema_editor() as editor, connection.cursor() as cursor:
        found = connection.introspection.get_table_list(cursor)
        for each in sorted(found, key=lambda each: each.type != "v"):
            if each.name.startswith(ours):
                drop = "DROP VIEW %(table)s" if each.type == "v" else editor.sql_delete_table
                editor.execute(drop % {"table": editor.quote_name(each.name)})


def _migrate_to(migrations: list[layout.Migration]) -> None:
    executor = MigrationExecutor(connection)
    plan = {
        node: executor.loader.graph.nodes[node]
        for target in migrations
        for node in executor.loader.graph.forwards_plan(target)
        if node not in executor.loader.applied_migrations
    }
    executor.migrate([], plan=[(migration, False) for migration in plan.values()])


def _restore_tables(archive: ZipFile, manifest: Manifest, progress: Progress) -> None:
    models, operations = layout.models_after(manifest.migrations), connection.ops
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in operations.sql_flush(no_style(), list(models)):
            cursor.execute(statement)
        for name, table in manifest.tables.items():
            with archive.open(layout.member_for(name)) as member:
                rows = map(_row_reader(models[name], table), member)
                for number, some in enumerate(bulk.chunks(rows, _CHUNK)):
                    bulk.insert(models[name], table.columns, some)
                    progress(name, number * _CHUNK, table.rows)
        for statement in operations.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
    bulk.refresh_statistics(*models.values())


def _row_reader(model: type[Model], table: Table) -> Callable[[bytes], list[Any]]:
    fields = {field.column: field for field in model._meta.concrete_fields}
    converters = [
        (place, convert)
        for place, column in enumerate(table.columns)
        if (convert := _converter(fields[column]))
    ]

    def read(line: bytes) -> list[Any]:
        row: list[Any] = msgspec.json.decode(line)
        for place, convert in converters:
            if row[place] is not None:
                row[place] = convert(row[place])
        return row

    return read


def _converter(field: "Field[Any, Any]") -> Callable[[Any], Any] | None:
    """For the values that JSON and the databases hold in different forms."""
    if isinstance(field, JSONField):
        return bulk.as_json
    if isinstance(field, DateTimeField | UUIDField):
        return lru_cache(1024)(
            lambda text: field.get_db_prep_save(field.to_python(text), connection)
        )
    return None
