"""Writes a file whole or not at all."""

import fcntl
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from django.utils.translation import gettext as _

from catalog.errors import Refused


@contextmanager
def whole_file(path: Path, *, clears_drafts: bool = False) -> Iterator[IO[bytes]]:
    """Opens a draft that replaces `path` only if the block succeeds. `-` is standard output.

    With `clears_drafts`, it first deletes the drafts that killed writers left in that folder.
    """
    if str(path) == "-" or (path.exists() and not path.is_file() and not path.is_dir()):
        with TemporaryFile() as spool:
            yield spool
            spool.seek(0)
            _copy_to_stream(spool, path)
        return
    if path.is_dir() or not path.parent.is_dir():
        raise Refused(_("%(path)s is not a file in a folder that exists.") % {"path": path})
    path = path.resolve()
    if clears_drafts:
        _clear_drafts(path.parent)
    draft = path.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        with draft.open("wb") as file:
            # Some network shares have no locks. There, no draft is taken for abandoned either.
            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX)
            yield file
            file.flush()
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _clear_drafts(folder: Path) -> None:
    for draft in folder.glob(f".{'[0-9a-f]' * 32}.draft"):
        with suppress(OSError), draft.open("r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            draft.unlink()


def _copy_to_stream(spool: IO[bytes], path: Path) -> None:
    if str(path) == "-":
        shutil.copyfileobj(spool, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    else:
        with path.open("wb") as device:
            shutil.copyfileobj(spool, device)
