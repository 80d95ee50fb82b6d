from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.management.base import CatalogCommand
from catalog.support.atomic_files import whole_file
from importers.projects.state import project_named
from importers.report.contents import report_of
from importers.report.parts import as_html
from importers.report.word import as_docx

_WRITERS = {".html": as_html, ".htm": as_html, ".docx": as_docx}


class Command(CatalogCommand):
    help = "Writes a project's mapping report."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", help="the project's slug")
        parser.add_argument("--output", required=True, type=Path, help="ends in .html or .docx")
        parser.add_argument(
            "--show-private", action="store_true", help="show private values in the examples"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["output"]
        if not (write := _WRITERS.get(path.suffix.lower())):
            raise Refused(_("%(path)s must end in .html or .docx.") % {"path": path})
        report = report_of(project_named(options["project"]), show_private=options["show_private"])
        with whole_file(path) as file:
            file.write(write(report))
