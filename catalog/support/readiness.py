"""What must hold before any command or server works on the site."""

import sqlite3
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core import checks
from django.db import connection
from django.utils.translation import gettext as _

# For `UPDATE ... FROM`, which publishing uses.
_LEAST_SQLITE = (3, 33)
_LEAST_PYVIPS = (3, 2)


def restore_mark() -> Path:
    """The file that exists from a restore's first change until its last."""
    return Path(settings.DATA_DIR, "restore-unfinished")


def unfinished_restore() -> str:
    if not restore_mark().exists():
        return ""
    return _(
        "A restore is unfinished, so this site is not whole. If none is running, run restore "
        "with the backup again."
    )


def outdated_library() -> str:
    pyvips = tuple(map(int, version("pyvips").split(".")[:2]))
    libraries = [("pyvips", pyvips, _LEAST_PYVIPS)]
    if connection.vendor == "sqlite":
        libraries.append(("SQLite", sqlite3.sqlite_version_info, _LEAST_SQLITE))
    message = _("unioncat needs %(name)s %(least)s or later, and this Python has %(found)s.")
    for name, found, least in libraries:
        if found < least:
            return message % {"name": name, "least": _dotted(least), "found": _dotted(found)}
    return ""


def system_check(**options: Any) -> list[checks.Error]:
    """Makes the same causes stop Django's own commands, such as `migrate`."""
    cause = outdated_library() or unfinished_restore()
    return [checks.Error(cause, id="unioncat.E001")] if cause else []


def _dotted(numbers: tuple[int, ...]) -> str:
    return ".".join(map(str, numbers))
