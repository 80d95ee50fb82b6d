from typing import Any

from importers import batches
from importers.management.base import BatchCommand
from importers.models import Batch


class Command(BatchCommand):
    help = "Closes a staged batch without publishing it."

    def act(self, batch: Batch, options: dict[str, Any]) -> None:
        batches.discard(batch)
