"""Writes a backup from one state of the database, while readers and publishers go on."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import msgspec
from django.conf import settings
from django.db import connection, transaction
from django.db.models import Model
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.files.media.store import SERVED_ENDING
from catalog.support import bulk
from catalog.support.locks import PRUNER, lock
from catalog.support.progress import Progress
from unioncat.backup import layout
from unioncat.backup.layout import Manifest, Table

_CHUNK = 2000


def back_up(file: IO[bytes], progress: Progress) -> None:
    manifest = Manifest(layout.FORMAT, layout.applied_migrations())
    if not manifest.migrations:
        raise Refused(_("There is no catalogue in %(folder)s.") % {"folder": settings.DATA_DIR})
    options = {"compresslevel": 1, "strict_timestamps": False}
    with lock(PRUNER), ZipFile(file, "w", ZIP_DEFLATED, **options) as archive:  # type: ignore[call-overload]
        with _one_state():
            for name, model in layout.models_after(manifest.migrations).items():
                with archive.open(layout.member_for(name), "w", force_zip64=True) as member:
                    manifest.tables[name] = _write_table(model, member, progress)
        # Files are written before the rows that name them, so none that the tables need is missed.
        for done, path in enumerate(_kept_files()):
            name = path.relative_to(settings.DATA_DIR).as_posix()
            # That of an import which has been refused since.
            with suppress(FileNotFoundError):
                packing = ZIP_STORED if name.startswith(("images/", "media/")) else None
                archive.write(path, layout.FILES + name, packing)
            progress(_("Copying files"), done, None)
        archive.writestr(layout.MANIFEST, msgspec.json.encode(manifest))


@contextmanager
def _one_state() -> Iterator[None]:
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
    for name in layout.KEPT:
        top = Path(settings.DATA_DIR, name)
        files = (path for path in [top, *top.rglob("*")] if path.is_file())
        yield from (path for path in files if (name, path.suffix) != ("media", SERVED_ENDING))
