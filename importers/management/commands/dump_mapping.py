from argparse import ArgumentParser
from typing import Any

from catalog.management.base import CatalogCommand
from importers.projects.state import live_revision, project_named


class Command(CatalogCommand):
    help = "Prints a project's live mapping."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", help="the project's slug")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(live_revision(project_named(options["project"])).text, ending="")
