"""What each step of staging has at hand."""

from collections.abc import Sequence
from pathlib import Path

from catalog.support.progress import Progress
from importers.batches.staging.image_finder import ImageFinder
from importers.batches.staging.writer import EntryWriter
from importers.mapping import Mapper
from importers.models import Batch


class Staging:
    def __init__(self, batch: Batch, progress: Progress, source_folders: Sequence[Path]) -> None:
        self.batch = batch
        self.progress = progress
        self.mapper = Mapper(batch.revision.mapping)
        self.writer = EntryWriter(batch)
        # Only the rows that come now may take a picture from beside their file.
        self.delivered_images = ImageFinder(batch.project, source_folders, staged=batch)
        self.kept_images = ImageFinder(batch.project, staged=batch)
