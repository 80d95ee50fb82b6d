from argparse import ArgumentParser
from typing import Any

from catalog.models import Project
from importers.batches.corrections import replace_text
from importers.management.base import StagingCommand
from importers.models import Batch


class Command(StagingCommand):
    help = "Stages a correction of every mapped field that holds a text, except those of the key."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("old", help="the text to find, exactly")
        parser.add_argument("new", help="the text to put in its place, which may be empty")
        parser.add_argument("--field", default="", help="look only in this source field")

    def stage(self, project: Project, options: dict[str, Any]) -> Batch:
        old, new, field = options["old"], options["new"], options["field"]
        return replace_text(project, old, new, field, progress=self.progress)
