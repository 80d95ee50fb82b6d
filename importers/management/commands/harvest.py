from argparse import ArgumentParser
from typing import Any

from catalog.models import Project
from importers.harvest.staging import stage_harvest
from importers.management.base import StagingCommand
from importers.models import Batch
from importers.models.harvests import DEFAULT_PREFIX


class Command(StagingCommand):
    help = "Stages what has changed in an OAI-PMH repository since the last published harvest."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("url", help="the repository's base URL")
        parser.add_argument("--set", default="", help="only this set")
        parser.add_argument(
            "--prefix", default=DEFAULT_PREFIX, help="the metadata format, such as marc21 or mods"
        )
        parser.add_argument(
            "--complete",
            action="store_true",
            help="take everything, and withdraw what is not there",
        )

    def stage(self, project: Project, options: dict[str, Any]) -> Batch:
        return stage_harvest(
            project,
            options["url"],
            options["set"],
            prefix=options["prefix"],
            complete=options["complete"],
            progress=self.progress,
        )
