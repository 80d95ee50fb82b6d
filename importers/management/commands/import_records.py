from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from importers import batches
from importers.batches.lifecycle import erase
from importers.management.base import StagingCommand
from importers.management.batch_text import problem_lines
from importers.models import Batch, Outcome
from importers.projects import uploads


class Command(StagingCommand):
    help = "Stages the records in files, folders or zips, or pictures for the records there are."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("paths", nargs="+", type=Path, metavar="path")
        parser.add_argument(
            "--complete", action="store_true", help="withdraw records that are not in these files"
        )
        parser.add_argument(
            "--merge", action="store_true", help="replace only the fields that these files have"
        )
        parser.add_argument("--strict", action="store_true", help="refuse if a row is held back")

    def stage(self, project: Project, options: dict[str, Any]) -> Batch:
        batch = batches.import_files(
            project,
            options["paths"],
            complete=options["complete"],
            merge=options["merge"],
            progress=self.progress,
        )
        if options["strict"] and (held := batch.counts.get(Outcome.HELD)):
            headline = _("Refused by --strict. Rows held back: %(held)d") % {"held": held}
            message = "\n".join([headline, *problem_lines(batch, errors_only=True)])
            erase(batch)
            assert batch.upload
            uploads.remove(batch.upload)
            raise Refused(message)
        return batch
