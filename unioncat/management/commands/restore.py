from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.management.base import CatalogCommand
from catalog.models import Record
from unioncat.backup import restore


class Command(CatalogCommand):
    help = "Brings back a backup, into SQLite or PostgreSQL."
    needs_database = False
    finishes_a_restore = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, help="a zip that `backup` wrote")
        parser.add_argument(
            "--replace", action="store_true", help="overwrite a site that is in use"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        restore(options["path"], self.progress, replace=options["replace"])
        count = Record.objects.public().count()
        self.say(_("Restored. Published records: %(count)d") % {"count": count})
