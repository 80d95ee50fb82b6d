from typing import Any

from catalog.models import Project
from importers import batches
from importers.management.base import StagingCommand, batch_numbered
from importers.models import Batch


class Command(StagingCommand):
    help = "Stages an open batch again, against the catalogue and the mapping as they are now."
    first_argument = {"dest": "batch", "type": int, "help": "the batch's number"}

    def project(self, options: dict[str, Any]) -> Project:
        return batch_numbered(options["batch"]).project

    def stage(self, project: Project, options: dict[str, Any]) -> Batch:
        return batches.restage(batch_numbered(options["batch"]), progress=self.progress)
