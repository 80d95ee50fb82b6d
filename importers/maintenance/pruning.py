"""Deletes what was never public and is no longer wanted. Published and undone batches stay."""

import shutil
import time
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from catalog.content import is_web_url
from catalog.models import ProjectPresentation, Version
from catalog.records.items import CHUNK
from catalog.support.locks import ALL_PROJECTS, PRUNER, lock
from importers.batches.staging import writer
from importers.models import Batch, Upload
from importers.projects import uploads

# Younger files may belong to work that someone is still doing.
_GRACE = timedelta(days=7)
# The names of all the files that come of one delivered file start with its hash.
_HASH = 32


def prune() -> Counter[str]:
    """Gives the numbers of `batches`, `uploads`, `images` and `media` that were cleared."""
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
        cleared["images"] = _remove_unused_images()
        cleared["media"] = _remove_unused_media()
        shutil.rmtree(settings.DATA_DIR / "cache", ignore_errors=True)
    return cleared


def _clear(batch: Batch) -> bool:
    """Whether its upload went too."""
    upload, batch.upload = batch.upload, None
    with transaction.atomic():
        writer.clear(batch)
        batch.save()
    if upload:
        uploads.remove(upload)
    return upload is not None and upload.pk is None


def _remove_unused_images() -> int:
    lists = Version.objects.values_list("images", flat=True).iterator(CHUNK)
    used = {name[:_HASH] for names in lists for name in names if not is_web_url(name)}
    logos = ProjectPresentation.objects.exclude(logo="").values_list("logo", flat=True)
    used |= {name[:_HASH] for name in logos}
    unused = [path for path in _old("images/*/*") if path.name[:_HASH] not in used]
    for path in unused:
        path.unlink()
    return len({path.name[:_HASH] for path in unused})


def _remove_unused_media() -> int:
    lists = Version.objects.filter(extras__has_key="media").values_list("extras__media", flat=True)
    used = {name[:_HASH] for names in lists.iterator(CHUNK) for name in names}
    unused = [path for path in _old("media/*/*") if path.name[:_HASH] not in used]
    for path in unused:
        # A folder is what an import left when it was killed.
        (shutil.rmtree if path.is_dir() else Path.unlink)(path)
    return len({path.name[:_HASH] for path in unused})


def _old(pattern: str) -> Iterator[Path]:
    limit = time.time() - _GRACE.total_seconds()
    return (path for path in Path(settings.DATA_DIR).glob(pattern) if path.stat().st_mtime < limit)
