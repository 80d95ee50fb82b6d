"""Tells whether a process is alive on this node, by a lock that lasts as long as it does."""

import fcntl
import os
import threading
from pathlib import Path

from django.conf import settings

JOB_RUNNER = "job-runner"


def announce(name: str) -> None:
    """For the rest of this process's life. The processes that it forks do not count."""
    path = _path_of(name)
    path.parent.mkdir(exist_ok=True)
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    # In a thread, since a second process of this name gets the lock only when the first ends.
    threading.Thread(target=fcntl.lockf, args=(descriptor, fcntl.LOCK_EX), daemon=True).start()


def is_present(name: str) -> bool:
    """Whether another process has announced itself so, and still lives."""
    try:
        with _path_of(name).open("rb") as file:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except FileNotFoundError:
        return False
    # POSIX allows either.
    except (BlockingIOError, PermissionError):
        return True
    return False


def was_announced(name: str) -> bool:
    return _path_of(name).exists()


def _path_of(name: str) -> Path:
    return Path(settings.DATA_DIR, "locks", f"{name}.presence")
