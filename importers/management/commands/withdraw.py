from typing import Any

from catalog.models import Project
from importers import batches
from importers.management.base import KeysCommand
from importers.models import Batch


class Command(KeysCommand):
    help = "Stages the withdrawal of published records."

    def stage(self, project: Project, options: dict[str, Any]) -> Batch:
        return batches.withdraw(project, options["keys"])
