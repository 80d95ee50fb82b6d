from argparse import ArgumentParser
from typing import Any

from catalog.models import Project
from importers import batches
from importers.management.base import StagingCommand
from importers.mapping.editing import default_rule
from importers.models import Batch
from importers.projects.state import live_revision


class Command(StagingCommand):
    help = "Stages a new value for one default rule."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("element", help="such as type or rights")
        parser.add_argument("value")
        parser.add_argument("--label", help='the rule\'s label; "" for the rule without one')

    def stage(self, project: Project, options: dict[str, Any]) -> Batch | None:
        rule = default_rule(live_revision(project).mapping, options["element"], options["label"])
        return batches.change_default(project, rule.id, options["value"], progress=self.progress)
