import os
import signal
import sys
import threading
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from catalog.management.base import CatalogCommand
from workbench import jobs


class Command(CatalogCommand):
    help = "Does the workbench's queued work and due harvests. `serve` and `demo` run it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--until-input-ends", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["until_input_ends"]:
            threading.Thread(target=_end_with_input, daemon=True).start()
        jobs.run_forever()


def _end_with_input() -> None:
    # Unbuffered, since workers are forked while this thread waits.
    while os.read(sys.stdin.fileno(), 1):
        pass
    # Every job is all or nothing, so none needs time to finish.
    os.killpg(os.getpid(), signal.SIGKILL)
