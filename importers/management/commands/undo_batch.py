from typing import Any

from importers import batches
from importers.management.base import BatchCommand
from importers.models import Batch


class Command(BatchCommand):
    help = "Puts back the records and the mapping as they were before a published batch."

    def act(self, batch: Batch, options: dict[str, Any]) -> None:
        batches.undo(batch, progress=self.progress)
