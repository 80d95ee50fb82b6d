"""Keeps delivered files in the data folder, so that a batch can be staged again from them."""

import shutil
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path

from catalog.errors import Refused
from catalog.files import images
from catalog.models import Project
from importers.models import Upload
from importers.readers import gather
from importers.readers.files.gathering import shortened


def receive(project: Project, paths: Sequence[Path], author: str = "") -> Upload:
    return _filled(project, author, lambda folder: gather(paths, folder))


def receive_pictures(project: Project, paths: Sequence[Path], author: str) -> Upload:
    """For one record's form. Their names then sort as they came. Refuses what is no picture."""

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


def remove(upload: Upload) -> None:
    """Deletes an upload, unless a batch was made from it."""
    if not upload.batches.exists():
        shutil.rmtree(upload.path, ignore_errors=True)
        upload.delete()
