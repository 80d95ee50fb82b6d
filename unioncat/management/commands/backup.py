import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from catalog.management.base import CatalogCommand
from catalog.support.atomic_files import whole_file
from unioncat.backup import back_up


class Command(CatalogCommand):
    help = "Writes the whole site to one file. It may be serving and publishing meanwhile."
    # A site can be backed up between upgrading the code and migrating.
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, help="the zip to write")

    def handle(self, *args: Any, **options: Any) -> None:
        with whole_file(options["path"], clears_drafts=True) as file:
            # It holds private fields, password hashes and the secret key.
            os.fchmod(file.fileno(), 0o600)
            back_up(file, self.progress)
            file.flush()
            os.fsync(file.fileno())
