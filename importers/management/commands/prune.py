"""Deletes what was never public and is not wanted. Published and undone batches stay."""

import shutil
import time
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.management.base import CatalogCommand
from catalog.models import ProjectPresentation, Version
from catalog.records.items import CHUNK
from catalog.support.locks import ALL_PROJECTS, PRUNER, lock
from importers.batches.staging.entries import clear
from importers.models import Batch, Upload
from importers.projects import uploads

# Younger files may belong to work that someone is still doing.
_GRACE = timedelta(days=7)
# The names of a delivered file and of all its derivatives start with a hash of this length.
_HASH_LENGTH = 32


class Command(CatalogCommand):
    help = "Deletes discarded batches' versions and rows, and files that nothing uses."

    def handle(self, *args: Any, **options: Any) -> None:
        message = _("Cleared: %(batches)d batches, %(uploads)d uploads, %(images)d images")
        cleared = prune()
        self.say(message % cleared)
        if cleared["media"]:
            self.say(_("Sound, film and PDF files cleared: %(media)d") % cleared)


def prune() -> Counter[str]:
    """Prunes the site. Returns how many `batches`, `uploads`, `images` and `media` were cleared."""
    cleared: Counter[str] = Counter()
    with lock(PRUNER), lock(ALL_PROJECTS):
        for batch in Batch.objects.filter(state=Batch.State.DISCARDED):
            if batch.entries.exists() or batch.upload:
                cleared["batches"] += 1
                cleared["uploads"] += _clear(batch)
        for upload in Upload.objects.filter(batches=None, created__lt=timezone.now() - _GRACE):
            uploads.remove(upload)
            cleared["uploads"] += 1
        known = set(Upload.objects.values_list("folder", flat=True))
        for folder in _old("uploads/*"):
            if folder.name not in known:
                shutil.rmtree(folder)
                cleared["uploads"] += 1
        cleared["images"] = _remove_unused("images", _image_names())
        cleared["media"] = _remove_unused("media", _media_names())
        shutil.rmtree(settings.DATA_DIR / "cache", ignore_errors=True)
    return cleared


def _clear(batch: Batch) -> bool:
    """Deletes a discarded batch's rows. Returns whether its upload was removed too."""
    upload, batch.upload = batch.upload, None
    with transaction.atomic():
        clear(batch)
        batch.save()
    if upload:
        uploads.remove(upload)
    return upload is not None and upload.pk is None


def _image_names() -> Iterator[str]:
    for names in Version.objects.values_list("images", flat=True).iterator(CHUNK):
        yield from (name for name in names if not is_web_url(name))
    yield from ProjectPresentation.objects.exclude(logo="").values_list("logo", flat=True)


def _media_names() -> Iterator[str]:
    lists = Version.objects.filter(extras__has_key="media").values_list("extras__media", flat=True)
    return (name for names in lists.iterator(CHUNK) for name in names)


def _remove_unused(folder: str, names_in_use: Iterator[str]) -> int:
    """Returns how many delivered files were removed, each with its derivatives."""
    used = {name[:_HASH_LENGTH] for name in names_in_use}
    unused = [path for path in _old(f"{folder}/*/*") if path.name[:_HASH_LENGTH] not in used]
    for path in unused:
        # A folder is what an import left when it was killed.
        (shutil.rmtree if path.is_dir() else Path.unlink)(path)
    return len({path.name[:_HASH_LENGTH] for path in unused})


def _old(pattern: str) -> Iterator[Path]:
    limit = time.time() - _GRACE.total_seconds()
    return (path for path in Path(settings.DATA_DIR).glob(pattern) if path.stat().st_mtime < limit)
