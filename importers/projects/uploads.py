"""Keeps delivered files in the data folder, so that a batch can be staged again from them."""

import shutil
import uuid
from collections.abc import Sequence
from pathlib import Path

from catalog.models import Project
from importers.models import Upload
from importers.readers import gather


def receive(project: Project, paths: Sequence[Path], author: str = "") -> Upload:
    upload = Upload(project=project, folder=uuid.uuid4().hex, author=author)
    try:
        upload.path.mkdir(parents=True)
        gather(paths, upload.path)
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
