import os
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.management.base import CatalogCommand
from unioncat.serving import server


class Command(CatalogCommand):
    help = "Runs the production server."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        cores = min(os.cpu_count() or 1, 8)
        parser.add_argument("--workers", type=int, default=cores, help="default: one a core")

    def prepare(self) -> list[str]:
        """Runs once the port is taken, and gives lines to print below the address."""
        return []

    def handle(self, *args: Any, **options: Any) -> None:
        if options["workers"] < 1:
            raise Refused(_("--workers must be 1 or more."))
        listener = server.listen(options["host"], options["port"])
        host, port = listener.getsockname()[:2]
        address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
        lines = [_("unioncat is at %(address)s") % {"address": address}, *self.prepare()]

        def greet() -> None:
            self.say("\n".join(lines))
            self.stdout.flush()

        server.serve(listener, options["workers"], greet)
