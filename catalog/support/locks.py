"""Named locks across threads, processes and nodes. The holder's death releases them."""

import fcntl
import os
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from hashlib import blake2b
from pathlib import Path

from django.conf import settings
from django.db import Error, connection

# Held while public records or the index change.
PUBLISHER = "publisher"
# Held while kept files are deleted, or must not be.
PRUNER = "pruner"
# Shared by all who work on a project. Held alone, it keeps every project still.
ALL_PROJECTS = "all-projects"
# Announced by the process that runs the workbench's jobs.
JOB_RUNNER = "job-runner"


class Busy(Exception):
    """Someone else holds the lock, and the caller would not wait."""


class KeptWaiting(Exception):
    """The wait for a lock timed out."""


class _Held(threading.local):
    names: frozenset[str] = frozenset()
    timeout: float | None = None


_held = _Held()


@contextmanager
def lock(name: str, *, wait: bool = True, shared: bool = False) -> Iterator[None]:
    """Holds the lock, alone or `shared` with others. A thread that has it may take it again."""
    if name in _held.names:
        yield
        return
    timeout = _held.timeout
    with _take_soon(name, shared, timeout) if wait and timeout else _take(name, wait, shared):
        _held.names |= {name}
        try:
            yield
        finally:
            _held.names -= {name}


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """Within the block, waiting longer than this for a lock raises KeptWaiting."""
    before, _held.timeout = _held.timeout, seconds
    try:
        yield
    finally:
        _held.timeout = before


def forget(name: str) -> None:
    """Deletes the file of a lock that nobody will take again."""
    _path_of(name).unlink(missing_ok=True)


def _path_of(name: str, suffix: str = "lock") -> Path:
    return Path(settings.DATA_DIR, "locks", f"{name}.{suffix}")


def _take(name: str, wait: bool, shared: bool) -> AbstractContextManager[None]:
    return (_advisory_lock if connection.vendor == "postgresql" else _file_lock)(name, wait, shared)


def _take_soon(name: str, shared: bool, seconds: float) -> ExitStack:
    deadline, taken = time.monotonic() + seconds, ExitStack()
    while True:
        with suppress(Busy):
            taken.enter_context(_take(name, wait=False, shared=shared))
            return taken
        if time.monotonic() > deadline:
            raise KeptWaiting(name)
        time.sleep(0.05)


@contextmanager
def _file_lock(name: str, wait: bool, shared: bool) -> Iterator[None]:
    path, mode = _path_of(name), fcntl.LOCK_SH if shared else fcntl.LOCK_EX
    path.parent.mkdir(exist_ok=True)
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, mode if wait else mode | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Busy(name) from None
        try:
            yield
        finally:
            # Closing would not release it while a forked process has the file too.
            fcntl.flock(file, fcntl.LOCK_UN)


@contextmanager
def _advisory_lock(name: str, wait: bool, shared: bool) -> Iterator[None]:
    key = int.from_bytes(blake2b(name.encode(), digest_size=8).digest(), signed=True)
    function = "pg_advisory_lock" if wait else "pg_try_advisory_lock"
    mode = "_shared" if shared else ""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}{mode}(%s)", [key])
        if cursor.fetchone()[0] is False:
            raise Busy(name)
    try:
        yield
    finally:
        # A broken connection has already lost the lock.
        with suppress(Error), connection.cursor() as cursor:
            cursor.execute(f"SELECT pg_advisory_unlock{mode}(%s)", [key])


def announce(name: str) -> None:
    """Marks this process, but not those it forks, as alive on this node until it ends."""
    path = _path_of(name, "presence")
    path.parent.mkdir(exist_ok=True)
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    # In a thread, since a second process of this name gets the lock only when the first ends.
    threading.Thread(target=fcntl.lockf, args=(descriptor, fcntl.LOCK_EX), daemon=True).start()


def is_present(name: str) -> bool:
    """Whether another process has announced itself under this name, and is still alive."""
    try:
        with _path_of(name, "presence").open("rb") as file:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except FileNotFoundError:
        return False
    # POSIX allows either.
    except (BlockingIOError, PermissionError):
        return True
    return False


def was_announced(name: str) -> bool:
    return _path_of(name, "presence").exists()
