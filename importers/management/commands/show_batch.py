from argparse import ArgumentParser
from typing import Any

from django.db.models import Q

from catalog.management.base import CatalogCommand
from importers.management.base import batch_numbered
from importers.management.batch_text import describe, entry_lines
from importers.models import PUBLIC_CHANGES, Outcome


class Command(CatalogCommand):
    help = "Shows a batch's summary, and its records line by line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", type=int, help="the batch's number")
        parser.add_argument("--outcome", choices=Outcome.values, help="only these records")
        parser.add_argument("--key", help="only the record with this key")
        parser.add_argument("--limit", type=int, default=20, help="how many records (default 20)")

    def handle(self, *args: Any, **options: Any) -> None:
        batch = batch_numbered(options["batch"])
        filters = {"outcome": options["outcome"], "record__key": options["key"]}
        wanted = Q(**{name: value for name, value in filters.items() if value})
        if not wanted:
            self.say(describe(batch))
            wanted = Q(outcome__in=[*PUBLIC_CHANGES, Outcome.HELD])
        for entry in batch.entries.filter(wanted).order_by("id")[: max(options["limit"], 0)]:
            self.say("\n" + "\n".join(entry_lines(entry)))
