from argparse import ArgumentParser
from typing import Any

from catalog.models import Project
from importers.batches.corrections import correct_field
from importers.management.base import StagingCommand
from importers.models import Batch


class Command(StagingCommand):
    help = "Stages a correction of one source field of one record."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("key", help="the record's key")
        parser.add_argument("field", help="the source field's name")
        parser.add_argument(
            "values", nargs="+", metavar="value", help="empty to blank it; several if it repeats"
        )

    def stage(self, project: Project, options: dict[str, Any]) -> Batch:
        return correct_field(project, options["key"], options["field"], options["values"])
