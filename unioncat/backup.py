"""Writes a whole site to one zip, and restores it into either database.

docs/deployment.md has the zip's format.
"""

import os
import shutil
import zlib
from base64 import b64decode
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

import msgspec
from django.apps import apps
from django.conf import settings
from django.core.management import call_command, load_command_class
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, DateTimeField, Field, JSONField, Model, UUIDField
from django.utils.translation import gettext as _
from msgspec import Struct

from catalog.errors import Refused
from catalog.files.media.store import SERVED_ENDING
from catalog.search.index import sync
from catalog.support import bulk, locks
from catalog.support.atomic_files import whole_file
from catalog.support.locks import ALL_PROJECTS, PRUNER, PUBLISHER, lock
from catalog.support.progress import Progress
from catalog.support.readiness import restore_mark

FORMAT = 1
MANIFEST = "unioncat-backup.json"
FILES = "files/"
# What is kept of the data folder. The rest is derived from these and the database.
KEPT = ("secret_key", "uploads", "images", "media")

Migration = tuple[str, str]
_CHUNK = 2000
_SIGNS_OF_USE = ("catalog_project", "auth_user")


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
    """The models by table, as these migrations left them: a backup may be an earlier release's."""
    loader = MigrationLoader(None)
    state = loader.project_state([each for each in migrations if each in loader.graph.nodes])
    models = state.apps.get_models(include_auto_created=True)
    return {m._meta.db_table: m for m in models if m._meta.managed and not m._meta.proxy}


def back_up(file: IO[bytes], progress: Progress) -> None:
    """Writes one state of the database, and the files, while readers and publishers go on."""
    manifest = Manifest(FORMAT, applied_migrations())
    if not manifest.migrations:
        raise Refused(_("There is no catalogue in %(folder)s.") % {"folder": settings.DATA_DIR})
    options = {"compresslevel": 1, "strict_timestamps": False}
    with lock(PRUNER), ZipFile(file, "w", ZIP_DEFLATED, **options) as archive:  # type: ignore[call-overload]
        with _snapshot():
            for name, model in models_after(manifest.migrations).items():
                with archive.open(member_for(name), "w", force_zip64=True) as member:
                    manifest.tables[name] = _write_table(model, member, progress)
        # Files are written before the rows that name them, so none that the tables need is missed.
        for done, path in enumerate(_kept_files()):
            name = path.relative_to(settings.DATA_DIR).as_posix()
            # An import that has been refused meanwhile deletes its files.
            with suppress(FileNotFoundError):
                packing = ZIP_STORED if name.startswith(("images/", "media/")) else None
                archive.write(path, FILES + name, packing)
            progress(_("Copying files"), done, None)
        archive.writestr(MANIFEST, msgspec.json.encode(manifest))


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    # `atomic` would take SQLite's write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _write_table(model: type[Model], member: IO[bytes], progress: Progress) -> Table:
    fields, encoder = model._meta.concrete_fields, msgspec.json.Encoder()
    table = Table([str(field.column) for field in fields], 0)
    rows = model._base_manager.order_by().values_list(*(field.attname for field in fields))
    for some in bulk.chunks(rows.iterator(_CHUNK), _CHUNK):
        member.write(encoder.encode_lines(some))
        table.rows += len(some)
        progress(model._meta.db_table, table.rows, None)
    return table


def _kept_files() -> Iterator[Path]:
    for name in KEPT:
        top = Path(settings.DATA_DIR, name)
        files = (path for path in [top, *top.rglob("*")] if path.is_file())
        yield from (path for path in files if (name, path.suffix) != ("media", SERVED_ENDING))


def restore(path: Path, progress: Progress, *, replace: bool = False) -> None:
    """Restores a backup. All of it is checked before anything is touched."""
    if locks.is_present(locks.JOB_RUNNER):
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
        if was_interrupted or not set(applied_migrations()) <= set(manifest.migrations):
            _drop_tables()
        _migrate_to(manifest.migrations)
        _restore_tables(archive, manifest, progress)
        upgrade: Any = load_command_class("unioncat", "migrate")
        upgrade.finishes_a_restore = True
        call_command(upgrade, verbosity=0)
        # Jobs name batches by number, and the numbers may now mean other batches.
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
            manifest = msgspec.json.decode(archive.read(MANIFEST), type=Manifest)
            known = MigrationLoader(None).graph.nodes
            if manifest.format > FORMAT or not all(map(known.get, manifest.migrations)):
                message = _("%(path)s is from a later release of unioncat. Upgrade first.")
                raise Refused(message % {"path": path})
            if archive.testzip() or not _is_complete(archive, manifest):
                raise damaged
        except (BadZipFile, KeyError, EOFError, zlib.error, msgspec.DecodeError):
            raise damaged from None
        yield archive, manifest


def _is_complete(archive: ZipFile, manifest: Manifest) -> bool:
    tables = models_after(manifest.migrations)
    return (
        bool(tables)
        and tables.keys() == manifest.tables.keys()
        and set(archive.namelist()).issuperset(map(member_for, tables))
        and all(name.parts[0] in KEPT and ".." not in name.parts for name in _files(archive))
    )


def _files(archive: ZipFile) -> list[PurePosixPath]:
    names = (name for name in archive.namelist() if name.startswith(FILES))
    return [PurePosixPath(name.removeprefix(FILES)) for name in names if name[-1] != "/"]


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
        with archive.open(f"{FILES}{name}") as member, whole_file(target) as copy:
            shutil.copyfileobj(member, copy)
        progress(_("Copying files"), done, len(names))
    (settings.DATA_DIR / "secret_key").chmod(0o600)


def _drop_tables() -> None:
    """Drops our tables by name, since a killed migration may not have recorded those it made."""
    ours = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    with connection.schema_editor() as editor, connection.cursor() as cursor:
        found = connection.introspection.get_table_list(cursor)
        for each in sorted(found, key=lambda each: each.type != "v"):
            if each.name.startswith(ours):
                drop = "DROP VIEW %(table)s" if each.type == "v" else editor.sql_delete_table
                editor.execute(drop % {"table": editor.quote_name(each.name)})


def _migrate_to(migrations: list[Migration]) -> None:
    executor = MigrationExecutor(connection)
    plan = {
        node: executor.loader.graph.nodes[node]
        for target in migrations
        for node in executor.loader.graph.forwards_plan(target)
        if node not in executor.loader.applied_migrations
    }
    executor.migrate([], plan=[(migration, False) for migration in plan.values()])


def _restore_tables(archive: ZipFile, manifest: Manifest, progress: Progress) -> None:
    models, operations = models_after(manifest.migrations), connection.ops
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in operations.sql_flush(no_style(), list(models)):
            cursor.execute(statement)
        for name, table in manifest.tables.items():
            with archive.open(member_for(name)) as member:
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
    """A function from a field's JSON value to its database value, or None if they are alike."""
    if isinstance(field, JSONField):
        return bulk.as_json
    if isinstance(field, BinaryField):
        return b64decode
    if isinstance(field, DateTimeField | UUIDField):
        return lru_cache(1024)(
            lambda text: field.get_db_prep_save(field.to_python(text), connection)
        )
    return None
