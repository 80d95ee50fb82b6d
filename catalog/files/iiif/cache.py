"""The folder of prepared pictures. Any file may go at any moment; an open one stays readable."""

import errno
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import IO

from django.conf import settings

# What the cache leaves of a disk, for the database.
_SPARE_BYTES = 32 * 2**20


def folder() -> Path:
    return Path(settings.DATA_DIR, "cache", "pictures")


def opened(name: str) -> IO[bytes] | None:
    """Opens a cached file if it is there, and marks it as recently used."""
    try:
        file = (folder() / name).open("rb")
    except FileNotFoundError:
        return None
    with suppress(OSError):
        os.utime(file.fileno())
    return file


def make_room(needed: int) -> None:
    """Frees so many bytes of the disk. Raises OSError if emptying the cache would not do."""
    folder().mkdir(parents=True, exist_ok=True)
    lacking = needed + _SPARE_BYTES - shutil.disk_usage(folder()).free
    if lacking > 0:
        files = _oldest_first()
        if lacking > sum(size for _path, size in files):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(folder()))
        _remove(files, lacking)


def add(draft: Path, name: str) -> IO[bytes]:
    """Moves a draft into the cache and opens it. The newest file stays, however large it is."""
    file, path = draft.open("rb"), folder() / name
    try:
        os.fsync(file.fileno())
        draft.replace(path)
        files = _oldest_first()
        excess = sum(size for _path, size in files) - settings.PICTURE_CACHE_MB * 2**20
        _remove([each for each in files if each[0] != path], excess)
    except OSError:
        file.close()
        raise
    return file


def discard(name: str) -> None:
    (folder() / name).unlink(missing_ok=True)


def _oldest_first() -> list[tuple[Path, int]]:
    found = []
    for path in folder().glob("[!.]*"):
        with suppress(FileNotFoundError):
            status = path.stat()
            found.append((status.st_mtime_ns, path, status.st_size))
    return [(path, size) for _used, path, size in sorted(found)]


def _remove(files: list[tuple[Path, int]], wanted_bytes: int) -> None:
    for path, size in files:
        if wanted_bytes <= 0:
            return
        path.unlink(missing_ok=True)
        wanted_bytes -= size
