from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.formats.dacatalog import ENCODINGS
from catalog.formats.exports import EXPORTS, Export
from catalog.management.base import CatalogCommand
from catalog.records.items import Item, base_url
from catalog.support.atomic_files import whole_file
from importers.exporting import export
from importers.management.base import batch_numbered
from importers.projects.state import project_named
from importers.source_sheets.formats import SOURCE_SHEETS
from importers.source_sheets.source import Remarks


class Command(CatalogCommand):
    help = "Exports a project's published records, a staged batch's, or its source rows."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", help="the project's slug")
        parser.add_argument("--format", required=True, choices=[*EXPORTS, *SOURCE_SHEETS])
        parser.add_argument("--output", required=True, type=Path, help="a path, or - to print")
        parser.add_argument("--encoding", default="utf-8", type=str.lower, choices=list(ENCODINGS))
        parser.add_argument("--batch", type=int, help="export this staged batch instead")
        parser.add_argument("--strict", action="store_true", help="refuse if a record is left out")

    def handle(self, *args: Any, **options: Any) -> None:
        project = project_named(options["project"])
        batch = None if options["batch"] is None else batch_numbered(options["batch"])
        if batch and batch.project != project:
            raise Refused(_("Batch %(batch)d is of another project.") % {"batch": batch.pk})
        sheet = SOURCE_SHEETS.get(options["format"])
        if sheet and (batch or options["encoding"] != "utf-8"):
            message = _("The format %(format)s takes neither --batch nor --encoding.")
            raise Refused(message % {"format": options["format"]})
        self.left_out = 0
        settings = Export(base_url(), options["encoding"], self.leave_out)
        with whole_file(options["output"], clears_drafts=True) as file:
            if sheet:
                sheet.write(project, file, Remarks(self.leave_out_row, self.warn), self.progress)
            else:
                export(project, options["format"], file, settings, batch, self.progress)
            if self.left_out and options["strict"]:
                message = _("Refused by --strict. Records that would be left out: %(count)d")
                raise Refused(message % {"count": self.left_out})
        if self.left_out:
            self.stderr.write(_("Records left out: %(count)d") % {"count": self.left_out})

    def leave_out(self, item: Item, cause: str) -> None:
        self.leave_out_row(item.key, "", cause)

    def leave_out_row(self, key: str, title: str, cause: str) -> None:
        self.left_out += 1
        self.warn(f"{key or title}: {cause}")

    def warn(self, text: str) -> None:
        self.progress.close()
        self.stderr.write(text)
