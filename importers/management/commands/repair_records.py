from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from catalog.models import Project
from importers.management.base import StagingCommand
from importers.models import Batch
from importers.repairs.examining import keep_as_it_is, stage_repair


class Command(StagingCommand):
    help = "Stages the batch that mends what an earlier release's draft or reader got wrong."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--keep", action="store_true", help="leave the records, and never name them again"
        )

    def stage(self, project: Project, options: dict[str, Any]) -> Batch | None:
        if options["keep"]:
            keep_as_it_is(project)
        return stage_repair(project, progress=self.progress)

    def without_batch(self, project: Project) -> str:
        return _("No record of “%(slug)s” is waiting for a repair.") % {"slug": project.slug}
