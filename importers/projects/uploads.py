"""Keeps delivered files in the data folder, so that a batch can be staged again from them."""

import shutil
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from django.db import DatabaseError

from catalog.errors import Refused
from catalog.files import images
from catalog.models import Project
from importers.models import Upload
from importers.readers import gather
from importers.readers.files.gathering import shortened


def receive(project: Project, paths: Sequence[Path], author: str = "") -> Upload:
    return _filled(project, author, lambda folder: gather(paths, folder))


def receive_pictures(project: Project, paths: Sequence[Path], author: str) -> Upload:
    """Keeps the pictures from a record's form, numbered in order. Refuses any other file."""

    def copy(folder: Path) -> None:
        for number, path in enumerate(paths, 1):
            try:
                images.keep(path)
            except Refused as refusal:
                raise Refused(f"{path.name}: {refusal}") from refusal
            shutil.copyfile(path, folder / shortened(f"{number:03}-{path.name}"))

    return _filled(project, author, copy)


def _filled(project: Project, author: str, fill: Callable[[Path], object]) -> Upload:
    upload = Upload(project=project, folder=uuid.uuid4().hex, author=author)
    try:
        upload.path.mkdir(parents=True)
        fill(upload.path)
        upload.save()
    except BaseException:
        shutil.rmtree(upload.path, ignore_errors=True)
        raise
    return upload


@contextmanager
def removed_on_failure(upload: Upload) -> Iterator[Upload]:
    try:
        yield upload
    except BaseException:
        with suppress(DatabaseError):
            remove(upload)
        raise


def remove(upload: Upload) -> None:
    """Deletes an upload, unless a batch was made from it."""
    if not upload.batches.exists():
        shutil.rmtree(upload.path, ignore_errors=True)
        upload.delete()
